#pragma once

#include <kite/team/Plan.h>
#include <ompl/base/ProblemDefinition.h>

namespace kite::run
{
/// A team of one as an ordinary OMPL problem, for a planner that knows nothing of teams or their rules.
///
/// Such a planner tests states, not steps, and stops anywhere in its goal. So the validity checker here tests the
/// whole step that the propagator has just made, and the goal holds the states from which the robot can brake to a
/// finish. The checker is for one thread only.
class SingleRobotProblem
{
public:
    explicit SingleRobotProblem(MemberPtr robot);

    const oc::SpaceInformationPtr &si() const { return si_; }
    const ob::ProblemDefinitionPtr &problem() const { return problem_; }

    /// The path's controls, step by step from the start, and then the braking. It has yet to be validated.
    Plan toPlan(const oc::PathControl &path) const;

private:
    MemberPtr robot_;
    oc::SpaceInformationPtr si_;
    ob::ProblemDefinitionPtr problem_;
};
}  // namespace kite::run
