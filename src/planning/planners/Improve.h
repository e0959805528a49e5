#pragma once

#include "planners/Context.h"
#include "planners/PartialPlan.h"

namespace kite
{
/// Shortens a valid plan by large-neighbourhood search, on the options' threads, until the stop condition holds or the
/// options' rounds are done. Each round plans a robot again, alone or with some that delay it, and keeps the result
/// if it costs no more. `onBetter` gets each plan that costs less. It serves all team planners, and is in LNS.cpp.
void improve(Context &context, Plan &plan, std::uint64_t seed, const std::function<void(const Plan &)> &onBetter);

/// The same, on one thread, for a few rounds and more for each percent that they gain. A late robot in a first plan
/// often holds up many others.
void improveWhileItPays(Context &context, PartialPlan &plan, std::uint64_t seed);
}  // namespace kite
