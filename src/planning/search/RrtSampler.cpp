#include "search/RrtSampler.h"

#include "search/Tuning.h"

namespace kite
{
void RrtSampler::addRobot(const Member &robot, const GoalProfile &goal, const Tree &tree)
{
    robots_.push_back({robot, goal, tree, robot.start, {}});
    metresPerStep_ = std::max(metresPerStep_, robot.stride);
}

const Aim &RrtSampler::draw(unsigned robot, bool inGoal, Random &random)
{
    Component &component = robots_[robot];
    inGoal &= !component.goal.positions.empty();
    if (inGoal)
        component.goal.draw(random, component.target.data());
    else
        drawState(component.member.states->coordinates(), random, component.target.data());
    return component.aim = {component.target.data(),
                            (inGoal ? component.goal.goalWeights : component.goal.positionWeights).data()};
}

unsigned RrtSampler::nearest(unsigned takenUntil, Random &random)
{
    const Tree &tree = robots_[0].tree;
    asked_ = nullptr;
    if (!failures_.empty() && random.chance(tuning::rrt::RANDOM_NODE_SHARE))
        return random.below(tree.size());
    const bool isTimed = takenUntil > 0 && random.chance(tuning::rrt::TIMED_SHARE);
    const auto time = [isTimed](double steps) { return isTimed ? std::optional(steps) : std::nullopt; };
    NearestNodes &nodes = isTimed ? inSpaceAndTime_ : inSpace_;
    for (auto node = static_cast<unsigned>(nodes.size()); node < tree.size(); ++node)
    {
        embed(node, time(tree.time(node)));
        nodes.add(point_);
    }
    embed(std::nullopt, time(takenUntil * (isTimed ? random.uniform(tuning::rrt::EARLIEST, tuning::rrt::LATEST) : 0)));
    asked_ = &nodes;
    return answer_ = nodes.nearest(point_);
}

void RrtSampler::noteFailure()
{
    failures_.resize(robots_[0].tree.size());
    if (asked_ && ++failures_[answer_] >= tuning::rrt::MOST_FAILURES)
        asked_->dropNearest();
}

void RrtSampler::embed(std::optional<unsigned> node, std::optional<double> time)
{
    point_.clear();
    const auto put = [this](double value) { point_.push_back(static_cast<float>(value)); };
    for (const Component &component : robots_)
    {
        const double *state = node ? component.tree.state(*node) : component.target.data();
        // Measured from the start, floats serve however far off the workspace's origin is.
        for (const unsigned axis : component.member.pose->position)
            put(state[axis] - component.member.start[axis]);
        for (const unsigned i : component.goal.attitude)
        {
            const double weight = component.goal.goalWeights[i];
            const bool isAngle = (*component.member.states)[i].kind == Coordinate::Kind::Angle;
            put(weight * (isAngle ? std::cos(state[i]) : state[i]));
            if (isAngle)
                put(weight * std::sin(state[i]));
        }
    }
    if (time)
        put(*time * metresPerStep_);
}
}  // namespace kite
