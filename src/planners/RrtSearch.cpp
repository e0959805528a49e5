#include "planners/RrtSearch.h"

#include "planners/Mover.h"

namespace kite
{
Aim drawRrtTarget(const Member &robot, const Destination &destination, bool inGoal, Random &random, double *target)
{
    if (!inGoal || destination.positions.empty())
    {
        drawState(robot.states->coordinates(), random, target);
        return {target, destination.positionWeights.data()};
    }
    destination.draw(random, target);
    return {target, destination.goalWeights.data()};
}

RrtSearch::RrtSearch(Context &context, unsigned robot, double goalBias, std::uint64_t seed)
  : robot_(robot), goalBias_(goalBias), random_(seed), tree_(context.team.member(robot)),
    embedding_(context.team[robot], context.destination(robot)), nearest_(embedding_.size()), point_(embedding_.size()),
    charge_(context.memory)
{
    embedding_.write(tree_.state(0), point_.data());
    nearest_.add(point_.data());
}

Tracks RrtSearch::run(Worker &worker, const Timeline &timeline, unsigned iterations)
{
    Context &context = worker.context;
    const Member &robot = context.team[robot_];
    const Destination &destination = context.destination(robot_);
    Extender &extender = worker.extender(robot_);
    extender.dynamics().seedSampler(random_.next());
    Mover mover(worker, robot_, timeline);
    std::vector<double> target(robot.states->size());

    for (unsigned iteration = 0; iteration < iterations && !context.shouldStop(); ++iteration)
    {
        const Aim aim = drawRrtTarget(robot, destination, random_.chance(goalBias_), random_, target.data());
        embedding_.write(target.data(), point_.data());
        const unsigned near = nearest_.nearest(point_.data());
        mover.setOut(tree_.state(near), tree_.time(near));
        if (!tree_.extend(near, extender, aim, mover, random_))
            continue;
        const unsigned node = add(near, mover.motion().control.data(), mover.motion().steps, mover.end());
        if (mover.motion().arrives)
            return {tree_.trackTo(node)};
    }
    return {};
}

unsigned RrtSearch::add(unsigned parent, const double *control, unsigned steps, const double *end)
{
    embedding_.write(end, point_.data());
    nearest_.add(point_.data());
    charge_.set(bytes());
    return tree_.add(parent, control, steps, end);
}

std::unique_ptr<PathSearch> RrtSearch::pruned(Worker &worker, const Timeline &added, Interval during,
                                              std::uint64_t seed) const
{
    constexpr unsigned DROPPED = ~0U;
    auto copy = std::make_unique<RrtSearch>(worker.context, robot_, goalBias_, seed);
    Mover mover(worker, robot_, added);
    const auto isClear = [&](unsigned node, unsigned parent)
    {
        if (tree_.time(node) < during.first || tree_.time(parent) >= during.last)
            return true;
        mover.setOut(tree_.state(parent), tree_.time(parent), FOREVER, false);
        return !worker.context.shouldStop() && mover.run(tree_.control(node), tree_.steps(node));
    };
    std::vector<unsigned> copied(tree_.size(), DROPPED);
    copied[0] = 0;
    for (unsigned node = 1; node < tree_.size(); ++node)
        if (const unsigned parent = tree_.parent(node); copied[parent] != DROPPED && isClear(node, parent))
            copied[node] = copy->add(copied[parent], tree_.control(node), tree_.steps(node), tree_.state(node));
    return copy;
}
}  // namespace kite
