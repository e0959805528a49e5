#pragma once

#include <kite/geometry/OccupancyMap.h>

#include <Eigen/Geometry>

namespace kite::view
{
/// A part of a map, as a browser shows it.
struct MapImage
{
    /// A PNG as a data URL. Free cells are clear.
    std::string url;
    /// What it covers, and a pixel's side, in metres.
    Point min, max;
    double pixel;
    /// What its shades mean.
    std::string key;
};

/// The cells that meet a region. In a very large map a pixel stands for a square of cells, and shows any wall in it.
MapImage imageOf(const OccupancyMap &map, const Eigen::AlignedBox3d &region);

/// The workspace, less any wide margin of unknown cells, which no robot can enter.
Eigen::AlignedBox3d chartedPart(const OccupancyMap &map, const Eigen::AlignedBox3d &workspace);
}  // namespace kite::view
