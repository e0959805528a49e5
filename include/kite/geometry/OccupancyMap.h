#pragma once

#include <kite/team/Shape.h>

#include <cstdint>
#include <memory>
#include <optional>

namespace kite
{
/// Where a map's cells lie, as in a nav_msgs/MapMetaData.
struct MapInfo
{
    unsigned width = 0, height = 0;  ///< In cells.
    double resolution = 1;           ///< A cell's side, in metres.
    Point2 origin = Point2::Zero();  ///< The lower left corner.
};

/// What a cell's value means.
struct CellRules
{
    /// In percent. A value between these two, or a negative one, is unknown.
    int freeUpTo = 25, occupiedFrom = 65;
    bool unknownIsFree = false;
};

/// A floor plan of square cells, of which the blocked ones are solid. Nothing is blocked beyond its border. A distance
/// map gives the quick answer, and near a wall the cells themselves give the exact one. It takes 1.25 bytes a cell.
/// Immutable, so threads and robots share one.
class KITE_EXPORT OccupancyMap
{
public:
    /// 25,000 x 25,000, in any shape with no side above MAX_SIDE.
    static constexpr std::size_t MAX_CELLS = 625'000'000, MAX_SIDE = 1'000'000;

    enum class Occupancy
    {
        Free,
        Occupied,
        Unknown
    };
    struct Cell
    {
        unsigned x, y;
    };

    /// Throws Error if a map cannot have this size.
    static void checkSize(std::uint64_t width, std::uint64_t height);

    /// `data` is that of a nav_msgs/OccupancyGrid: row after row from the origin, each value an occupancy in percent,
    /// or -1 for unknown. It is not kept. Throws Error if it does not fit `info`.
    OccupancyMap(const MapInfo &info, const std::vector<std::int8_t> &data, const CellRules &rules = {});

    const MapInfo &info() const { return info_; }
    bool unknownIsFree() const { return unknownIsFree_; }
    /// The map's corners, with z = 0.
    Point min() const { return {info_.origin.x(), info_.origin.y(), 0}; }
    Point max() const { return min() + info_.resolution * Point(info_.width, info_.height, 0); }

    Occupancy at(Cell cell) const;
    bool isBlocked(Cell cell) const { return blocked_[wordOf(cell)] >> (cell.x % 64) & 1; }
    Point centreOf(Cell cell) const { return min() + info_.resolution * Point(cell.x + 0.5, cell.y + 0.5, 0); }

    /// No blocked cell is nearer to the point than this. Within the map, and up to 127 cells, it falls short of the
    /// true distance by less than two cells.
    double distanceBound(const Point &point) const
    {
        // A point outside is no nearer to any cell than the nearest point inside is.
        const Point2 at = inCells(point);
        const auto x = static_cast<std::int64_t>(std::min(lastCell_.x(), std::max(0.0, at.x())));
        const auto y = static_cast<std::int64_t>(std::min(lastCell_.y(), std::max(0.0, at.y())));
        return halfCells_[y * info_.width + x] * (info_.resolution / 2);
    }

    /// A blocked cell that the shape, seen from above, is not apart from, as areApart judges it.
    std::optional<Cell> findContact(const Shape &shape, double clearance = 0) const;
    /// The same for every instant of a step, as stayApart judges it.
    std::optional<Cell> findContact(const Sweep &sweep, double clearance = 0) const;
    /// Whether a point is less than `distance` from a blocked cell or, for a negative one, more than that deep among
    /// them. It may say no when in doubt.
    bool isNear(const Point &point, double distance) const;
    /// "an unknown cell of the map at [1.5, 2]".
    std::string describe(Cell cell) const;

private:
    Point2 inCells(const Point &point) const { return (point.head<2>() - info_.origin) * cellsPerMetre_; }
    std::size_t wordOf(Cell cell) const { return cell.y * rowWords_ + cell.x / 64; }
    template <class Cover, class Touches>
    std::optional<Cell> findRun(const Cover &cover, unsigned rows, const Touches &touches) const;

    MapInfo info_;
    bool unknownIsFree_;
    double cellsPerMetre_;
    Point2 lastCell_;
    std::size_t rowWords_;
    /// A bit for each cell.
    std::vector<std::uint64_t> blocked_, unknown_;
    /// The gap from each cell to the nearest blocked one, in half cells and rounded down.
    std::vector<std::uint8_t> halfCells_;
};
using OccupancyMapPtr = std::shared_ptr<const OccupancyMap>;
}  // namespace kite
