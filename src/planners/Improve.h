#pragma once

#include "planners/Context.h"

namespace kite
{
/// Shortens a valid plan by large-neighbourhood search, on the options' threads, until the stop condition holds or the
/// options' rounds are done. Each round plans a robot again, alone or with some that delay it, and keeps the result
/// if it costs no more. `onBetter` gets each plan that costs less. It serves all team planners, and is in LNS.cpp.
void improve(Context &context, Plan &plan, std::uint64_t seed, const std::function<void(const Plan &)> &onBetter);
}  // namespace kite
