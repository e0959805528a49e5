#pragma once

#include "geometry/ObstacleGrid.h"

#include <kite/geometry/OccupancyMap.h>

namespace kite
{
/// How far a part of a robot at `position` is inside the clearance of the obstacles and the map, if it is.
inline double intrusionOf(const Shape &part, const Point &position, const ObstacleGrid &obstacles,
                          const OccupancyMap *map, double clearance)
{
    constexpr unsigned HALVINGS = 16;
    double kept = clearance;
    for (const std::uint32_t number : obstacles.near(position))
        kept = std::min(kept, gap(part, obstacles[number]));
    if (!map || kept <= 0 || !map->findContact(part, kept))
        return clearance - kept;
    double low = 0;
    for (unsigned halving = 0; halving < HALVINGS; ++halving)
        (map->findContact(part, (low + kept) / 2) ? kept : low) = (low + kept) / 2;
    return clearance - low;
}
}  // namespace kite
