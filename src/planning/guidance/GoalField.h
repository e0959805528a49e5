#pragma once

#include "guidance/FreeSpace.h"
#include "guidance/GoalProfile.h"
#include "support/StopCondition.h"

#include <queue>

namespace kite
{
/// How long one robot needs to its goal from each position, at top speed along straight lines around the static
/// obstacles. It is lazy: an any-angle search (Lazy Theta*) runs from the goal towards the start, and goes on only
/// until the position that is asked about is settled. An answer does not depend on what was asked before.
class GoalField
{
public:
    /// The next corner on the way, or the goal.
    struct Leg
    {
        Point end;
        double steps;  ///< From its end to the goal.
        FreeSpace::Cell id;
        bool isLast() const { return (id & TARGET) != 0; }
        /// Which of the goal's targets the last leg ends at.
        unsigned target() const { return id & ~TARGET; }
    };

    /// The robot's free space, in ever more detail or ever further around its trip. Null after the last level.
    using GridSource = std::function<const FreeSpace *(unsigned level)>;

    GoalField(const Member &robot, const GoalProfile &goal, GridSource gridAt, MemoryBudget &memory,
              StopCondition &stop);

    Leg legFrom(const Point &position);
    Leg legAfter(const Leg &leg) { return legTo(entry(leg.id).anchor); }
    /// The steps that a straight way takes at top speed.
    double stepsFor(const Point &way) const;
    double stepsFrom(const Point &position);
    /// The steps from the robot's start.
    double trip() { return stepsFrom(start_); }

    bool sees(const Point &from, const Point &to) { return space_->sees(from, to, scratch_.get()); }
    /// How many cells it has settled: a measure of its cost.
    std::size_t expansions() const { return expansions_; }
    double spacing() const { return space_->spacing(); }
    bool mayLeak() const { return space_->mayLeak(); }

    /// Whether it has found no way from the start, even on its last grid.
    bool isCutOff() const { return isCutOff_; }
    /// Starts again on the next grid, for when this one may have missed a wall or a gap. Returns false at the last.
    bool refine();

private:
    using Cell = FreeSpace::Cell;
    static constexpr Cell TARGET = Cell{1} << 31;
    static constexpr unsigned PAGE = 16;
    struct Entry
    {
        float steps = INFINITY;
        Cell anchor = 0;  ///< Its parent in Theta*: the next corner on the way, or a target.
        bool isSettled = false;
    };

    void start();
    Entry &entry(Cell cell);
    Leg legTo(Cell anchor);
    Leg findWay(const Point &position);
    std::optional<Leg> findLeg(const Point &position);
    bool settle(Cell cell);
    void expand(Cell cell);
    void offer(Cell cell, const Point &centre, const Leg &leg);

    const GridSource gridAt_;
    StopCondition &stop_;
    const std::vector<Point> &targets_;
    const Point start_;
    double stepsPerMetre_;
    Point stepsAlong_;
    OwnedState scratch_;
    unsigned level_ = 0;
    std::size_t expansions_ = 0;
    const FreeSpace *space_ = nullptr;
    bool isConnected_ = false, isCutOff_ = false;
    /// A search asks about one position several times running.
    std::optional<std::pair<Point, Leg>> latest_;

    std::vector<std::uint32_t> pages_;  ///< Where each page's entries end; 0 for one that has none yet.
    std::vector<Entry> entries_;
    std::priority_queue<std::pair<float, Cell>, std::vector<std::pair<float, Cell>>, std::greater<>> open_;
    MemoryLease lease_;
};
}  // namespace kite
