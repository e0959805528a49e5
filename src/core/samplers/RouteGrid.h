#pragma once

#include <kite/team/Shape.h>

#include <Eigen/Geometry>

#include <optional>
#include <vector>

namespace kite
{
/// The shortest routes to some goals, on a grid over a box in a plane or in space. It knows nothing of dynamics, and
/// sees obstacles at the centres of its cells only: it is for aiming.
class RouteGrid
{
public:
    /// Asks `isFree` once for each of about so many cells. Routes keep `margin` from obstacles where they can.
    RouteGrid(const Eigen::AlignedBox3d &box, std::size_t cells, FunctionRef<bool(const Point &)> isFree,
              const std::vector<Point> &goals, double margin);

    /// A point up to `lookahead` along the route. There is none if the goal is in sight, or no route is known.
    std::optional<Point> waypoint(const Point &from, double lookahead);
    /// Points along the whole route, a few cells apart. There are none if no route is known.
    std::vector<Point> route(const Point &from) const;
    /// Whether the free cells that lead to a goal reach this point.
    bool hasRoute(const Point &from) const { return cells_[entryOf(from)].next != NONE; }

private:
    using Index = Eigen::Array3i;
    static constexpr int NONE = -1, UNKNOWN = -2;
    struct Cell
    {
        bool isFree = false;
        int next = NONE;  ///< On its route. A goal's is itself.
        int waypoint = UNKNOWN;
    };
    struct Move
    {
        int offset;
        int besides[2];  ///< The cells that a diagonal move passes between.
        float length;
    };

    int cellAt(const Point &point) const;
    Point centre(int cell) const;
    std::vector<float> costsNearObstacles(double margin) const;
    void findRoutes(const std::vector<Point> &goals, const std::vector<float> &costs);
    int entryOf(const Point &point) const;
    bool isInSight(int from, int to) const;
    int lookAhead(int cell, double lookahead) const;

    Eigen::AlignedBox3d box_;
    /// A border of blocked cells surrounds the box, along each axis on which that has a width.
    Index counts_, strides_, border_;
    Eigen::Array3d spacing_;
    double side_;  ///< The greatest spacing.
    std::vector<Move> moves_;
    std::vector<Cell> cells_;
};
}  // namespace kite
