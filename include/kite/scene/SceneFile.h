#pragma once

#include <kite/scene/Scene.h>

#include <filesystem>
#include <string_view>

namespace kite
{
/// What a reader passed over, each with its file and line.
using Warnings = std::vector<std::string>;

/// Reads a scene and keeps its first `robots`, or all of them for 0. `goalRadius` is for robots that state none. Throws
/// Error, with the file, the line and the cause, for bad input and for a scene that plainly has no solution.
KITE_EXPORT Scene readScene(const std::filesystem::path &path, unsigned robots = 0, Warnings *warnings = nullptr,
                            std::optional<double> goalRadius = std::nullopt);

/// readScene for a file's content. `name` stands for the file in messages, and a map is sought from its folder.
/// `map` serves a scene that names none.
KITE_EXPORT Scene parseScene(std::string_view bytes, const std::string &name = "scene", unsigned robots = 0,
                             Warnings *warnings = nullptr, std::optional<double> goalRadius = std::nullopt,
                             OccupancyMapPtr map = nullptr);

/// The text of a scene file, from which parseScene gives the same scene. Throws Error for a map that has no file.
KITE_EXPORT std::string toYaml(const Scene &scene);
}  // namespace kite
