#include "models/Arrival.h"

#include "models/ModelGoal.h"
#include "models/SceneSystems.h"

namespace kite
{
decltype(Robot::atRest) restTestOf(const SceneRobot &robot, const ob::GoalPtr &goal, const Rules &rules, bool mustHover,
                                   double tolerance)
{
    const Equations &equations = equationsOf(robot.model);
    if (!rules.arriveAtRest || equations.velocities.count == 0)
        return {};
    if (!equations.isUnderactuated)
        return [velocities = equations.velocities, most = std::max(REST_SPEED, tolerance)](const ob::State *state)
        {
            const double *const first = valuesOf(state) + velocities.first;
            return std::all_of(first, first + velocities.count, [&](double value) { return std::abs(value) <= most; });
        };
    if (!equations.hover)
        return {};
    const auto hovers = [&hover = equations.hover, slack = HOVER_SLACK + tolerance](const ob::State *state)
    { return hover.holds(valuesOf(state), slack); };
    if (mustHover || mustArriveAtRest(robot, rules))
        return hovers;
    if (robot.stops.empty())
        return {};
    // It hovers at its stops, but need not at its goal.
    return [hovers, goal](const ob::State *state) { return hovers(state) || goal->isSatisfied(state); };
}

bool canHoverAtGoal(const SceneRobot &robot)
{
    const Hover &hover = equationsOf(robot.model).hover;
    return hover && canWait(robot.model) && hover.holds(goalStateOf(robot).data(), HOVER_SLACK);
}
}  // namespace kite
