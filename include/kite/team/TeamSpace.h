#pragma once

/// @file
/// A team as one OMPL system, for planners and tools that know nothing of teams.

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
    /// Makes the joint system. Throws Error for an empty team.
    static std::shared_ptr<TeamSpaceInformation> create(Team team);

    /// The team that it stands for.
    const Team &team() const { return team_; }
    /// Gives a problem the team's joint start and joint goal.
    void pose(ob::ProblemDefinition &problem) const;

private:
    TeamSpaceInformation(Team team, const oc::ControlSpacePtr &controls);
    Team team_;
};

/// A team's plan as the solution path of its joint problem. Its length is the makespan.
class KITE_EXPORT TeamPath : public oc::PathControl
{
public:
    /// Wraps a plan. Joint states take much memory in a large team. If `jointStates` is false, the path holds only its
    /// start, but plan(), length() and check() still cover the whole plan.
    TeamPath(const ob::SpaceInformationPtr &si, Team team, Plan plan, bool jointStates);

    /// Each robot's own track.
    const Plan &plan() const { return plan_; }
    /// The makespan, in seconds.
    double length() const override { return plan_.makespan(); }
    /// Validates the plan, and replays the joint states if it has them.
    bool check() const override;

private:
    Team team_;
    Plan plan_;
};
}  // namespace kite
