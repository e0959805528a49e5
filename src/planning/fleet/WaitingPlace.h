#pragma once

#include "fleet/Claim.h"
#include "fleet/Timetable.h"

namespace kite
{
/// For a robot that goes by trees: a goal near a state, in which it could stand for ever, off all claims. It passes
/// over the nearest `skipped`. Null if there is none.
ob::GoalPtr findWaitingPlace(const MemberPtr &member, unsigned robot, const State &near, const Claim *claims,
                             const Timetable &timetable, double clearance, unsigned skipped);
}  // namespace kite
