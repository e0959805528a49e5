#pragma once

#include <kite/scene/MapFile.h>

namespace kite
{
/// A map, and the yaw that its file gave its origin. Only messages use that: the cells always lie along the axes.
struct MapWithYaw
{
    OccupancyMapPtr map;
    double ignoredYaw = 0;
};

/// As readMap.
MapWithYaw readMapWithYaw(const std::filesystem::path &path, const MapOptions &options, Warnings *warnings);
}  // namespace kite
