#include <kite/team/Body.h>

namespace kite
{
namespace
{
void checkCount(std::size_t count)
{
    if (count == 0 || count > Body::MAX_PARTS)
        throw Error("A body needs from 1 to ", Body::MAX_PARTS, " parts, not ", count);
}

/// How far a shape extends from the origin.
double farthestOf(const Shape &part)
{
    if (part.centre.isZero(0) && !part.outline)
        return part.reach();
    double level = part.isBall() ? part.centre.head<2>().norm() : 0;
    for (const Point2 &corner : part.corners())
        level = std::max(level, corner.norm());
    return std::hypot(level, std::abs(part.centre.z()) + part.half.z()) + part.radius;
}
}  // namespace

Body Body::disc(double radius)
{
    return rigid({Shape::ball(Point::Zero(), radius)});
}

Body Body::box(double length, double width, double height)
{
    return rigid({Shape::box(Point::Zero(), {length, width, height})});
}

Body Body::footprint(const std::vector<Point2> &corners)
{
    return rigid({Shape::polygon(corners)});
}

Body Body::rigid(std::vector<Shape> parts)
{
    checkCount(parts.size());
    double reach = 0;
    for (const Shape &part : parts)
    {
        if (!(part.half.minCoeff() >= 0 && part.radius >= 0 && std::isfinite(part.centre.norm() + part.reach())))
            throw Error("The sizes of a body must be finite and not negative");
        reach = std::max(reach, farthestOf(part));
    }
    return {std::move(parts), {}, reach};
}

Body Body::placedBy(Placer place, unsigned count, double reach)
{
    checkCount(count);
    if (!place || !(reach >= 0 && std::isfinite(reach)))
        throw Error("A placed body needs a function, and a reach that is finite and not negative");
    return {std::vector<Shape>(count), std::move(place), reach};
}
}  // namespace kite
