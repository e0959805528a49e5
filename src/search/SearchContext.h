#pragma once

#include "guidance/Guidance.h"

namespace kite
{
/// What all searches on one problem share.
struct SearchContext
{
    explicit SearchContext(Team team) : team(std::move(team)) {}

    const Team team;
    MemoryBudget memory;
    StopCondition stop{memory};
    Guidance guidance{team, memory, stop};
};
}  // namespace kite
