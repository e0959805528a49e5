#pragma once

#include <kite/team/Team.h>

namespace kite
{
/// The joint states in which every robot may finish. No state shows that stops have been made.
class JointGoal : public ob::Goal
{
public:
    JointGoal(const ob::SpaceInformationPtr &si, const Team &team) : Goal(si), team_(team), hasStops_(team.hasStops())
    {
    }

    using Goal::isSatisfied;
    bool isSatisfied(const ob::State *joint) const override
    {
        if (hasStops_)
            throw Error("A planner on the joint space cannot serve stops; kite::LNS, the default planner, can");
        for (unsigned robot = 0; robot < team_.size(); ++robot)
            if (!team_[robot].mayFinish(joint->as<ob::CompoundState>()->components[robot]))
                return false;
        return true;
    }

private:
    const Team &team_;
    bool hasStops_;
};
}  // namespace kite
