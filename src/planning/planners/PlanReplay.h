#pragma once

#include "team/Timeline.h"

#include <kite/team/Plan.h>

namespace kite
{
/// Replays one plan after another, each only as far as it differs from the last.
class PlanReplay
{
public:
    /// The team must outlive it, and the first plan must have been replayed.
    PlanReplay(const Team &team, Plan first);

    /// A fault of the plan, which need not be its earliest. Once it has given one, it is of no more use.
    std::optional<Fault> faultOf(const Plan &next);

private:
    const Team &team_;
    Plan last_;
    Timeline timeline_;
};
}  // namespace kite
