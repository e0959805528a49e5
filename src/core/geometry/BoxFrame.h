#pragma once

#include <kite/team/Shape.h>

/// Quick tests of a point against a shape's box, worked in that box's own frame.
namespace kite
{
/// A vector of the workspace along a shape's axes, and back.
inline Point toLocal(const Shape &s, const Point &v)
{
    return {s.cos * v.x() + s.sin * v.y(), s.cos * v.y() - s.sin * v.x(), v.z()};
}
inline Point toWorld(const Shape &s, const Point &v)
{
    return {s.cos * v.x() - s.sin * v.y(), s.sin * v.x() + s.cos * v.y(), v.z()};
}

/// A place in a shape's frame, but for a half turn, which leaves a box as it is.
inline Point inBoxFrame(const Shape &shape, const Point &point)
{
    return shape.sin == 0 ? Point(point - shape.centre) : toLocal(shape, point - shape.centre);
}

/// Half the sides of the box along the axes that holds a shape's own box.
inline Point uprightHalf(const Shape &shape)
{
    const double cos = std::abs(shape.cos), sin = std::abs(shape.sin);
    const Point &half = shape.half;
    return {cos * half.x() + sin * half.y(), sin * half.x() + cos * half.y(), half.z()};
}

/// Whether a point is less than `distance` from a shape or, for a polygon, from the box that holds it.
[[gnu::always_inline]] inline bool isWithin(const Point &point, const Shape &shape, double distance)
{
    const double reach = distance + shape.radius;
    return (inBoxFrame(shape, point).cwiseAbs() - shape.half).cwiseMax(0).squaredNorm() < reach * reach;
}

enum class Verdict
{
    Apart,
    TooClose,
    Unsure
};

/// The first look of stayApart, without a root or a division: whether a point that moves within `sag` of the chord
/// from `from` to `to` stays `least` from the box of `half` about the origin.
template <class Vector>
Verdict judgeChord(const Vector &from, const Vector &to, double sag, const Vector &half, double least)
{
    const Vector nearest = to.cwiseMax(-half).cwiseMin(half), offset = to - nearest;
    const double square = offset.squaredNorm();
    if (least > 0 && square < least * least)
        return Verdict::TooClose;
    // Both ends' distances along the offset, times its length.
    const double along = std::min(square, offset.dot(from - nearest)), needed = least + sag;
    return along > 1e-18 && along * along >= needed * needed * square ? Verdict::Apart : Verdict::Unsure;
}
}  // namespace kite
