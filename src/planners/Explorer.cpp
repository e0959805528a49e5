#include "planners/Explorer.h"

namespace kite
{
namespace
{
constexpr unsigned MOST_FAILURES = 2;
/// Keeps every node within reach, so that dropping one costs no solution.
constexpr double BY_CHANCE = 0.02;
}  // namespace

void Explorer::addRobot(const Member &robot, const Destination &destination, const Tree &tree)
{
    robots_.push_back({robot, destination, tree, robot.start, {}});
    metresPerStep_ = std::max(metresPerStep_, robot.stride);
}

const Aim &Explorer::draw(unsigned robot, bool inGoal, Random &random)
{
    Lane &lane = robots_[robot];
    inGoal &= !lane.destination.positions.empty();
    if (inGoal)
        lane.destination.draw(random, lane.target.data());
    else
        drawState(lane.member.states->coordinates(), random, lane.target.data());
    return lane.aim = {lane.target.data(),
                       (inGoal ? lane.destination.goalWeights : lane.destination.positionWeights).data()};
}

unsigned Explorer::nearest(unsigned takenUntil, Random &random)
{
    const Tree &tree = robots_[0].tree;
    asked_ = nullptr;
    if (!failures_.empty() && random.chance(BY_CHANCE))
        return random.below(tree.size());
    const bool isTimed = takenUntil > 0 && random.chance(0.5);
    const auto time = [isTimed](double steps) { return isTimed ? std::optional(steps) : std::nullopt; };
    NearestNodes &nodes = isTimed ? inSpaceAndTime_ : inSpace_;
    for (auto node = static_cast<unsigned>(nodes.size()); node < tree.size(); ++node)
    {
        embed(node, time(tree.time(node)));
        nodes.add(point_);
    }
    embed(std::nullopt, time(takenUntil * (isTimed ? random.uniform(0.5, 1.3) : 0)));
    asked_ = &nodes;
    return answer_ = nodes.nearest(point_);
}

void Explorer::noteFailure()
{
    failures_.resize(robots_[0].tree.size());
    if (asked_ && ++failures_[answer_] >= MOST_FAILURES)
        asked_->dropNearest();
}

void Explorer::embed(std::optional<unsigned> node, std::optional<double> time)
{
    point_.clear();
    const auto put = [this](double value) { point_.push_back(static_cast<float>(value)); };
    for (const Lane &lane : robots_)
    {
        const double *state = node ? lane.tree.state(*node) : lane.target.data();
        // Measured from the start, floats serve however far off the workspace's origin is.
        for (const unsigned axis : lane.member.pose->position)
            put(state[axis] - lane.member.start[axis]);
        for (const unsigned i : lane.destination.attitude)
        {
            const double weight = lane.destination.goalWeights[i];
            const bool isAngle = (*lane.member.states)[i].kind == Coordinate::Kind::Angle;
            put(weight * (isAngle ? std::cos(state[i]) : state[i]));
            if (isAngle)
                put(weight * std::sin(state[i]));
        }
    }
    if (time)
        put(*time * metresPerStep_);
}
}  // namespace kite
