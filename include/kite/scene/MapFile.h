#pragma once

#include <kite/scene/SceneFile.h>

namespace kite
{
struct MapOptions
{
    bool unknownIsFree = false;
    /// The side of a MovingAI map's cells, in metres. A ROS map states its own.
    double cellSize = 1;
};

/// Whether the name ends in `.map`.
KITE_EXPORT bool isMovingAiMap(const std::filesystem::path &path);

/// Reads a MovingAI map, or else the YAML of a ROS map and the PGM, PNG or BMP image that it names. Throws Error with
/// the file and the cause.
KITE_EXPORT OccupancyMapPtr readMap(const std::filesystem::path &path, const MapOptions &options = {},
                                    Warnings *warnings = nullptr);

/// readMap for a file's content. `name` stands for the file: it tells the format, and where an image is sought from.
KITE_EXPORT OccupancyMapPtr parseMap(std::string bytes, const std::string &name, const MapOptions &options = {},
                                     Warnings *warnings = nullptr);
}  // namespace kite
