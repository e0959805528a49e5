#pragma once

#include "guidance/GoalProfile.h"
#include "search/NearestNodes.h"
#include "search/Tree.h"

namespace kite
{
/// The sampling half of an RRT, for the trees of one robot or of several in step: it draws a target for each robot, and
/// finds the node that is nearest to them all. States are near by position, and by whatever else the goal constrains.
class RrtSampler
{
public:
    /// What it refers to must stay where it is.
    void addRobot(const Member &robot, const GoalProfile &goal, const Tree &tree);

    /// A new target for a robot, by its order of adding: in its goal, or anywhere.
    const Aim &draw(unsigned robot, bool inGoal, Random &random);
    const Aim &aim(unsigned robot) const { return robots_[robot].aim; }
    /// Where a goal has turned out to be taken until the step `takenUntil`, the targets often get a time too. Without
    /// one, the early nodes around that goal would hide the later ones for ever.
    unsigned nearest(unsigned takenUntil, Random &random);
    /// Says that nothing valid grew from the last node. One that is bound for a wall would otherwise draw all the
    /// targets near it for ever, so after a few failures it is only ever picked by chance.
    void noteFailure();
    std::size_t bytes() const { return inSpace_.bytes() + inSpaceAndTime_.bytes(); }

private:
    struct Component
    {
        const Member &member;
        const GoalProfile &goal;
        const Tree &tree;
        std::vector<double> target;
        Aim aim;
    };

    /// Fills point_ from a node, or from the targets.
    void embed(std::optional<unsigned> node, std::optional<double> time);

    std::vector<Component> robots_;
    double metresPerStep_ = 0;
    NearestNodes inSpace_, inSpaceAndTime_;
    std::vector<float> point_;
    std::vector<unsigned char> failures_;
    /// Where the last node came from, unless it was chance.
    NearestNodes *asked_ = nullptr;
    unsigned answer_ = 0;
};
}  // namespace kite
