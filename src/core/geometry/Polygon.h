#pragma once

#include <kite/team/Shape.h>

namespace kite
{
/// What a Shape's `outline` points at. Immutable, and never freed.
struct Polygon
{
    /// A side of a convex polygon, in its shape's frame. The sides run anticlockwise.
    struct Side
    {
        Point2 start, normal;  ///< The normal points out, and has unit length.
        double length;

        Point2 direction() const { return {-normal.y(), normal.x()}; }
    };

    /// The corners as they were given, and the centre and half sides of their box.
    std::vector<Point2> given;
    Point2 middle, half;
    /// A convex polygon has sides. Any other has convex pieces instead, in its shape's frame.
    std::vector<Side> sides;
    std::vector<Shape> pieces;
};

/// A piece of a polygon, in the workspace.
inline Shape pieceOf(const Shape &whole, const Shape &piece)
{
    const Point2 at = piece.centre.head<2>();
    const Point offset(whole.cos * at.x() - whole.sin * at.y(), whole.sin * at.x() + whole.cos * at.y(), 0);
    return {whole.centre + offset, {piece.half.x(), piece.half.y(), whole.half.z()}, whole.radius, whole.cos, whole.sin,
            piece.outline};
}
}  // namespace kite
