#include <kite/team/Shape.h>

#include <algorithm>
#include <limits>

namespace kite
{
namespace
{
/// The gap between two shapes, and the unit direction from the first to the second along which it is found.
struct Separation
{
    double gap;
    Point axis;
};

Point toLocal(const Shape &s, const Point &v)
{
    return {s.cos * v.x() + s.sin * v.y(), s.cos * v.y() - s.sin * v.x(), v.z()};
}

Point toWorld(const Shape &s, const Point &v)
{
    return {s.cos * v.x() - s.sin * v.y(), s.sin * v.x() + s.cos * v.y(), v.z()};
}

/// The gap between the shadows of the shapes on a unit axis: never more than the true gap.
double gapAlong(const Shape &a, const Shape &b, const Point &axis)
{
    const auto extent = [&axis](const Shape &s) { return toLocal(s, axis).cwiseAbs().dot(s.half) + s.radius; };
    return axis.dot(b.centre - a.centre) - extent(a) - extent(b);
}

/// From the nearest point of a shape's box to `point`.
Point offsetFromBox(const Shape &s, const Point &point)
{
    const Point local = toLocal(s, point - s.centre);
    return toWorld(s, local - local.cwiseMax(-s.half).cwiseMin(s.half));
}

/// The best of the axes across the sides of the two footprints.
Separation acrossSides(const Shape &a, const Shape &b)
{
    Separation best{-std::numeric_limits<double>::infinity(), Point::UnitX()};
    for (const Shape *s : {&a, &b})
        for (Point axis : {Point(s->cos, s->sin, 0), Point(-s->sin, s->cos, 0)})
        {
            if (axis.dot(b.centre - a.centre) < 0)
                axis = -axis;
            if (const double along = gapAlong(a, b, axis); along > best.gap)
                best = {along, axis};
        }
    return best;
}

/// The shortest way from a's footprint to b's, where they do not overlap: it ends at a corner.
Point betweenFootprints(const Shape &a, const Shape &b)
{
    Point best = Point::Constant(std::numeric_limits<double>::infinity());
    const auto consider = [&best](const Shape &box, const Shape &cornered, double sign)
    {
        for (const double x : {-cornered.half.x(), cornered.half.x()})
            for (const double y : {-cornered.half.y(), cornered.half.y()})
            {
                Point offset = sign * offsetFromBox(box, cornered.centre + toWorld(cornered, {x, y, 0}));
                offset.z() = 0;
                if (offset.squaredNorm() < best.squaredNorm())
                    best = offset;
            }
    };
    consider(a, b, 1);
    consider(b, a, -1);
    return best;
}

Point betweenBoxes(const Shape &a, const Shape &b)
{
    if (b.isBall())
        return offsetFromBox(a, b.centre);
    if (a.isBall())
        return -offsetFromBox(b, a.centre);
    Point offset = acrossSides(a, b).gap + a.radius + b.radius > 0 ? betweenFootprints(a, b) : Point::Zero();
    const double rise = b.centre.z() - a.centre.z();
    offset.z() = std::copysign(std::max(0.0, std::abs(rise) - a.half.z() - b.half.z()), rise);
    return offset;
}

Separation separate(const Shape &a, const Shape &b)
{
    const Point offset = betweenBoxes(a, b);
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

/// Two shapes at one instant of a step.
struct Instant
{
    double fraction;
    const Shape &a, &b;
    Separation separation;
};

/// Each point of either shape stays within its sag of a chord, and along one axis the gap between two chords changes
/// linearly. So an axis that parts both ends by the sags parts everything between.
bool apartBetween(const Sweep &a, const Sweep &b, const Instant &first, const Instant &last, double least)
{
    constexpr double SHORTEST = 1.0 / (1 << 12);
    const double span = last.fraction - first.fraction, needed = least + (a.sag + b.sag) * span * span;
    const auto parts = [&](const Point &axis)
    { return gapAlong(first.a, first.b, axis) >= needed && gapAlong(last.a, last.b, axis) >= needed; };
    if (parts(first.separation.axis) || parts(last.separation.axis))
        return true;
    if (span <= SHORTEST)
        return false;
    const double fraction = first.fraction + span / 2;
    const Shape middleA = a.at ? a.at(fraction) : a.from, middleB = b.at ? b.at(fraction) : b.from;
    const Instant middle{fraction, middleA, middleB, separate(middleA, middleB)};
    return middle.separation.gap >= least && apartBetween(a, b, first, middle, least) &&
           apartBetween(a, b, middle, last, least);
}
}  // namespace

double gap(const Shape &a, const Shape &b)
{
    return separate(a, b).gap;
}

bool areApart(const Shape &a, const Shape &b, double clearance)
{
    const double least = clearance - TOUCH;
    return (!a.isBall() && !b.isBall() && acrossSides(a, b).gap >= least) || gap(a, b) >= least;
}

bool stayApart(const Sweep &a, const Sweep &b, double clearance)
{
    const double least = clearance - TOUCH, needed = least + a.sag + b.sag;
    const Instant last{1, a.to, b.to, separate(a.to, b.to)};
    if (!(last.separation.gap >= least))
        return false;
    if (last.separation.gap >= needed && gapAlong(a.from, b.from, last.separation.axis) >= needed)
        return true;
    const Instant first{0, a.from, b.from, separate(a.from, b.from)};
    return first.separation.gap >= least && apartBetween(a, b, first, last, least);
}
}  // namespace kite
