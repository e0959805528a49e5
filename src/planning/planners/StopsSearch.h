#pragma once

#include "planners/TeamSearch.h"

#include <kite/planners/LNS.h>

namespace kite
{
/// The default planner's search for a team with stops. It runs a dispatcher through the whole shift, and writes down
/// what the robots do.
std::unique_ptr<TeamSearch> makeStopsSearch(Context &context, const LNS::Settings &settings);
}  // namespace kite
