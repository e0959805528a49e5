#pragma once

#include "soak/Case.h"

namespace kite::soak
{
/// What is wrong with a plan, or nothing. It has its own dynamics and geometry, and samples each step densely, so
/// that a fault which the planners share with the validator shows.
std::string faultOf(const Scene &scene, const Plan &plan);

/// What is wrong with the outcome of a run, or nothing. To find no plan is no fault.
std::string faultOf(const Scene &scene, const run::Outcome &outcome);
}  // namespace kite::soak
