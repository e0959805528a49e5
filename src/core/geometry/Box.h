#pragma once

#include <kite/team/Shape.h>

#include <Eigen/Geometry>

namespace kite
{
using Box = Eigen::AlignedBox3d;

inline Box boxAround(const Point &a, const Point &b, double margin)
{
    return {a.cwiseMin(b).array() - margin, a.cwiseMax(b).array() + margin};
}
}  // namespace kite
