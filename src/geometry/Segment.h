#pragma once

#include <kite/team/Shape.h>

#include <algorithm>

namespace kite
{
/// A straight piece of a route.
struct Segment
{
    Segment(const Point &from, const Point &to)
      : from(from), length((to - from).norm()), direction(length > 0 ? Point((to - from) / length) : Point::UnitX())
    {
    }

    Point at(double along) const { return from + along * direction; }
    Point to() const { return at(length); }
    /// How far along its line a point lies, which may be beyond either end.
    double along(const Point &point) const { return direction.dot(point - from); }
    double squaredDistance(const Point &point) const
    {
        return (point - at(std::clamp(along(point), 0.0, length))).squaredNorm();
    }

    /// The stretch of this segment that is within `radius` of a point. It is empty if the first exceeds the second.
    std::pair<double, double> within(const Point &point, double radius) const
    {
        const double middle = along(point), squared = radius * radius - (point - from).squaredNorm() + middle * middle;
        // Where its line misses the ball, this is negative, which leaves the stretch empty without a branch.
        const double half = std::copysign(std::sqrt(std::abs(squared)), squared);
        const Eigen::Array2d ends = Eigen::Array2d(half - middle, middle + half).min(Eigen::Array2d(0, length));
        return {-ends[0], ends[1]};
    }

    /// How far along this segment one first comes within `radius` of the other; infinite if one never does.
    double firstWithin(const Segment &other, double radius) const
    {
        double first = INFINITY;
        for (const Point &end : {other.from, other.to()})
            if (const auto [enter, leave] = within(end, radius); enter <= leave)
                first = std::min(first, enter);
        // Between its ends, the other is a cylinder.
        const auto across = [&other](const Point &v) -> Point { return v - v.dot(other.direction) * other.direction; };
        const Point offset = across(from - other.from), drift = across(direction);
        const double a = drift.squaredNorm(), b = offset.dot(drift), c = offset.squaredNorm() - radius * radius;
        if (c > 0 && (b >= 0 || b * b <= a * c))
            return first;
        const double enter = c > 0 ? c / (std::sqrt(b * b - a * c) - b) : 0, beside = other.along(at(enter));
        return enter <= length && beside >= 0 && beside <= other.length ? std::min(first, enter) : first;
    }

    Point from;
    double length;
    Point direction;
};
}  // namespace kite
