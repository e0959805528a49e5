#include "search/RrtSearch.h"

#include "search/TimedRollout.h"

namespace kite
{
RrtSearch::RrtSearch(SearchContext &context, unsigned robot, double goalBias, std::uint64_t seed)
  : robot_(robot), goalBias_(goalBias), random_(seed), tree_(context.team.member(robot)), lease_(context.memory)
{
    sampler_.addRobot(context.team[robot], context.guidance.goal(robot), tree_);
}

Tracks RrtSearch::run(Worker &worker, const Timeline &timeline, unsigned iterations)
{
    Extender &extender = worker.extender(robot_);
    extender.dynamics().seedSampler(random_.next());
    TimedRollout rollout(worker, robot_, timeline);

    if (rollout.stay())
        return {tree_.trackTo(tree_.add(0, rollout.motion().control.data(), 1, rollout.end()))};
    for (unsigned iteration = 0; iteration < iterations && !worker.context.stop(); ++iteration)
    {
        const Aim &aim = sampler_.draw(0, random_.chance(goalBias_), random_);
        const unsigned near = sampler_.nearest(rollout.goalTakenUntil(), random_);
        rollout.startAt(tree_.state(near), tree_.time(near));
        if (!tree_.extend(near, extender, aim, rollout, random_))
        {
            sampler_.noteFailure();
            continue;
        }
        const unsigned node = tree_.add(near, rollout.motion().control.data(), rollout.motion().steps, rollout.end());
        lease_.set(bytes());
        if (rollout.motion().arrives)
            return {tree_.trackTo(node)};
    }
    return {};
}

std::unique_ptr<PathSearch> RrtSearch::pruned(Worker &worker, const Timeline &added, Interval during,
                                              std::uint64_t seed) const
{
    constexpr unsigned DROPPED = ~0U;
    auto copy = std::make_unique<RrtSearch>(worker.context, robot_, goalBias_, seed);
    TimedRollout rollout(worker, robot_, added);
    const auto isClear = [&](unsigned node, unsigned parent)
    {
        if (tree_.time(node) < during.first || tree_.time(parent) >= during.last)
            return true;
        rollout.startAt(tree_.state(parent), tree_.time(parent), FOREVER, false);
        return !worker.context.stop() && rollout.run(tree_.control(node), tree_.steps(node));
    };
    std::vector<unsigned> copied(tree_.size(), DROPPED);
    copied[0] = 0;
    for (unsigned node = 1; node < tree_.size(); ++node)
        if (const unsigned parent = tree_.parent(node); copied[parent] != DROPPED && isClear(node, parent))
            copied[node] = copy->tree_.add(copied[parent], tree_.control(node), tree_.steps(node), tree_.state(node));
    return copy;
}
}  // namespace kite
