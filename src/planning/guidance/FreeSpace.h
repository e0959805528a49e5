#pragma once

#include "geometry/Box.h"

#include <kite/team/Robot.h>

#include <atomic>

namespace kite
{
/// The bounds of a robot's position.
Box workspaceOf(const Member &robot);
/// The widest cell that still shows where a robot fits.
double cellSizeFor(const Member &robot);

/// A grid over the positions of one kind of robot. A cell is free if the robot's own validity checker takes some
/// attitude at its centre, and all along its axes if it is so large that a wall could hide in it.
/// Cells are probed when first asked about; any number of threads may ask.
class FreeSpace
{
public:
    using Cell = std::uint32_t;
    static constexpr unsigned LEVELS = 3;
    /// What to add to a cell, and to its centre, to get another's.
    struct Neighbour
    {
        Cell offset;
        Point way;
    };

    /// Each level halves the cells, as far as their number allows.
    FreeSpace(const Member &robot, const Box &window, unsigned level);

    std::size_t size() const { return cells_.size(); }
    double spacing() const { return spacing_; }
    /// Whether a thin wall could pass between the places that it tests.
    bool mayLeak() const { return mayLeak_; }
    /// A cell inside the grid's rim, which is never free.
    Cell cellAt(const Point &position) const;
    Point centre(Cell cell) const;
    const std::vector<Neighbour> &sides() const { return sides_; }
    /// The cell itself, and then those beside it and the diagonal ones.
    const std::vector<Neighbour> &around() const { return around_; }

    /// `scratch` is a state of the robot's.
    bool isFree(Cell cell, ob::State *scratch) const
    {
        const Known known = cells_[cell].load(std::memory_order_relaxed);
        return known == Known::Free || (known == Known::Not && probe(cell, scratch));
    }
    /// Whether the cells along a line are free, leaving out its ends.
    bool sees(const Point &from, const Point &to, ob::State *scratch) const;

private:
    enum class Known : char
    {
        Not,
        Free,
        Blocked
    };
    bool probe(Cell cell, ob::State *scratch) const;

    const Member &robot_;
    std::vector<std::vector<double>> attitudes_;
    bool mayLeak_ = false;
    double spacing_ = 0;
    /// From a cell's centre to the places that are probed.
    std::vector<Point> probes_{Point::Zero()};
    /// On the finest level, other places that make a cell free, any one of them.
    std::vector<Point> shifts_;
    /// The corner of cell 0, which is in the rim.
    Point origin_ = Point::Zero();
    Eigen::Array3i counts_ = {1, 1, 1}, rim_ = {0, 0, 0};
    Point cellSize_ = Point::Ones(), cellsPerMetre_ = Point::Ones();
    std::vector<Neighbour> sides_, around_;
    mutable std::vector<std::atomic<Known>> cells_;
};
}  // namespace kite
