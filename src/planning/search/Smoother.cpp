#include "search/Smoother.h"

#include "search/Tuning.h"

#include <kite/support/Angle.h>
#include <kite/team/Plan.h>

namespace kite
{
namespace
{
/// The last step, up to this one, at which a motion ends.
unsigned motionEndBy(const Track &track, unsigned step)
{
    unsigned end = 0;
    while (end < step && end + track.stepsHeld(end) <= step)
        end += track.stepsHeld(end);
    return end;
}
}  // namespace

double roughness(const Track &track)
{
    const Member &robot = *track.robot();
    double turns = 0, jumps = 0;
    for (unsigned step = 0; step < track.steps(); ++step)
    {
        if (const auto heading = robot.pose->heading)
            turns += std::abs(wrapAngle(track.state(step + 1)[*heading] - track.state(step)[*heading]));
        for (unsigned i = 0; step > 0 && i < robot.controls->size(); ++i)
            if (const double jump = track.control(step)[i] - track.control(step - 1)[i]; jump != 0)
                jumps += tuning::smoothing::PER_CHANGE +
                         std::abs(jump) / ((*robot.controls)[i].high - (*robot.controls)[i].low);
    }
    return turns + tuning::smoothing::PER_JUMP * jumps;
}

Smoother::Smoother(Worker &worker, unsigned robot, const Timeline &timeline, Random &random)
  : stop_(worker.context.stop), alone_(worker.context.team.alone(robot)), member_(worker.context.team.member(robot)),
    robot_(*member_), goal_(worker.context.guidance.goal(robot)), random_(random), rollout_(worker, robot, timeline),
    optimizer_(robot_, timeline)
{
}

unsigned Smoother::drawWindowLength()
{
    const double share =
        tuning::smoothing::SHORTEST_WINDOW *
        std::pow(tuning::smoothing::LONGEST_WINDOW / tuning::smoothing::SHORTEST_WINDOW, random_.uniform());
    return static_cast<unsigned>(share * (goal_.landingRange + goal_.stoppingDistance) / robot_.stride) + 4;
}

TrackPtr Smoother::shortcut(TrackPtr track, unsigned windows)
{
    for (; windows > 0 && !stop_(); --windows)
    {
        // A window may hang over either end, so that the ends get their share.
        const unsigned length = drawWindowLength(), end = length / 2 + random_.below(track->steps());
        track = optimize(track, end - std::min(end, length), std::min(end, track->steps()));
    }
    return track;
}

TrackPtr Smoother::sweep(TrackPtr track, unsigned first)
{
    // From the end backwards, as a shortcut moves the steps after it.
    for (unsigned last = track->steps(); !stop_();)
    {
        const unsigned length = std::min(std::max(drawWindowLength(), drawWindowLength()), last);
        track = optimize(track, last - length, last);
        if (last - length <= first)
            break;
        last = std::min(last - length * 2 / 3, track->steps());
    }
    return track;
}

/// A wait at a stop is left as it is, with the shorter side of the window.
TrackPtr Smoother::optimize(const TrackPtr &track, unsigned first, unsigned last)
{
    for (unsigned step = first; step < last && !robot_.stops.empty(); ++step)
        if (waitsAtStop(*track, step))
            std::tie(first, last) = step - first > last - step ? std::pair(first, step) : std::pair(step + 1, last);
    if (robot_.keepsDurations())
        std::tie(first, last) = std::pair(motionEndBy(*track, first), motionEndBy(*track, last));
    if (last < first + 3)
        return track;
    Schedule guess(robot_);
    guess.append(*track, first, last);
    const unsigned motions = random_.between(tuning::smoothing::LEAST_MOTIONS, tuning::smoothing::MOST_MOTIONS);
    guess.resample(std::min(motions, tuning::smoothing::LEAST_MOTIONS + 2), motions);
    addSpareMotions(guess);

    const bool isEnd = last == track->steps();
    TrajectoryOptimizer::Problem problem{track->state(first),
                                         first,
                                         track->state(last),
                                         isEnd ? goal_.isFixed : goal_.isFixedOnTheWay,
                                         0,
                                         last - first,
                                         tuning::smoothing::ITERATIONS};
    problem.smoothing = std::array{0.03, 0.2, 1.0, 3.0}[random_.below(4)];
    if (isEnd)
        problem.leastSteps = std::min(rollout_.freeFrom(problem.target, first), last) - first;
    // Aiming at the middle of the goal finds where best to enter it.
    if (isEnd && goal_.restingTargets.size() == 1 && random_.chance(0.5))
    {
        problem.target = goal_.restingTargets[0].data();
        problem.mostSteps += static_cast<unsigned>(std::min(2 * goal_.extent / robot_.stride, 1e6));
    }

    Schedule window = guess;
    if (!optimizer_.solve(problem, window))
        return track;
    TrackPtr result = spliced(*track, first, window, last);
    if (!result && window.total() < last - first && !isEnd)
    {
        // Others are in the way of an earlier robot, so it takes the same time on the better path.
        problem.leastSteps = problem.mostSteps;
        if (optimizer_.solve(problem, window = guess))
            result = spliced(*track, first, window, last);
    }
    const double gain = result ? track->cost() - result->cost() : -1;
    const bool isBetter = gain > 1e-9 || (gain > -1e-9 && roughness(*result) < roughness(*track) - 1e-6);
    // A shortcut may have passed a stop by.
    return isBetter && (robot_.stops.empty() || !validate(alone_, {{result}})) ? result : track;
}

bool Smoother::waitsAtStop(const Track &track, unsigned step) const
{
    if ((track.position(step + 1) - track.position(step)).norm() > robot_.stride / 1000)
        return false;
    const OwnedState state = newState(*robot_.si);
    robot_.states->write(track.state(step), state.get());
    return std::any_of(robot_.stops.begin(), robot_.stops.end(),
                       [&](const Stop &stop) { return stop.goal->isSatisfied(state.get()); });
}

/// Motions of no length cost nothing, and let the optimizer go ways that the others do not.
void Smoother::addSpareMotions(Schedule &schedule)
{
    Schedule result(robot_);
    std::vector<double> control(robot_.controls->size());
    for (std::size_t motion = 0; motion <= schedule.size(); ++motion)
    {
        if (random_.chance(tuning::smoothing::SPARE_SHARE))
        {
            drawBangBang(robot_, random_, control.data());
            result.addMotion(control.data(), 0);
        }
        if (motion < schedule.size())
            result.addMotion(schedule.control(motion), schedule.steps(motion));
    }
    schedule = result;
}

/// The track with other controls from one step to another. Null if that is not valid, or does not arrive.
TrackPtr Smoother::spliced(const Track &track, unsigned first, const Schedule &window, unsigned last)
{
    Tree tree(member_);
    for (unsigned step = 0; step < first;)
    {
        const unsigned held = std::min(track.stepsHeld(step), first - step);
        if (held < robot_.si->getMinControlDuration())
            return nullptr;
        tree.add(tree.size() - 1, track.control(step), held, track.state(step + held));
        step += held;
    }
    Schedule rest = window;
    rest.append(track, last, track.steps());
    const unsigned kept = tree.size() - 1;
    const std::optional<unsigned> end = follow(rest, tree, kept, rollout_);
    return end && *end != kept && rollout_.motion().arrives ? tree.trackTo(*end) : nullptr;
}
}  // namespace kite
