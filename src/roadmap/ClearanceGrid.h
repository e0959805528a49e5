#pragma once

#include "geometry/BucketGrid.h"
#include "roadmap/StaticProbe.h"
#include "support/ResumableLoops.h"

namespace kite
{
/// How far a robot's position can move from each cell of a box before the robot no longer fits.
class ClearanceGrid
{
public:
    using Cell = std::uint32_t;

    ClearanceGrid(unsigned axes, const Box &box, double side);
    /// Probes every cell. Call it until it returns true before any other use.
    bool build(StaticProbe &probe, ResumableLoops &loops);

    std::size_t size() const { return clearances_.size(); }
    double side() const { return side_; }
    Cell cellAt(const Point &position) const { return indexOf(coordinatesAt(position)); }
    Point centre(Cell cell) const { return origin_ + side_ * coordinatesOf(cell).cast<double>().matrix(); }
    /// To within half a cell, and 0 where it does not fit.
    double clearance(Cell cell) const { return clearances_[cell] * (side_ / UNITS); }
    /// The free cells with walls on opposite sides: those on the middle lines of aisles and doors.
    const std::vector<Cell> &medialAxis() const { return medialAxis_; }

    /// Whether the robot can drive along a line with `margin` to spare on each side. It asks the probe near walls.
    bool isClear(const Segment &line, double margin, StaticProbe &probe) const;
    /// Sets the flags of the cells within `radius` of a position.
    void stamp(const Point &position, double radius, std::vector<char> &flags) const;

private:
    static constexpr double UNITS = 8;  ///< Of clearance, in a cell.
    using Offset = std::array<std::int8_t, 3>;

    Eigen::Array3i coordinatesAt(const Point &position) const;
    Eigen::Array3i coordinatesOf(Cell cell) const;
    Cell indexOf(const Eigen::Array3i &at) const { return at.x() + counts_.x() * (at.y() + counts_.y() * at.z()); }
    void probeRow(int row, StaticProbe &probe);
    void sweepRow(int row, int sign);
    void measure(Cell cell);

    unsigned axes_;
    double side_;
    Point origin_;  ///< The centre of cell 0. A rim of blocked cells surrounds the box.
    Eigen::Array3i counts_;
    std::array<int, 3> strides_{};
    std::vector<Offset> toWall_;  ///< From each cell to the nearest blocked one, while building.
    std::vector<std::uint16_t> clearances_;
    std::vector<Cell> medialAxis_;
};
}  // namespace kite
