#pragma once

#include <cstddef>

namespace kite
{
// What a scene or plan file may hold. The limits of YAML itself are in YamlTree.cpp.
constexpr std::size_t MAX_SCENE_BYTES = 32 << 20, MAX_PLAN_BYTES = std::size_t{2} << 30;
constexpr std::size_t MAX_ROBOTS = 20'000, MAX_OBSTACLES = 100'000, MAX_STOPS = 10'000, MAX_STATIONS = 100'000;
/// In metres: a side of the workspace, and any coordinate or length.
constexpr double MAX_EXTENT = 1e5, MAX_COORDINATE = 1e7;
/// Of a robot: a size, a clearance, or a limit on a speed or a control.
constexpr double MAX_MAGNITUDE = 1e4;
constexpr double MIN_WHEELBASE = 1e-3, MIN_RESOLUTION = 1e-4;
/// In seconds.
constexpr double MAX_DELAY = 600, MAX_WAIT = 86'400;
constexpr std::size_t MAX_NAME_BYTES = 100;
/// The largest map, in colour or as text.
constexpr std::size_t MAX_IMAGE_BYTES = std::size_t{4} << 30;
}  // namespace kite
