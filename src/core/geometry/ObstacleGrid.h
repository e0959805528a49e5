#pragma once

#include "geometry/BoxFrame.h"

#include <array>
#include <cstdint>
#include <vector>

namespace kite
{
/// Finds the obstacles near a point with one look-up. Its size follows their number and not the workspace's, and a
/// crowded cell holds a finer grid of its own. Immutable.
class ObstacleGrid
{
public:
    struct Range
    {
        const std::uint32_t *first, *last;

        const std::uint32_t *begin() const { return first; }
        const std::uint32_t *end() const { return last; }
    };

    /// For points from `min` to `max`. It holds convex obstacles, so a polygon may become several.
    ObstacleGrid(const std::vector<Shape> &obstacles, const Point &min, const Point &max, double margin);

    const Shape &operator[](std::uint32_t obstacle) const { return obstacles_[obstacle]; }
    /// Which of the given obstacles it is, or is a piece of.
    std::uint32_t sourceOf(std::uint32_t obstacle) const { return sources_[obstacle]; }

    /// The numbers of all obstacles within the margin of a finite point, and perhaps some more, in ascending order.
    [[gnu::always_inline]] Range near(const Point &point) const
    {
        Cell cell = cells_[root_.cellOf(point)];
        while (cell.last == FINER)
            cell = cells_[finer_[cell.first].cellOf(point)];
        return {entries_.data() + cell.first, entries_.data() + cell.last};
    }

private:
    static constexpr std::uint32_t FINER = ~std::uint32_t{0};

    /// A range of entries_, or one of finer_.
    struct Cell
    {
        std::uint32_t first, last;
    };

    /// Equal cubes. Those on the outside reach on for ever.
    struct Level
    {
        Point origin = Point::Zero();
        Point lastCell = Point::Zero();
        double cellsPerMetre = 0;
        std::array<int, 3> counts = {1, 1, 1};
        std::uint32_t firstCell = 0;

        int along(int axis, double value) const
        {
            return static_cast<int>(std::min(std::max((value - origin[axis]) * cellsPerMetre, 0.0), lastCell[axis]));
        }
        std::uint32_t cellAt(int x, int y, int z) const { return firstCell + x + counts[0] * (y + counts[1] * z); }
        std::uint32_t cellOf(const Point &point) const
        {
            return cellAt(along(0, point.x()), along(1, point.y()), counts[2] > 1 ? along(2, point.z()) : 0);
        }
    };

    using Block = std::array<std::array<int, 2>, 3>;
    /// The first and last cells along each axis that an obstacle's margin meets.
    Block blockOf(const Level &level, std::uint32_t obstacle) const;
    /// Visits the cells of that block, less those that a turned box or a polygon stays far from.
    template <class Visit>
    void forEachCellNear(const Level &level, std::uint32_t obstacle, const Visit &visit) const;
    Level layOut(const std::vector<std::uint32_t> &members, const Point &min, const Point &max) const;
    Level build(const std::vector<std::uint32_t> &members, const Point &min, const Point &max, unsigned depth);

    std::vector<Shape> obstacles_;
    double margin_;
    Level root_;
    std::vector<Level> finer_;
    std::vector<Cell> cells_;
    std::vector<std::uint32_t> entries_, sources_;
};
}  // namespace kite
