#include <kite/planners/Fleet.h>

#include "fleet/Dispatcher.h"
#include "planners/Bundles.h"
#include "team/Margin.h"
#include "team/Rest.h"

#include <kite/support/Names.h>

namespace kite
{
namespace
{
/// In steps.
constexpr double LONGEST_LATENCY = 1e5, LAST_STEP = 1e15;
/// Beyond this, a search that keeps failing would only use up each call's time.
constexpr unsigned MOST_EFFORT = 5;

Dispatcher::Options dispatcherOptions(const Team &team, const FleetOptions &given)
{
    if (team.size() == 0)
        throw Error("A fleet needs a robot to begin with, which sets the step size");
    if (!(given.latency >= 0 && given.latency / team.stepSize() <= LONGEST_LATENCY))
        throw Error("A fleet's latency must be from 0 to ", LONGEST_LATENCY * team.stepSize(), " s, not ",
                    given.latency);
    if (!(given.timeLimit >= 0) || given.threads == 0)
        throw Error("A fleet needs a time limit that is not negative, and at least 1 thread");
    PlannerOptions planner;
    planner.extend = given.extend;
    planner.bundle = given.bundle;
    Dispatcher::Options options;
    options.legs = {given.extend};
    options.seed = given.seed;
    options.mostEffort = MOST_EFFORT;
    options.bundlesFor = [planner](const Team &crew) { return bundlesFor(crew, planner); };
    return options;
}
}  // namespace

struct Fleet::Impl
{
    Impl(const Team &team, const FleetOptions &options)
      : options(options), dispatcher(team, dispatcherOptions(team, options))
    {
    }

    const Dispatcher::Agent &agent(unsigned robot) const
    {
        const auto found = dispatcher.agents().find(robot);
        if (found == dispatcher.agents().end())
            throw Error("The fleet has no robot ", robot);
        return found->second;
    }

    const Course &course(unsigned robot) const { return agent(robot), dispatcher.timetable()[robot]; }

    /// Runs one call under the time limit. `work` gives the reason if it refuses.
    template <class Work>
    Answer call(const Work &work)
    {
        const auto began = std::chrono::steady_clock::now();
        const ob::PlannerTerminationCondition ptc(
            [&] {
                return std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count() >=
                       options.timeLimit;
            });
        dispatcher.begin(ptc);
        dispatcher.setLatency(stepsIn(now + options.latency, dispatcher.stepSize()) - dispatcher.now());
        Answer answer;
        try
        {
            answer.reason = work(answer);
        }
        catch (...)
        {
            dispatcher.abort();
            throw;
        }
        answer.isAccepted = answer.reason.empty();
        answer.changed = dispatcher.changed();
        answer.searches = dispatcher.searches();
        std::set<unsigned> endangered = dispatcher.threatened();
        std::vector<std::string> names;
        for (const unsigned robot : dispatcher.endangered())
        {
            endangered.insert(robot);
            names.push_back(dispatcher.label(robot));
        }
        answer.endangered.assign(endangered.begin(), endangered.end());
        if (!names.empty())
            answer.reason += (answer.isAccepted ? "in danger: " : "; in danger: ") + joined(names);
        return answer;
    }

    const FleetOptions options;
    Dispatcher dispatcher;
    double now = 0;
    std::set<unsigned> places;
};

Fleet::Fleet(const Team &team, const FleetOptions &options) : impl_(std::make_unique<Impl>(team, options))
{
    for (unsigned robot = 0; robot < team.size(); ++robot)
        if (!mayStart(team.member(robot)))
            throw Error(team.label(robot), " starts in a state that is not valid");
    const ob::PlannerTerminationCondition never = ob::plannerNonTerminatingCondition();
    impl_->dispatcher.begin(never);
    impl_->dispatcher.prepare();
}

Fleet::Fleet(Fleet &&) noexcept = default;
Fleet &Fleet::operator=(Fleet &&) noexcept = default;
Fleet::~Fleet() = default;

Fleet::Answer Fleet::advanceTo(double time)
{
    Dispatcher &dispatcher = impl_->dispatcher;
    const double step = std::floor(time / dispatcher.stepSize() + 1e-6);
    if (!(time >= impl_->now && step < LAST_STEP))
        throw Error("A fleet's clock cannot go from ", impl_->now, " s to ", time, " s");
    impl_->now = time;
    dispatcher.advanceTo(static_cast<Time>(step));
    bool isFinished = true;
    Answer answer = impl_->call([&](Answer &) { return isFinished = dispatcher.dispatch(), std::string(); });
    if (!isFinished)
        answer.reason += text(answer ? "" : "; ", "time ran out, so some robots wait for a later call");
    return answer;
}

Fleet::Answer Fleet::setGoal(unsigned robot, const ob::GoalPtr &goal, double wait)
{
    impl_->agent(robot);
    checkStop({goal, wait});
    return impl_->call([&](Answer &) { return impl_->dispatcher.setErrand(robot, {goal, wait}); });
}

Fleet::Answer Fleet::reportStay(unsigned robot, double seconds)
{
    impl_->agent(robot);
    if (!(seconds >= 0))
        throw Error("A robot cannot stay for ", seconds, " s");
    Dispatcher &dispatcher = impl_->dispatcher;
    const Time until = stepsIn(impl_->now + seconds, dispatcher.stepSize());
    return impl_->call([&](Answer &) { return dispatcher.reportStay(robot, until - dispatcher.now()), std::string(); });
}

Fleet::Answer Fleet::reportState(unsigned robot, const std::vector<double> &state)
{
    const std::size_t size = impl_->agent(robot).member()->start.size();
    if (state.size() != size ||
        !std::all_of(state.begin(), state.end(), [](double value) { return std::isfinite(value); }))
        throw Error("A state of ", impl_->dispatcher.label(robot), " needs ", size, " finite numbers");
    return impl_->call([&](Answer &) { return impl_->dispatcher.reportState(robot, state); });
}

Fleet::Answer Fleet::add(const Robot &robot)
{
    return impl_->call([&](Answer &answer) { return impl_->dispatcher.add(robot, answer.number); });
}

Fleet::Answer Fleet::remove(unsigned robot)
{
    impl_->agent(robot);
    return impl_->call([&](Answer &) { return impl_->dispatcher.remove(robot), std::string(); });
}

Fleet::Answer Fleet::block(const Shape &place)
{
    Answer answer = impl_->call(
        [&](Answer &made)
        { return made.number = impl_->dispatcher.block(place) - Timetable::FIRST_OBSTACLE, std::string(); });
    impl_->places.insert(answer.number);
    return answer;
}

Fleet::Answer Fleet::unblock(unsigned place)
{
    if (impl_->places.count(place) == 0)
        throw Error("The fleet has no blocked place ", place);
    Answer answer = impl_->call([&](Answer &)
                                { return impl_->dispatcher.remove(Timetable::FIRST_OBSTACLE + place), std::string(); });
    impl_->places.erase(place);
    return answer;
}

double Fleet::now() const
{
    return impl_->now;
}

std::vector<unsigned> Fleet::robots() const
{
    std::vector<unsigned> robots;
    for (const auto &[robot, agent] : impl_->dispatcher.agents())
        robots.push_back(robot);
    return robots;
}

Fleet::Status Fleet::status(unsigned robot) const
{
    const Dispatcher::Agent &agent = impl_->agent(robot);
    if (impl_->dispatcher.isUnderWay(robot))
        return Status::Driving;
    if (agent.stayUntil() > impl_->dispatcher.now())
        return Status::Staying;
    return !agent.isDone || agent.hasMoreStops() ? Status::Waiting : Status::Idle;
}

Fleet::Trajectory Fleet::trajectory(unsigned robot) const
{
    const Course &course = impl_->course(robot);
    return {static_cast<double>(course.start) * impl_->dispatcher.stepSize(), course.track};
}

std::vector<double> Fleet::state(unsigned robot) const
{
    return impl_->course(robot).state(impl_->dispatcher.now());
}

std::vector<double> Fleet::control(unsigned robot) const
{
    return impl_->course(robot).control(impl_->dispatcher.now());
}
}  // namespace kite
