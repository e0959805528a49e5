#pragma once

#include <kite/team/Plan.h>
#include <ompl/base/ProblemDefinition.h>

namespace kite
{
/// A team as one OMPL system.
///
/// A joint state holds each robot's state, then a real vector: a flag for each robot that says whether it has parked,
/// and the step count. A joint control holds each robot's control, then a flag for each that asks it to park. A robot
/// parks when it is asked to and may finish where it is; from then on the propagator leaves it there.
class KITE_EXPORT TeamSpaceInformation : public oc::SpaceInformation
{
public:
    /// Throws Error for an empty team.
    static std::shared_ptr<TeamSpaceInformation> create(Team team);

    const Team &team() const { return team_; }
    /// Gives a problem the team's joint start and the goal that all of its robots may finish.
    void pose(ob::ProblemDefinition &problem) const;

private:
    TeamSpaceInformation(Team team, const oc::ControlSpacePtr &controls);
    Team team_;
};

/// A team's plan as the solution path of its joint problem. Its length is the makespan.
class KITE_EXPORT TeamPath : public oc::PathControl
{
public:
    /// Joint states take memory for every robot at every change of any robot's control. Without them the path holds
    /// its start alone, while plan(), length() and check() still speak for all of it.
    TeamPath(const ob::SpaceInformationPtr &si, Team team, Plan plan, bool jointStates);

    const Plan &plan() const { return plan_; }
    double length() const override { return plan_.makespan(); }
    /// Validates the plan, and replays the joint states if it has them.
    bool check() const override;

private:
    Team team_;
    Plan plan_;
};
}  // namespace kite
