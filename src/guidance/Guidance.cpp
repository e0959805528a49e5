#include "guidance/Guidance.h"

namespace kite
{
Guidance::Guidance(const Team &team, MemoryBudget &memory, StopCondition &stop)
  : team_(team), memory_(memory), stop_(stop), goals_(team.size()), gridsLease_(memory), fields_(team.size()),
    backwardTrees_(team.size())
{
}

const GoalProfile &Guidance::goal(unsigned robot)
{
    std::optional<GoalProfile> &slot = goals_[robot];
    return slot ? *slot : slot.emplace(team_[robot]);
}

GoalField &Guidance::field(unsigned robot)
{
    const auto gridAt = [this, robot](unsigned level) -> const FreeSpace & { return freeSpace(robot, level); };
    if (!fields_[robot])
        fields_[robot] = std::make_unique<GoalField>(team_[robot], goal(robot), gridAt, memory_, stop_);
    return *fields_[robot];
}

BackwardTree &Guidance::backwardTree(unsigned robot)
{
    if (!backwardTrees_[robot])
        backwardTrees_[robot] = std::make_unique<BackwardTree>(team_[robot], goal(robot), memory_, stop_);
    return *backwardTrees_[robot];
}

const FreeSpace &Guidance::freeSpace(unsigned robot, unsigned level)
{
    const std::lock_guard lock(gridsMutex_);
    const oc::SpaceInformation *kind = team_[robot].si.get();
    std::unique_ptr<FreeSpace> &grid = grids_[{kind, level}];
    if (!grid)
    {
        // The first robot of the kind shapes the grid, so that it does not matter which thread asks first.
        unsigned first = 0;
        while (team_[first].si.get() != kind)
            ++first;
        grid = std::make_unique<FreeSpace>(team_[first], level);
        gridsLease_.set(gridsLease_.bytes() + grid->size());
    }
    return *grid;
}
}  // namespace kite
