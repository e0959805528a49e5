#pragma once

#include <kite/bundle/EdgeBundle.h>
#include <kite/planners/TeamPlanner.h>

namespace kite
{
/// Robots that share a space information share the first one's bundle. One whose own sampler gives every motion has
/// none.
std::vector<EdgeBundlePtr> bundlesFor(const Team &team, const PlannerOptions &options);
}  // namespace kite
