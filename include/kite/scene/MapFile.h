#pragma once

/// @file
/// Reading ROS maps and MovingAI maps.

#include <kite/scene/SceneFile.h>

namespace kite
{
/// How a map file is read.
struct MapOptions
{
    /// Whether robots may enter unknown cells.
    bool unknownIsFree = false;
    /// The side of a MovingAI map's cells, in metres. A ROS map states its own.
    double cellSize = 1;
};

/// Whether the name ends in `.map`.
KITE_EXPORT bool isMovingAiMap(const std::filesystem::path &path);

/// Reads a MovingAI map, or else the YAML of a ROS map and the Netpbm, PNG or BMP image that it names. Throws Error
/// with the file and the cause.
KITE_EXPORT OccupancyMapPtr readMap(const std::filesystem::path &path, const MapOptions &options = {},
                                    Warnings *warnings = nullptr);

/// Like readMap, but from the bytes of a file. `name` is that file's path: it tells the format, and the folder of any
/// image.
KITE_EXPORT OccupancyMapPtr parseMap(std::string bytes, const std::string &name, const MapOptions &options = {},
                                     Warnings *warnings = nullptr);
}  // namespace kite
