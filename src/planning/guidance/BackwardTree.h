#pragma once

#include "bundle/FlatSystem.h"
#include "guidance/GoalProfile.h"
#include "refine/Schedule.h"
#include "support/CellTable.h"
#include "support/StopCondition.h"

#include <queue>

namespace kite
{
/// A tree of coarse motions grown backwards from a robot's goal, with one node for each cell of the whole state. Where
/// the goal field knows positions only, it knows how to come in with the right heading, or to back out of a corner.
/// Where it runs out of cells short of the start, as in a parking slot, it goes on in finer ones until it gets out.
/// It is costly, so it grows only for a robot whose searches fail. A Lander joins its motions.
class BackwardTree
{
public:
    BackwardTree(const Member &robot, const GoalProfile &goal, MemoryBudget &memory, StopCondition &stop);

    /// Expands up to `count` nodes, towards the robot's start. Returns false if it has all that it needs.
    bool grow(FlatSystem &dynamics, std::size_t count);
    bool empty() const { return nodes_.empty(); }

    /// The node in this state's cell. These are for a tree that is not empty.
    std::optional<unsigned> find(const double *state) const;
    /// The node that lies at least `steps` nearer the goal than another, or at the goal.
    unsigned ahead(unsigned node, double steps) const;
    const double *stateOf(unsigned node) const { return &states_[std::size_t{node} * at_.size()]; }
    /// Appends the motions from a node to one that lies ahead of it.
    void appendWay(unsigned from, unsigned to, Schedule &schedule) const;

private:
    struct Node
    {
        unsigned next;  ///< Towards the goal; itself at the goal.
        unsigned steps;
        std::uint8_t control;  ///< The one of `controls_` that leads to `next`.
        bool isClosed;
    };
    /// The level of the cells to expand a node in, its priority, and the node. Each level halves the cells.
    using Entry = std::tuple<unsigned, float, unsigned>;

    void seed(FlatSystem &dynamics);
    void expand(unsigned node, unsigned level, FlatSystem &dynamics);
    bool stepBack(const double *control, bool continues, FlatSystem &dynamics);
    void offer(const double *state, const Node &offered, unsigned level);
    std::uint64_t cellOf(const double *state, unsigned level = 0) const;
    double stepsFromStart(const Point &position) const;

    StopCondition &stop_;
    const Member &robot_;
    const GoalProfile &goal_;
    std::vector<double> cellsPerUnit_;
    std::vector<std::vector<double>> controls_;

    std::vector<Node> nodes_;
    std::vector<double> states_;
    CellTable cells_;  ///< Each cell's node, plus 1.
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open_;
    double frontier_ = 0;

    std::vector<double> at_, before_, after_;
    OwnedState scratch_, later_;
    OwnedControl control_;
    MemoryLease lease_;
};
}  // namespace kite
