#pragma once

#include "guidance/Guidance.h"

namespace kite
{
/// What all searches on one problem share.
struct SearchContext
{
    explicit SearchContext(Team team) : team(std::move(team)) {}

    bool needsRepair(unsigned robot) { return lands && guidance.goal(robot).needsRepair; }

    const Team team;
    /// Whether searches may land on their goals.
    bool lands = true;
    MemoryBudget memory;
    StopCondition stop{memory};
    Guidance guidance{team, memory, stop};
};
}  // namespace kite
