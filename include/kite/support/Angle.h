#pragma once

/// @file
/// Angles.

#include <cmath>

namespace kite
{
/// Half a turn, in radians.
constexpr double PI = 3.14159265358979323846;

/// The same angle in [-pi, pi), the range of OMPL's SO(2).
inline double wrapAngle(double angle)
{
    if (angle >= -PI && angle < PI)
        return angle;
    const double wrapped =
        std::abs(angle) < 3 * PI ? angle - std::copysign(2 * PI, angle) : std::remainder(angle, 2 * PI);
    return wrapped >= PI ? -PI : wrapped;
}
}  // namespace kite
