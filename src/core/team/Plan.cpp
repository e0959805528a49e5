#include <kite/team/Plan.h>

#include "bundle/FlatSystem.h"
#include "team/Margin.h"
#include "team/Rest.h"
#include "team/Validation.h"

#include <algorithm>
#include <future>
#include <numeric>

namespace kite
{
namespace
{
/// A robot's path up to and including an instant.
TrackPtr truncated(const MemberPtr &robot, const Track &track, unsigned last)
{
    return std::make_shared<Track>(robot, std::vector<double>(track.state(0), track.state(last + 1)),
                                   std::vector<double>(track.control(0), track.control(last)));
}

/// Replays one robot's path against its own system.
class Replay
{
public:
    Replay(const MemberPtr &robot, const Track &track, double tolerance)
      : member_(robot), robot_(*robot), track_(track), tolerance_(tolerance), from_(newState(*robot->si)),
        to_(newState(*robot->si)), control_(newControl(*robot->si)), reached_(robot->states->size())
    {
    }

    /// What is wrong at an instant, or with the step that leads to it; empty if nothing is. Ask in order.
    std::string faultAt(unsigned step)
    {
        const double *state = track_.state(step);
        if (!std::all_of(state, state + reached_.size(), [](double value) { return std::isfinite(value); }))
            return "has a state that is not finite";
        std::swap(from_, to_);
        std::string fault = step == 0 ? startFault() : stepFault(step);
        if (fault.empty())
            countStops();
        if (fault.empty() && step == track_.steps())
            fault = endFault();
        return fault;
    }

private:
    /// The greatest difference of any coordinate. A quaternion and its negative are one attitude.
    double distance(const double *a, const double *b) const
    {
        double most = 0, sign = 1;
        for (unsigned i = 0, quaternionEnd = 0; i < reached_.size(); ++i)
        {
            const Coordinate &coordinate = (*robot_.states)[i];
            if (i >= quaternionEnd && coordinate.kind == Coordinate::Kind::Quaternion)
            {
                quaternionEnd = i + 4;
                sign = std::inner_product(a + i, a + quaternionEnd, b + i, 0.0) < 0 ? -1 : 1;
            }
            if (const double error = std::abs(difference(coordinate, a[i], i < quaternionEnd ? sign * b[i] : b[i]));
                !(error <= most))
                most = std::isnan(error) ? INFINITY : error;
        }
        return most;
    }

    std::string startFault()
    {
        robot_.states->write(track_.state(0), to_.get());
        if (const double error = distance(track_.state(0), robot_.start.data()); error > tolerance_)
            return text("begins ", error, " from its start");
        if (robot_.si->isValid(to_.get()))
            return {};
        // The plan may have been made for a like robot, whose checker is another.
        own_ = truncated(member_, track_, track_.steps());
        return margin_.emplace(*own_).isInside() ? "" : "starts in a state that is not valid";
    }

    std::string stepFault(unsigned step)
    {
        const double *control = track_.control(step - 1), *state = track_.state(step);
        if (step == 1 || !std::equal(control, track_.control(step), track_.control(step - 2)))
        {
            for (unsigned i = 0; i < robot_.controls->size(); ++i)
                if (const Coordinate &c = (*robot_.controls)[i];
                    !(control[i] >= c.low - tolerance_ && control[i] <= c.high + tolerance_))
                    return text("takes control ", i, " to ", control[i], ", outside [", c.low, ", ", c.high, "]");
            robot_.controls->write(control, control_.get());
        }
        // A propagator need not write what it leaves unchanged.
        robot_.states->write(track_.state(step - 1), to_.get());
        robot_.si->getStatePropagator()->propagate(from_.get(), control_.get(), robot_.si->getPropagationStepSize(),
                                                   to_.get());
        robot_.states->read(to_.get(), reached_.data());
        if (!std::equal(reached_.begin(), reached_.end(), state))
        {
            if (const double error = distance(reached_.data(), state); error > tolerance_)
                return text("breaks its dynamics by ", error);
            robot_.states->write(state, to_.get());
        }
        if (margin_ && margin_->isInside())
            return margin_->advance(*own_, step);
        if (checker_ ? checker_->isStepValid(from_.get(), control_.get(), to_.get()) : robot_.si->isValid(to_.get()))
            return {};
        const std::string cause = checker_ ? checker_->describeFault(from_.get(), control_.get(), to_.get()) : "";
        return cause.empty() ? "is in a state that is not valid" : cause;
    }

    /// The instant that ends one stop may begin the next.
    void countStops()
    {
        for (; stopsMade_ < robot_.stops.size(); ++stopsMade_, instantsHeld_ = 0)
        {
            const Stop &stop = robot_.stops[stopsMade_];
            instantsHeld_ = stop.goal->isSatisfied(to_.get()) && isResting() ? instantsHeld_ + 1 : 0;
            if (instantsHeld_ <= stepsIn(stop.wait, robot_.si->getPropagationStepSize()))
                return;
        }
    }

    bool isResting()
    {
        constexpr double MOST_CHANGE = 1e-3;
        if (robot_.atRest)
            return robot_.atRest(to_.get());
        if (!brake_)
            brake_.emplace(robot_);
        return brake_->step(to_.get()) <= std::max(MOST_CHANGE, tolerance_);
    }

    std::string endFault() const
    {
        if (stopsMade_ < robot_.stops.size())
            return text("has not made its stop ", stopsMade_);
        if (double miss = 0; !robot_.goal->isSatisfied(to_.get(), &miss))
            return text("ends outside its goal, at a distance of ", miss);
        return robot_.mayFinish(to_.get()) ? "" : "is still moving at its goal";
    }

    MemberPtr member_;
    const Member &robot_;
    const Track &track_;
    double tolerance_;
    /// It may have been replaced since the robot joined its team.
    const StepValidityChecker *const checker_ =
        dynamic_cast<const StepValidityChecker *>(robot_.si->getStateValidityChecker().get());
    OwnedState from_, to_;
    OwnedControl control_;
    std::vector<double> reached_;
    std::optional<Braking> brake_;
    /// For a start that its checker refuses.
    TrackPtr own_;
    std::optional<WallMargin> margin_;
    std::size_t stopsMade_ = 0;
    std::int64_t instantsHeld_ = 0;
};

/// What to add to a contact at one of the first track's steps, if it needs either to be late.
std::string latenessOf(const Track &track, const Track &other, unsigned index, const Team &team,
                       const ContactRules &rules)
{
    const auto touches = [&](unsigned theirs)
    {
        return withStep(track, index,
                        [&](const Step &a)
                        { return withStep(other, theirs, [&](const Step &b) { return touch(a, b, rules); }); });
    };
    const bool isOnTime = touches(index);
    for (unsigned steps = 1; !isOnTime && steps <= team.delaySteps(); ++steps)
    {
        if (touches(index + steps))
            return text(", if it is ", steps * team.stepSize(), " s late");
        if (other.robot() && steps <= index && touches(index - steps))
            return text(", if that is ", steps * team.stepSize(), " s late");
    }
    return {};
}

/// The earliest fault so far, and its step.
struct Earliest
{
    std::optional<Fault> fault;
    unsigned step = FOREVER;
};

void replayPath(const Team &team, const Plan &plan, unsigned robot, double tolerance, Earliest &earliest)
{
    const Member *owner = plan.tracks[robot] ? plan.tracks[robot]->robot() : nullptr;
    if (!owner || owner->states->size() != team[robot].states->size() ||
        owner->controls->size() != team[robot].controls->size())
        throw Error("Path ", robot, " of the plan is not one of robot ", robot);
    Replay replay(team.member(robot), *plan.tracks[robot], tolerance);
    for (unsigned step = 0; step <= plan.tracks[robot]->steps() && step < earliest.step; ++step)
        if (const std::string cause = replay.faultAt(step); !cause.empty())
            earliest = {Fault{robot, step * team.stepSize(), cause, std::nullopt, team[robot].name}, step};
}

/// What comes after a fault may hold any numbers, so contacts are sought before it only.
void findContacts(const Team &team, const Plan &plan, double tolerance, Earliest &earliest)
{
    const unsigned sound = earliest.step;
    std::vector<TrackPtr> placed;
    ContactRules rules = team.rules();
    rules.clearance -= tolerance;
    Timeline timeline(team, rules);
    for (unsigned robot = 0; robot < team.size() && sound > 0; ++robot)
    {
        TrackPtr track = plan.tracks[robot];
        if (sound <= track->steps() || track->robot() != &team[robot])
            track = truncated(team.member(robot), *track, std::min(sound - 1, track->steps()));
        const std::optional<Conflict> conflict =
            firstConflict(timeline, placed, *track, robot, team.rules(), tolerance);
        // With a delay, a step just before a fault would meet what the truncation has left standing.
        if (conflict && conflict->steps.first < earliest.step && conflict->steps.first + team.delaySteps() < sound)
        {
            const auto [other, steps] = *conflict;
            const bool isRobot = other < team.size();
            const Track &met = isRobot ? *placed[other] : *team.obstacles()[other - team.size()];
            earliest = {
                Fault{robot, steps.first * team.stepSize(),
                      "comes too close to " + team.label(other) + latenessOf(*track, met, steps.first, team, rules),
                      isRobot ? std::optional(other) : std::nullopt, team[robot].name},
                steps.first};
        }
        timeline.add(robot, track);
        placed.push_back(track);
    }
}
}  // namespace

double Plan::cost() const
{
    double sum = 0;
    for (const TrackPtr &track : tracks)
        sum += track->cost();
    return sum;
}

double Plan::makespan() const
{
    double longest = 0;
    for (const TrackPtr &track : tracks)
        longest = std::max(longest, track->steps() * track->robot()->si->getPropagationStepSize());
    return longest;
}

std::string Fault::describe() const
{
    return text("robot ", name.empty() ? std::to_string(robot) : name, " at ", time, " s: ", cause);
}

std::optional<Fault> validate(const Team &given, const Plan &plan, double tolerance)
{
    // Its limits may have changed since its robots were added.
    const Team team = given.refreshed();
    if (plan.tracks.size() != team.size())
        throw Error("The plan holds ", plan.tracks.size(), " robots, but the team has ", team.size());
    Earliest earliest;
    for (unsigned robot = 0; robot < team.size(); ++robot)
        replayPath(team, plan, robot, tolerance, earliest);
    findContacts(team, plan, tolerance, earliest);
    return earliest.fault;
}

std::optional<Fault> validateInParallel(const Team &given, const Plan &plan, unsigned threads)
{
    constexpr double TOLERANCE = 1e-6;
    const Team team = given.refreshed();
    std::atomic<unsigned> next = 0;
    const auto isSound = [&]
    {
        Earliest earliest;
        for (unsigned task = next++; task <= team.size(); task = next++)
            if (task == 0)
                findContacts(team, plan, TOLERANCE, earliest);
            else
                replayPath(team, plan, task - 1, TOLERANCE, earliest);
        return !earliest.fault;
    };
    std::vector<std::future<bool>> others;
    for (unsigned thread = 1; thread < threads; ++thread)
        others.push_back(std::async(std::launch::async, isSound));
    bool isValid = isSound();
    for (std::future<bool> &other : others)
        isValid &= other.get();
    return isValid ? std::nullopt : validate(given, plan, TOLERANCE);
}
}  // namespace kite
