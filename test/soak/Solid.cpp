#include "soak/Solid.h"

#include <algorithm>

namespace kite::soak
{
namespace
{
using Ring = std::vector<Point2>;

/// How far a point is to the left of the line through a side; 0 for a side of no length.
double leftOf(const Point2 &from, const Point2 &to, const Point2 &point)
{
    const Point2 side = to - from, away = point - from;
    return side.isZero(0) ? 0 : (side.x() * away.y() - side.y() * away.x()) / side.norm();
}

/// From a point to a ring, and negative inside it, as a ray's crossings tell.
double signedDistance(const Ring &ring, const Point2 &point)
{
    double nearest = HUGE_VAL;
    bool isInside = false;
    for (std::size_t index = 0; index < ring.size(); ++index)
    {
        const Point2 &from = ring[index], &to = ring[(index + 1) % ring.size()], side = to - from;
        const double share = side.isZero(0) ? 0 : std::clamp((point - from).dot(side) / side.squaredNorm(), 0.0, 1.0);
        nearest = std::min(nearest, (point - from - share * side).norm());
        if ((from.y() > point.y()) != (to.y() > point.y()))
            isInside ^= point.x() - from.x() < side.x() * (point.y() - from.y()) / side.y();
    }
    return isInside ? -nearest : nearest;
}

/// The distance between two rings. Where they overlap: minus the depth of the deepest corner, middle of a side, or
/// crossing of two sides.
double distanceBetween(const Ring &a, const Ring &b)
{
    double least = HUGE_VAL;
    for (const auto &[one, other] : {std::pair(&a, &b), std::pair(&b, &a)})
        for (std::size_t index = 0; index < one->size(); ++index)
        {
            const Point2 &corner = (*one)[index], middle = (corner + (*one)[(index + 1) % one->size()]) / 2;
            least = std::min({least, signedDistance(*other, corner), signedDistance(*other, middle)});
        }
    for (std::size_t i = 0; i < a.size(); ++i)
        for (std::size_t j = 0; j < b.size(); ++j)
        {
            const Point2 &p = a[i], &q = a[(i + 1) % a.size()], &r = b[j], &s = b[(j + 1) % b.size()];
            const double offsets[] = {leftOf(p, q, r), leftOf(p, q, s), leftOf(r, s, p), leftOf(r, s, q)};
            if (offsets[0] * offsets[1] < 0 && offsets[2] * offsets[3] < 0)
                least = std::min(least, -Eigen::Array4d::Map(offsets).abs().minCoeff());
        }
    return least;
}
}  // namespace

Solid Solid::placed(const Ring &corners, const Point &position, double heading, double halfHeight, double radius)
{
    const double cos = std::cos(heading), sin = std::sin(heading);
    Solid solid{{},     position.z() - halfHeight, position.z() + halfHeight,
                radius, Point::Constant(HUGE_VAL), Point::Constant(-HUGE_VAL)};
    for (const Point2 &corner : corners)
    {
        const Point2 &at = solid.ring.emplace_back(position.x() + cos * corner.x() - sin * corner.y(),
                                                   position.y() + sin * corner.x() + cos * corner.y());
        solid.low = solid.low.cwiseMin(Point(at.x() - radius, at.y() - radius, solid.bottom - radius));
        solid.high = solid.high.cwiseMax(Point(at.x() + radius, at.y() + radius, solid.top + radius));
    }
    return solid;
}

Solid Solid::box(const Point &centre, const Point &half, double heading, double radius)
{
    const double x = half.x(), y = half.y();
    return placed(x == 0 && y == 0 ? Ring{{0, 0}} : Ring{{-x, -y}, {x, -y}, {x, y}, {-x, y}}, centre, heading, half.z(),
                  radius);
}

bool areNearer(const Solid &a, const Solid &b, double least)
{
    if ((a.low - b.high).cwiseMax(b.low - a.high).maxCoeff() > std::max(least, 0.0))
        return false;
    const double level = distanceBetween(a.ring, b.ring), rise = std::max(a.bottom - b.top, b.bottom - a.top);
    return (rise > 0 ? std::hypot(std::max(level, 0.0), rise) : level) - a.radius - b.radius < least;
}
}  // namespace kite::soak
