#include "search/RrtSearch.h"

#include "search/TimedRollout.h"

namespace kite
{
RrtSearch::RrtSearch(SearchContext &context, unsigned robot, double goalBias, std::uint64_t seed)
  : robot_(robot), goalBias_(goalBias), random_(seed), lander_(context, robot, mix(seed, 1)),
    repairer_(context, robot, mix(seed, 2)), tree_(context.team.member(robot)), lease_(context.memory)
{
    sampler_.addRobot(context.team[robot], context.guidance.goal(robot), tree_);
}

Tracks RrtSearch::run(Worker &worker, const Timeline &timeline, unsigned iterations)
{
    if (inheritance_ && !inherit(worker))
        return {};
    Extender &extender = worker.extender(robot_);
    if (extender.dynamics().hasOwnSampler())
        extender.dynamics().seedSampler(random_.next());
    TimedRollout rollout(worker, robot_, timeline);
    rollout.setGoalTakenUntil(goalTakenUntil_);

    if (rollout.stay())
        return {tree_.trackTo(tree_.add(0, rollout.motion().control.data(), rollout.motion().steps, rollout.end()))};
    for (unsigned iteration = 0; iteration < iterations && !worker.context.stop(); ++iteration)
    {
        if (TrackPtr track = worker.context.needsRepair(robot_) ? repairer_.finish(tree_, rollout) : nullptr)
            return {std::move(track)};
        const Aim &aim = sampler_.draw(0, random_.chance(goalBias_), random_);
        const unsigned near = sampler_.nearest(rollout.goalTakenUntil(), random_);
        rollout.startAt(tree_, near);
        if (!tree_.extend(near, extender, aim, rollout, random_))
        {
            sampler_.noteFailure();
            continue;
        }
        const unsigned node = tree_.add(near, rollout.motion().control.data(), rollout.motion().steps, rollout.end());
        lease_.set(bytes());
        if (rollout.motion().arrives)
            return {tree_.trackTo(node)};
        if (TrackPtr track = lander_.land(tree_, node, rollout))
            return {std::move(track)};
    }
    goalTakenUntil_ = rollout.goalTakenUntil();
    return {};
}

std::unique_ptr<PathSearch> RrtSearch::pruned(Worker &worker, const Timeline &added, Interval during,
                                              std::uint64_t seed) const
{
    auto copy = std::make_unique<RrtSearch>(worker.context, robot_, goalBias_, seed);
    copy->inheritance_ = std::make_unique<Inheritance>(Inheritance{tree_, added, during, {0}});
    return copy;
}

/// Returns false if it had to stop first.
bool RrtSearch::inherit(Worker &worker)
{
    constexpr unsigned DROPPED = ~0U;
    auto &[old, added, during, copied] = *inheritance_;
    TimedRollout rollout(worker, robot_, added);
    for (auto node = static_cast<unsigned>(copied.size()); node < old.size(); ++node)
    {
        const unsigned parent = old.parent(node);
        bool isClear = copied[parent] != DROPPED;
        if (isClear && old.time(node) >= during.first && old.time(parent) < during.last)
        {
            if (worker.context.stop())
                return false;
            rollout.startAt(old, parent, FOREVER, false);
            isClear = rollout.run(old.control(node), old.steps(node)) != nullptr;
        }
        copied.push_back(isClear ? tree_.add(copied[parent], old.control(node), old.steps(node), old.state(node))
                                 : DROPPED);
    }
    inheritance_.reset();
    return true;
}
}  // namespace kite
