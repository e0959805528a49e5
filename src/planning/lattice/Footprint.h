#pragma once

#include "lattice/Grid.h"
#include "team/Timeline.h"

namespace kite
{
/// For each pixel of a tile: by how many steps a body reaches it later than the tile, and leaves it
/// sooner. With these, robots can follow and cross much more closely.
struct PixelTimes
{
    using Steps = std::array<std::uint8_t, 64>;
    /// For a pixel that it does not cover. No other is above this.
    static constexpr std::uint8_t MOST = 127;

    /// By how many steps one body may enter a tile before another has left it.
    static int overlap(const PixelTimes *entering, const PixelTimes *leaving)
    {
        if (!entering || !leaving)
            return 0;
        std::uint8_t least = MOST;
        for (std::size_t pixel = 0; pixel < entering->later.size(); ++pixel)
            least = std::min(least, static_cast<std::uint8_t>(entering->later[pixel] + leaving->sooner[pixel]));
        return least;
    }

    Steps later, sooner;
};

/// What a body covers of one *tile*, and from which step to which. A tile is as large as the cell of a place, and has
/// 8 by 8 pixels, each a bit of the mask. In space it is a slice of such a cell, a quarter of a lane thick.
struct Patch
{
    std::uint64_t tile, mask;
    int first, last;
    /// They are known for manoeuvres.
    std::shared_ptr<const PixelTimes> times = nullptr;
};
using Footprint = std::vector<Patch>;

/// The `last` of a patch that is never left.
constexpr int ALWAYS = 1 << 30;

inline int slicesPerPlace(const Grid &grid)
{
    return grid.span == 1 ? 4 : grid.span == 2 ? 2 : 1;
}

/// What to add to the tiles of a footprint to move it by some places.
inline std::uint64_t tileShift(const Grid &grid, const Cell &cell)
{
    return keyOf({cell.x(), cell.y(), cell.z() * slicesPerPlace(grid)});
}

/// All pixels that a track's body, grown by `padding`, meets during some of its steps. It stays at its end for as long
/// as those last.
Footprint footprintOf(const Grid &grid, const Track &track, double padding, Interval steps, bool timesPixels = false);
/// Of a ball. That of a point is one pixel.
Footprint footprintOf(const Grid &grid, const Point &position, double radius = 0);
}  // namespace kite
