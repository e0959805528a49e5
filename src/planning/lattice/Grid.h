#pragma once

#include <kite/team/Shape.h>

#include <algorithm>
#include <array>
#include <cstdint>

namespace kite
{
using Cell = Eigen::Array3i;

constexpr unsigned KEY_BITS = 21;

/// Keys add as their cells do, within a million cells of the origin.
inline std::uint64_t keyOf(const Cell &cell)
{
    constexpr std::int64_t ROW = std::int64_t{1} << KEY_BITS;
    return static_cast<std::uint64_t>(cell.x() + ROW * (cell.y() + ROW * cell.z()));
}

/// The places of a lattice: a rectangular grid in the plane or in space, turned about the vertical.
struct Grid
{
    unsigned axes = 2;
    double angle = 0;
    Point origin = Point::Zero(), pitch = Point::Ones();
    /// The places across a *lane*, which is a strip wide enough for any robot to turn in. It is 1 but on a refined
    /// grid.
    int span = 1;
    /// For each axis, in order: places that lanes must run through, at least a span apart. Others lie between them.
    std::array<std::vector<int>, 3> anchors;

    /// In the workspace, for a way of so many places along each axis.
    Point way(const Point &places) const { return turned(places.cwiseProduct(pitch), sin_); }
    Point way(const Cell &cells) const { return way(Point(cells.cast<double>())); }
    Point centre(const Cell &cell) const { return origin + way(cell); }
    /// In metres along the grid's axes.
    Point local(const Point &position) const { return turned(position - origin, -sin_); }
    Point places(const Point &position) const { return local(position).cwiseQuotient(pitch); }
    Cell nearest(const Point &position) const { return places(position).array().round().cast<int>(); }
    /// The corners of the box of places that holds a position.
    std::vector<Cell> around(const Point &position) const
    {
        std::vector<Cell> cells(std::size_t{1} << axes, places(position).array().floor().cast<int>());
        for (int corner = 0; corner < 1 << axes; ++corner)
            cells[corner] += Cell(corner & 1, corner >> 1 & 1, corner >> 2);
        return cells;
    }
    Shape local(const Shape &shape) const
    {
        return {local(shape.centre),
                shape.half,
                shape.radius,
                cos_ * shape.cos + sin_ * shape.sin,
                cos_ * shape.sin - sin_ * shape.cos,
                shape.outline};
    }

    /// The width of a lane, in metres.
    double lane() const { return span * pitch.x(); }

    void turnTo(double radians)
    {
        angle = radians;
        cos_ = std::cos(radians);
        sin_ = std::sin(radians);
    }
    /// Whether the middle of a lane crosses an axis there.
    bool isOnLane(unsigned axis, int place) const
    {
        const std::vector<int> &known = anchors[axis];
        const auto next = std::upper_bound(known.begin(), known.end(), place);
        return (place - (known.empty() ? 0 : next[next == known.begin() ? 0 : -1])) % span == 0 &&
               (next == known.end() || *next - place >= span);
    }

private:
    Point turned(const Point &v, double sin) const
    {
        return {cos_ * v.x() - sin * v.y(), sin * v.x() + cos_ * v.y(), v.z()};
    }

    double cos_ = 1, sin_ = 0;
};
}  // namespace kite
