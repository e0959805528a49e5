#pragma once

#include "geometry/BoxFrame.h"
#include "geometry/Polygon.h"

#include <algorithm>
#include <limits>

namespace kite
{
/// The gap between two shapes, and the unit direction from the first to the second along which it is found.
struct Separation
{
    double gap;
    Point axis;
};

/// Measures between convex shapes. Convex<false> is for balls and boxes alone, and spends nothing on polygons.
template <bool Polygons>
struct Convex
{
    static bool isPolygon(const Shape &s) { return Polygons && s.outline; }

    static double extent(const Shape &s, const Point &axis)
    {
        const Point local = toLocal(s, axis);
        if (!isPolygon(s))
            return local.cwiseAbs().dot(s.half) + s.radius;
        double most = -std::numeric_limits<double>::infinity();
        for (const Polygon::Side &side : s.outline->sides)
            most = std::max(most, side.start.dot(local.head<2>()));
        return most + std::abs(axis.z()) * s.half.z() + s.radius;
    }

    /// The gap between the shadows of the shapes on a unit axis: never more than the true gap.
    static double gapAlong(const Shape &a, const Shape &b, const Point &axis)
    {
        return axis.dot(b.centre - a.centre) - extent(a, axis) - extent(b, isPolygon(b) ? Point(-axis) : axis);
    }

    /// From the nearest point of a shape, less its radius, to `point`.
    static Point offsetFrom(const Shape &s, const Point &point)
    {
        const Point local = toLocal(s, point - s.centre);
        Point offset = local - local.cwiseMax(-s.half).cwiseMin(s.half);
        if (isPolygon(s))
            offset.head<2>() = offsetFrom(*s.outline, local.head<2>());
        return toWorld(s, offset);
    }

    static Point2 offsetFrom(const Polygon &polygon, const Point2 &point)
    {
        Point2 best = Point2::Zero();
        double least = std::numeric_limits<double>::infinity();
        for (const Polygon::Side &side : polygon.sides)
            if (const Point2 away = point - side.start; away.dot(side.normal) > 0)
            {
                const Point2 offset =
                    away - std::clamp(away.dot(side.direction()), 0.0, side.length) * side.direction();
                if (offset.squaredNorm() < least)
                    best = offset, least = offset.squaredNorm();
            }
        return best;
    }

    /// The best of the axes across the sides of the two footprints.
    static Separation acrossSides(const Shape &a, const Shape &b)
    {
        Separation best{-std::numeric_limits<double>::infinity(), Point::UnitX()};
        const auto consider = [&](const Point &axis)
        {
            if (const double along = gapAlong(a, b, axis); along > best.gap)
                best = {along, axis};
        };
        for (const Shape *s : {&a, &b})
        {
            if (isPolygon(*s))
            {
                for (const Polygon::Side &side : s->outline->sides)
                    consider((s == &a ? 1.0 : -1.0) * toWorld(*s, {side.normal.x(), side.normal.y(), 0}));
                continue;
            }
            for (const Point &axis : {Point(s->cos, s->sin, 0), Point(-s->sin, s->cos, 0)})
            {
                const Point facing = axis.dot(b.centre - a.centre) < 0 ? Point(-axis) : axis;
                consider(facing);
                // A polygon need not hold its centre.
                if (Polygons)
                    consider(-facing);
            }
        }
        return best;
    }

    /// The shortest way from a's footprint to b's, where they do not overlap: it ends at a corner.
    static Point betweenFootprints(const Shape &a, const Shape &b)
    {
        Point best = Point::Constant(std::numeric_limits<double>::infinity());
        const auto consider = [&best](const Shape &solid, const Shape &cornered, double sign)
        {
            const auto tryCorner = [&](double x, double y)
            {
                Point offset = sign * offsetFrom(solid, cornered.centre + toWorld(cornered, {x, y, 0}));
                offset.z() = 0;
                if (offset.squaredNorm() < best.squaredNorm())
                    best = offset;
            };
            if (isPolygon(cornered))
                for (const Polygon::Side &side : cornered.outline->sides)
                    tryCorner(side.start.x(), side.start.y());
            else
                for (const double x : {-cornered.half.x(), cornered.half.x()})
                    for (const double y : {-cornered.half.y(), cornered.half.y()})
                        tryCorner(x, y);
        };
        consider(a, b, 1);
        consider(b, a, -1);
        return best;
    }

    /// The shortest way from a to b, less their radii.
    static Point betweenCores(const Shape &a, const Shape &b)
    {
        if (b.isBall())
            return offsetFrom(a, b.centre);
        if (a.isBall())
            return -offsetFrom(b, a.centre);
        Point offset = acrossSides(a, b).gap + a.radius + b.radius > 0 ? betweenFootprints(a, b) : Point::Zero();
        const double rise = b.centre.z() - a.centre.z();
        offset.z() = std::copysign(std::max(0.0, std::abs(rise) - a.half.z() - b.half.z()), rise);
        return offset;
    }

    static Separation separate(const Shape &a, const Shape &b)
    {
        const Point offset = betweenCores(a, b);
        // Below this length, rounding swamps the offset's direction.
        if (const double distance = offset.norm(); distance > 1e-9)
            return {distance - a.radius - b.radius, offset / distance};
        Separation level = acrossSides(a, b);
        if (a.half.z() + b.half.z() == 0)
            return level;
        const Point vertical(0, 0, b.centre.z() < a.centre.z() ? -1 : 1);
        const double above = gapAlong(a, b, vertical);
        return above > level.gap ? Separation{above, vertical} : level;
    }
};
}  // namespace kite
