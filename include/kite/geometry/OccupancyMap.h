#pragma once

/// @file
/// Floor plans made of square cells.

#include <kite/team/Shape.h>

#include <cstdint>
#include <memory>
#include <optional>

namespace kite
{
/// Where a map's cells lie, as in a nav_msgs/MapMetaData.
struct MapInfo
{
    unsigned width = 0;              ///< In cells.
    unsigned height = 0;             ///< In cells.
    double resolution = 1;           ///< A cell's side, in metres.
    Point2 origin = Point2::Zero();  ///< The lower left corner.
};

/// What a cell's value means.
struct CellRules
{
    /// The greatest percentage that is free.
    int freeUpTo = 25;
    /// The least percentage that is occupied. A value between the two, or a negative one, is unknown.
    int occupiedFrom = 65;
    /// Whether robots may enter unknown cells.
    bool unknownIsFree = false;
};

/// A floor plan of square cells. A blocked cell is a solid square, and nothing is blocked beyond the border. It takes
/// 1.25 bytes a cell. Immutable, so threads and robots can share one.
class KITE_EXPORT OccupancyMap
{
public:
    /// The most cells in a map: 25,000 x 25,000.
    static constexpr std::size_t MAX_CELLS = 625'000'000;
    /// The most cells along one side.
    static constexpr std::size_t MAX_SIDE = 1'000'000;

    /// What is known of a cell.
    enum class Occupancy
    {
        Free,      ///< At most CellRules::freeUpTo.
        Occupied,  ///< At least CellRules::occupiedFrom.
        Unknown    ///< Neither.
    };
    /// A cell's indices, counted from the origin.
    struct Cell
    {
        unsigned x;  ///< The column.
        unsigned y;  ///< The row.
    };

    /// Throws Error if a map cannot have this size.
    static void checkSize(std::uint64_t width, std::uint64_t height);

    /// `data` is that of a nav_msgs/OccupancyGrid: row after row from the origin, each value an occupancy in percent,
    /// or -1 for unknown. It is not kept. Throws Error if it does not fit `info`.
    OccupancyMap(const MapInfo &info, const std::vector<std::int8_t> &data, const CellRules &rules = {});

    /// The map's size and place.
    const MapInfo &info() const { return info_; }
    /// Whether robots may enter unknown cells.
    bool unknownIsFree() const { return unknownIsFree_; }
    /// The lower left corner, with z = 0.
    Point min() const { return {info_.origin.x(), info_.origin.y(), 0}; }
    /// The upper right corner, with z = 0.
    Point max() const { return min() + info_.resolution * Point(info_.width, info_.height, 0); }

    /// What is known of a cell.
    Occupancy at(Cell cell) const;
    /// Whether a cell is an obstacle.
    bool isBlocked(Cell cell) const { return blocked_[wordOf(cell)] >> (cell.x % 64) & 1; }
    /// Where a cell's centre lies.
    Point centreOf(Cell cell) const { return min() + info_.resolution * Point(cell.x + 0.5, cell.y + 0.5, 0); }

    /// A lower bound on the distance from a point to any blocked cell. Inside the map, and up to a distance of 127
    /// cells, it is within two cells of the true distance.
    double distanceBound(const Point &point) const
    {
        // A point outside is no nearer to any cell than the nearest point inside is.
        const Point2 at = inCells(point);
        const auto x = static_cast<std::int64_t>(std::min(lastCell_.x(), std::max(0.0, at.x())));
        const auto y = static_cast<std::int64_t>(std::min(lastCell_.y(), std::max(0.0, at.y())));
        return halfCells_[y * info_.width + x] * (info_.resolution / 2);
    }

    /// Finds a blocked cell that is nearer to the shape than `clearance`, seen from above.
    std::optional<Cell> findContact(const Shape &shape, double clearance = 0) const;
    /// The same for every instant of a step, as stayApart judges it.
    std::optional<Cell> findContact(const Sweep &sweep, double clearance = 0) const;
    /// Whether a point is less than `distance` from a blocked cell. With a negative distance: whether it is more than
    /// that deep inside blocked cells. It may say no when in doubt.
    bool isNear(const Point &point, double distance) const;
    /// Words for a message, such as "an unknown cell of the map at [1.5, 2]".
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
/// A shared map.
using OccupancyMapPtr = std::shared_ptr<const OccupancyMap>;
}  // namespace kite
