#pragma once

#include <kite/bundle/EdgeBundle.h>
#include <kite/planners/TeamPlanner.h>

namespace kite
{
/// Robots that share a space information share the first one's bundle. One whose own sampler gives every motion has
/// none. Those that may grow have at most `mostEdges`.
std::vector<EdgeBundlePtr> bundlesFor(const Team &team, const PlannerOptions &options, unsigned mostEdges = ~0U);
}  // namespace kite
