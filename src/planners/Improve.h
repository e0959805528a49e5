#pragma once

#include "planners/Context.h"
#include "planners/PartialPlan.h"

namespace kite
{
/// Shortens a valid plan by large-neighbourhood search, on the options' threads, until the stop condition holds or the
/// options' rounds are done. Each round plans a robot again, alone or with some that delay it, and keeps the result
/// if it costs no more. `onBetter` gets each plan that costs less. It serves all team planners, and is in LNS.cpp.
void improve(Context &context, Plan &plan, std::uint64_t seed, const std::function<void(const Plan &)> &onBetter);

/// Plans each robot of a whole plan once more, the most delayed first, and keeps the tracks that cost less. Unless the
/// stop condition holds, the result does not depend on the number of threads.
void replanEachRobot(Context &context, PartialPlan &plan, std::uint64_t seed);

/// The first plan's cheap pass: smooths the roughest of these robots' tracks, for a small share of the work so far.
void straightenRoughTracks(Context &context, PartialPlan &plan, const std::vector<unsigned> &robots,
                           std::uint64_t seed);
}  // namespace kite
