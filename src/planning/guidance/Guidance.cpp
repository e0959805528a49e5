#include "guidance/Guidance.h"

namespace kite
{
namespace
{
/// The grid of a window around a trip has this many levels of detail.
constexpr unsigned WINDOW_LEVELS = 2, WHOLE = ~0U;
/// Windows serve in a workspace of more cells than this, for as long as they cover less than this share of it.
constexpr double LARGE_WORKSPACE = 1 << 16, SMALL_WINDOW = 1.0 / 16;
/// The first window reaches beyond the trip by this many cells and half its length, and each later one this many times
/// as far.
constexpr double WINDOW_CELLS = 16, WIDENING = 4;
}  // namespace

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
    const auto gridAt = [this, robot](unsigned level) { return freeSpace(robot, level); };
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

/// Robots with one space information share the grids of the whole workspace. On a large site, a short trip first gets
/// grids of its own around it, so that its cost does not depend on the site.
const FreeSpace *Guidance::freeSpace(unsigned robot, unsigned level)
{
    const Member &member = team_[robot];
    const double side = cellSizeFor(member);
    const auto cellsIn = [side](const Box &box) { return (box.sizes().array() / side + 1).prod(); };
    Box trip(member.position(member.start.data())), window = workspaceOf(member);
    for (const Point &target : goal(robot).positions)
        trip.extend(target);
    unsigned widenings = 0;
    for (;; ++widenings, level -= WINDOW_LEVELS)
    {
        const double margin = (WINDOW_CELLS * side + trip.sizes().norm() / 2) * std::pow(WIDENING, widenings);
        const Box around = boxAround(trip.min(), trip.max(), margin).intersection(window);
        if (cellsIn(window) < LARGE_WORKSPACE || around.isEmpty() || cellsIn(around) > SMALL_WINDOW * cellsIn(window))
        {
            // The first robot of the kind shapes the grid, so that it does not matter which thread asks first.
            widenings = WHOLE;
            for (robot = 0; team_[robot].si != member.si;)
                ++robot;
            break;
        }
        if (level < WINDOW_LEVELS)
        {
            window = around;
            break;
        }
    }
    if (level >= FreeSpace::LEVELS)
        return nullptr;

    const std::lock_guard lock(gridsMutex_);
    std::unique_ptr<FreeSpace> &grid = grids_[{robot, widenings, level}];
    if (!grid)
    {
        grid = std::make_unique<FreeSpace>(team_[robot], window, level);
        gridsLease_.set(gridsLease_.bytes() + grid->size());
    }
    return grid.get();
}
}  // namespace kite
