#pragma once

#include <kite/support/Common.h>
#include <kite/support/FunctionRef.h>

#include <Eigen/Core>

#include <cmath>
#include <vector>

namespace kite
{
/// A place in the workspace; z is zero in a plane.
using Point = Eigen::Vector3d;
using Point2 = Eigen::Vector2d;

/// Touching is no contact, and rounding must not make it one: shapes may overlap by this many metres.
constexpr double TOUCH = 1e-7;

struct Polygon;

/// An upright box or a polygon, turned about z and grown by a radius: so also a disc, a sphere or a rectangle.
struct Shape
{
    static constexpr unsigned MAX_CORNERS = 1000;

    Point centre = Point::Zero();
    Point half = Point::Zero();  ///< Half the side lengths.
    double radius = 0;
    double cos = 1, sin = 0;  ///< Of the heading.
    /// Null but for a polygon, which lies within the box of `half`.
    const Polygon *outline = nullptr;

    static Shape ball(const Point &centre, double radius) { return {centre, Point::Zero(), radius}; }
    static Shape box(const Point &centre, const Point &size, double heading = 0)
    {
        return {centre, size / 2, 0, std::cos(heading), std::sin(heading)};
    }
    /// A simple polygon in the plane, convex or not, either way round. A rectangle along the axes becomes a box.
    /// Throws Error if it crosses or touches itself. So that shapes stay plain values, the corners of each distinct
    /// polygon are kept until the program ends: move one with `placed`, rather than making it anew.
    KITE_EXPORT static Shape polygon(const std::vector<Point2> &corners);

    /// This shape, given in the frame of something that stands at `position`.
    Shape placed(const Point &position, double heading) const
    {
        const double c = std::cos(heading), s = std::sin(heading);
        const Point offset(c * centre.x() - s * centre.y(), s * centre.x() + c * centre.y(), centre.z());
        return {position + offset, half, radius, c * cos - s * sin, s * cos + c * sin, outline};
    }

    bool isBall() const { return half.x() == 0 && half.y() == 0 && half.z() == 0; }
    /// How far it extends from its centre.
    double reach() const { return half.norm() + radius; }
    /// How far it extends from its centre along a unit direction.
    KITE_EXPORT double extent(const Point &direction) const;
    /// Its corners as seen from above, without the radius. A ball has none.
    KITE_EXPORT std::vector<Point2> corners() const;
    /// Convex shapes that together are this one.
    KITE_EXPORT std::vector<Shape> convexPieces() const;
};

/// The distance between two shapes; negative where they overlap.
KITE_EXPORT double gap(const Shape &a, const Shape &b);

/// Whether gap(a, b) >= clearance - TOUCH, found with less work.
KITE_EXPORT bool areApart(const Shape &a, const Shape &b, double clearance);

/// A shape's motion over one step.
struct Sweep
{
    const Shape &from, &to;
    /// A * step^2 / 8, where no point of the shape accelerates faster than A: each then stays this near its chord.
    double sag = 0;
    /// The shape at a fraction of the step. May be empty if it does not move.
    FunctionRef<Shape(double)> at = {};
};

/// Whether the gap is at least clearance - TOUCH at every instant of the step. It never says so wrongly: it looks for
/// an axis that parts both ends by the sags, and halves the step, up to 12 times, where there is none. It may refuse
/// a motion that comes within a micrometre of contact.
KITE_EXPORT bool stayApart(const Sweep &a, const Sweep &b, double clearance);
}  // namespace kite
