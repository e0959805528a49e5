#pragma once

#include "planners/TeamSearch.h"

namespace kite
{
/// The default planner's search for a first plan: prioritized planning in which a robot that finds no path evicts
/// those in its way, and robots that keep evicting each other are planned jointly.
std::unique_ptr<TeamSearch> makeFirstPlanSearch(Context &context);
}  // namespace kite
