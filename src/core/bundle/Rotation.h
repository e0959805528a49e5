#pragma once

#include <cmath>

namespace kite
{
inline void rotate(double &x, double &y, double cos, double sin)
{
    const double turnedX = cos * x - sin * y;
    y = sin * x + cos * y;
    x = turnedX;
}

/// Turns the quaternion x, y, z, w about the world's z axis.
inline void yaw(double *q, double angle)
{
    const double cos = std::cos(angle / 2), sin = std::sin(angle / 2);
    rotate(q[0], q[1], cos, sin);
    rotate(q[3], q[2], cos, sin);
}

/// The angle that, yawed back, leaves the quaternion with z = 0 and w >= 0.
inline double yawOf(const double *q)
{
    return 2 * std::atan2(q[2], q[3]);
}
}  // namespace kite
