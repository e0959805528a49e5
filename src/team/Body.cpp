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
}  // namespace

Body Body::disc(double radius)
{
    return rigid({Shape::ball(Point::Zero(), radius)});
}

Body Body::box(double length, double width, double height)
{
    return rigid({Shape::box(Point::Zero(), {length, width, height})});
}

Body Body::rigid(std::vector<Shape> parts)
{
    checkCount(parts.size());
    double reach = 0;
    for (const Shape &part : parts)
    {
        if (!(part.half.minCoeff() >= 0 && part.radius >= 0 && std::isfinite(part.centre.norm() + part.reach())))
            throw Error("The sizes of a body must be finite and not negative");
        reach = std::max(reach, part.centre.norm() + part.reach());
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
