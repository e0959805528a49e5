#pragma once

#include "models/Dynamics.h"

#include <kite/scene/Scene.h>

namespace kite
{
/// Whether it is a rotor whose goal is level and still, and whose limits let it hover.
bool canHoverAtGoal(const SceneRobot &robot);

/// Robot::atRest for a robot with this goal; empty where any state will do. `mustHover` adds to what the rules ask of
/// a rotor.
decltype(Robot::atRest) restTestOf(const SceneRobot &robot, const ob::GoalPtr &goal, const Rules &rules, bool mustHover,
                                   double tolerance);
}  // namespace kite
