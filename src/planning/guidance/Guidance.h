#pragma once

#include "guidance/BackwardTree.h"
#include "guidance/GoalField.h"

#include <kite/team/Team.h>

#include <mutex>

namespace kite
{
/// All that estimates a team's ways to their goals, each part made when it is first asked for. Any thread may ask for
/// free space. A robot's goal profile, field and backward tree belong to the thread that plans for it.
class Guidance
{
public:
    /// All three must outlive it.
    Guidance(const Team &team, MemoryBudget &memory, StopCondition &stop);

    const GoalProfile &goal(unsigned robot);
    /// Whether a state of its goal is known, and probing saw it move.
    bool canGuide(unsigned robot) { return !goal(robot).positions.empty() && team_[robot].stride > 0; }
    /// These two are for a robot that can be guided.
    GoalField &field(unsigned robot);
    BackwardTree &backwardTree(unsigned robot);

private:
    const FreeSpace *freeSpace(unsigned robot, unsigned level);

    const Team &team_;
    MemoryBudget &memory_;
    StopCondition &stop_;

    std::vector<std::optional<GoalProfile>> goals_;
    std::mutex gridsMutex_;
    /// By the robot that shapes each, its widenings or WHOLE, and its level.
    std::map<std::array<unsigned, 3>, std::unique_ptr<FreeSpace>> grids_;
    MemoryLease gridsLease_;
    std::vector<std::unique_ptr<GoalField>> fields_;
    std::vector<std::unique_ptr<BackwardTree>> backwardTrees_;
};
}  // namespace kite
