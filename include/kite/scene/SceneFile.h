#pragma once

/// @file
/// Reading and writing scene files.

#include <kite/scene/Scene.h>

#include <filesystem>
#include <string_view>

namespace kite
{
/// A reader's warnings, each with its file and line.
using Warnings = std::vector<std::string>;

/// Reads a scene and keeps its first `robots`, or all of them for 0. `goalRadius` is for robots that state none. Throws
/// Error, with the file, the line and the cause, for bad input and for a scene that plainly has no solution.
KITE_EXPORT Scene readScene(const std::filesystem::path &path, unsigned robots = 0, Warnings *warnings = nullptr,
                            std::optional<double> goalRadius = std::nullopt);

/// Like readScene, but from the bytes of a file. `name` is that file's path, for messages and to find a map. If the
/// scene names no map, `map` is used.
KITE_EXPORT Scene parseScene(std::string_view bytes, const std::string &name = "scene", unsigned robots = 0,
                             Warnings *warnings = nullptr, std::optional<double> goalRadius = std::nullopt,
                             OccupancyMapPtr map = nullptr);

/// The text of a scene file, from which parseScene gives the same scene. Throws Error for a map that has no file,
/// and for a model whose step is not that of its type.
KITE_EXPORT std::string toYaml(const Scene &scene);
}  // namespace kite
