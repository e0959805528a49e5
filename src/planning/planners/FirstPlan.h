#pragma once

#include "planners/TeamSearch.h"

#include <kite/planners/LNS.h>

namespace kite
{
/// The default planner's search for a first plan: prioritized planning in which a robot that finds no path evicts
/// those in its way, robots that keep evicting each other are planned jointly, and a jammed team is planned as a crowd.
std::unique_ptr<TeamSearch> makeFirstPlanSearch(Context &context, const LNS::Settings &settings);
}  // namespace kite
