#pragma once

#include <kite/team/Plan.h>

namespace kite
{
/// The same as `validate`, on several threads, for a plan that a planner has made for this team.
std::optional<Fault> validateInParallel(const Team &team, const Plan &plan, unsigned threads);
}  // namespace kite
