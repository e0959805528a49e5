#pragma once

#include <array>
#include <cstddef>

/// The colours of pages, pictures and reports.
namespace kite::view::colour
{
constexpr const char *INK = "#1e293b", *SOFT = "#64748b", *GRID = "#e8edf3", *BORDER = "#94a3b8";
constexpr const char *OBSTACLE = "#bfc9d6", *OBSTACLE_EDGE = "#7f8da3";
/// A map's cells: occupied, unknown and blocked, unknown and free.
constexpr const char *WALL = "#334155", *UNKNOWN = "#b4bfce", *UNKNOWN_FREE = "#f7f1de";
/// For faults alone, so no robot is this red.
constexpr const char *ALARM = "#dc2626";

constexpr std::array<const char *, 10> PALETTE{"#2563eb", "#f97316", "#0d9f6e", "#c026d3", "#0ea5c9",
                                               "#d9a400", "#7c3aed", "#f0558b", "#65a30d", "#9a5b34"};

constexpr const char *nth(std::size_t index)
{
    return PALETTE[index % PALETTE.size()];
}
}  // namespace kite::view::colour
