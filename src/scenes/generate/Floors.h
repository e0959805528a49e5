#pragma once

#include <kite/support/Random.h>
#include <kite/team/Shape.h>

namespace kite
{
/// What a team needs of a floor, in metres.
struct FloorSizes
{
    double gap;     ///< Through which one robot passes, and not two.
    double corner;  ///< The width of a way from which a robot can turn into a gap.
    double pitch;   ///< Between two parked robots.
};

/// Walls, and places where a robot that faces along x may stand. Every way lies on a loop, so robots can change their
/// order anywhere.
struct Floor
{
    Point size = Point::Zero();
    std::vector<std::pair<Point2, Point2>> walls;  ///< The low and high corners of each.
    std::vector<Point> places;
};

/// Blocks of shelves, with at least so many places in the aisles between them.
Floor layOutAisles(const FloorSizes &sizes, std::size_t places, Random &random);

/// A grid of rooms with at least so many places, and a door between each two.
Floor layOutRooms(const FloorSizes &sizes, std::size_t places, Random &random);
}  // namespace kite
