#pragma once

#include <kite/team/Team.h>

namespace kite
{
/// The joint states in which every robot may finish.
class JointGoal : public ob::Goal
{
public:
    JointGoal(const ob::SpaceInformationPtr &si, const Team &team) : Goal(si), team_(team) {}

    using Goal::isSatisfied;
    bool isSatisfied(const ob::State *joint) const override
    {
        for (unsigned robot = 0; robot < team_.size(); ++robot)
            if (!team_[robot].mayFinish(joint->as<ob::CompoundState>()->components[robot]))
                return false;
        return true;
    }

private:
    const Team &team_;
};
}  // namespace kite
