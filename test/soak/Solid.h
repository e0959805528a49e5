#pragma once

#include <kite/team/Shape.h>

namespace kite::soak
{
/// The referee's own geometry, which shares no method with the planners': an upright prism over a ring of corners,
/// grown by a radius. It never splits a ring into convex pieces.
struct Solid
{
    std::vector<Point2> ring;
    double bottom, top, radius;
    /// The corners of the box that holds it.
    Point low, high;

    static Solid placed(const std::vector<Point2> &corners, const Point &position, double heading,
                        double halfHeight = 0, double radius = 0);
    static Solid box(const Point &centre, const Point &half, double heading, double radius);
};

/// Whether two solids are less than `least` apart or, where that is negative, overlap by more than it.
bool areNearer(const Solid &a, const Solid &b, double least);
}  // namespace kite::soak
