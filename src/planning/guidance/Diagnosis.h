#pragma once

#include "guidance/GoalProfile.h"
#include "support/StopCondition.h"

namespace kite
{
/// Whether it can be proved that static obstacles part a robot's start from its goal. That takes a checker that knows
/// where it is blocked, and a goal with one sample. Each level of `effort` looks at four times as many cells.
bool isWalledOff(const Member &robot, const GoalProfile &goal, unsigned effort, StopCondition &stop);

/// If every motion that it tries from the robot's start is soon invalid, says so, to follow the robot's name.
std::optional<std::string> findDoomedStart(const Member &robot);
}  // namespace kite
