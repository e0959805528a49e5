#pragma once

/// @file
/// Shapes, and the distances between them.

#include <kite/support/Common.h>
#include <kite/support/FunctionRef.h>

#include <Eigen/Core>

#include <cmath>
#include <vector>

namespace kite
{
/// A place in the workspace; z is zero in a plane.
using Point = Eigen::Vector3d;
/// A place in a plane.
using Point2 = Eigen::Vector2d;

/// Shapes may overlap by this many metres, so that rounding does not turn touching into contact.
constexpr double TOUCH = 1e-7;

struct Polygon;

/// A disc, a sphere, an upright box or a polygon. Each is stored as a box or polygon that is turned about z and grown
/// by a radius.
struct Shape
{
    /// The most corners of a polygon.
    static constexpr unsigned MAX_CORNERS = 1000;

    Point centre = Point::Zero();  ///< Where it is.
    Point half = Point::Zero();    ///< Half the side lengths.
    double radius = 0;             ///< How far it is grown.
    double cos = 1;                ///< The cosine of its heading.
    double sin = 0;                ///< The sine of its heading.
    /// A polygon's corners, which lie within the box of `half`. Null for other shapes.
    const Polygon *outline = nullptr;

    /// A disc or a sphere.
    static Shape ball(const Point &centre, double radius) { return {centre, Point::Zero(), radius}; }
    /// An upright box with these whole side lengths.
    static Shape box(const Point &centre, const Point &size, double heading = 0)
    {
        return {centre, size / 2, 0, std::cos(heading), std::sin(heading)};
    }
    /// A simple polygon in the plane, convex or not, either way round. Throws Error if it crosses or touches itself.
    /// The corners of each distinct polygon are kept until the program ends, so move one with `placed` instead of
    /// making it anew.
    KITE_EXPORT static Shape polygon(const std::vector<Point2> &corners);

    /// Moves a shape from a body's own frame to the workspace, for a body at this position and heading.
    Shape placed(const Point &position, double heading) const
    {
        const double c = std::cos(heading), s = std::sin(heading);
        const Point offset(c * centre.x() - s * centre.y(), s * centre.x() + c * centre.y(), centre.z());
        return {position + offset, half, radius, c * cos - s * sin, s * cos + c * sin, outline};
    }

    /// Whether it is a disc or a sphere.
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
    const Shape &from;  ///< At the beginning of the step.
    const Shape &to;    ///< At its end.
    /// How far a point may stray from the straight line between its two places. If no point accelerates faster than A,
    /// it is A * step^2 / 8.
    double sag = 0;
    /// The shape at a fraction of the step. May be empty if it does not move.
    FunctionRef<Shape(double)> at = {};
};

/// Whether two moving shapes keep the clearance, less TOUCH, at every instant of a step. It never says yes wrongly. It
/// may say no for a motion that comes within a micrometre of contact.
KITE_EXPORT bool stayApart(const Sweep &a, const Sweep &b, double clearance);
}  // namespace kite
