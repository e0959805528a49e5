#include "geometry/ObstacleGrid.h"

#include <numeric>

namespace kite
{
namespace
{
/// A level's budgets: so many for each obstacle, and for 16 more.
constexpr double CELLS_EACH = 16, ENTRIES_EACH = 32;
/// A cell with more obstacles is divided, to this depth and while all levels together keep within their budget.
constexpr std::uint32_t CROWDED = 16;
constexpr unsigned MAX_DEPTH = 4;
constexpr std::size_t TOTAL_EACH = 256;
/// Of a unit square, rounded up.
constexpr double HALF_DIAGONAL = 0.71;

template <class Block, class Visit>
void forEachCell(const Block &block, const Visit &visit)
{
    for (int z = block[2][0]; z <= block[2][1]; ++z)
        for (int y = block[1][0]; y <= block[1][1]; ++y)
            for (int x = block[0][0]; x <= block[0][1]; ++x)
                visit(x, y, z);
}
}  // namespace

ObstacleGrid::ObstacleGrid(const std::vector<Shape> &obstacles, const Point &min, const Point &max, double margin)
  : margin_(margin)
{
    for (std::uint32_t source = 0; source < obstacles.size(); ++source)
        for (const Shape &piece : obstacles[source].convexPieces())
        {
            obstacles_.push_back(piece);
            sources_.push_back(source);
        }
    std::vector<std::uint32_t> all(obstacles_.size());
    std::iota(all.begin(), all.end(), 0);
    root_ = build(all, min, max, 0);
}

ObstacleGrid::Block ObstacleGrid::blockOf(const Level &level, std::uint32_t obstacle) const
{
    const Shape &shape = obstacles_[obstacle];
    const Point half = uprightHalf(shape);
    Block block;
    for (int axis = 0; axis < 3; ++axis)
    {
        const double extent = half[axis] + shape.radius + margin_;
        block[axis] = {level.along(axis, shape.centre[axis] - extent), level.along(axis, shape.centre[axis] + extent)};
    }
    return block;
}

template <class Visit>
void ObstacleGrid::forEachCellNear(const Level &level, std::uint32_t obstacle, const Visit &visit) const
{
    const Shape &shape = obstacles_[obstacle];
    const auto isNear = [&](int x, int y)
    {
        if ((shape.sin == 0 && !shape.outline) || x == 0 || y == 0 || x == level.counts[0] - 1 ||
            y == level.counts[1] - 1)
            return true;
        Point middle = level.origin + Point(x + 0.5, y + 0.5, 0) / level.cellsPerMetre;
        middle.z() = shape.centre.z();
        return gap(Shape::ball(middle, HALF_DIAGONAL / level.cellsPerMetre), shape) <= margin_;
    };
    forEachCell(blockOf(level, obstacle),
                [&](int x, int y, int z)
                {
                    if (isNear(x, y))
                        visit(level.cellAt(x, y, z));
                });
}

/// The finest cells that the budgets allow, down to half the margin.
ObstacleGrid::Level ObstacleGrid::layOut(const std::vector<std::uint32_t> &members, const Point &min,
                                         const Point &max) const
{
    Level level;
    level.origin = min;
    level.firstCell = static_cast<std::uint32_t>(cells_.size());
    if (members.empty())
        return level;
    const double share = static_cast<double>(members.size()) + 16;
    for (double side = std::max({margin_ / 2, (max - min).maxCoeff() / (CELLS_EACH * share), 1e-6});; side *= 1.25)
    {
        level.cellsPerMetre = 1 / side;
        level.lastCell = ((max - min) * level.cellsPerMetre).array().floor().max(0);
        if ((level.lastCell.array() + 1).prod() > CELLS_EACH * share)
            continue;
        double entries = 0;
        for (const std::uint32_t member : members)
        {
            const auto [x, y, z] = blockOf(level, member);
            entries += (x[1] - x[0] + 1) * (y[1] - y[0] + 1) * (z[1] - z[0] + 1);
        }
        if (entries <= ENTRIES_EACH * share)
            break;
    }
    for (int axis = 0; axis < 3; ++axis)
        level.counts[axis] = static_cast<int>(level.lastCell[axis]) + 1;
    return level;
}

ObstacleGrid::Level ObstacleGrid::build(const std::vector<std::uint32_t> &members, const Point &min, const Point &max,
                                        unsigned depth)
{
    Level level = layOut(members, min, max);
    const auto [columns, rows, layers] = level.counts;
    cells_.resize(cells_.size() + columns * rows * layers, {0, 0});

    // A counting sort of the members by cell.
    for (const std::uint32_t member : members)
        forEachCellNear(level, member, [&](std::uint32_t cell) { ++cells_[cell].last; });
    auto end = static_cast<std::uint32_t>(entries_.size());
    std::uint32_t fullest = 0;
    for (auto cell = cells_.begin() + level.firstCell; cell != cells_.end(); ++cell)
    {
        const std::uint32_t count = cell->last;
        *cell = {end, end};
        end += count;
        fullest = std::max(fullest, count);
    }
    entries_.resize(end);
    for (const std::uint32_t member : members)
        forEachCellNear(level, member, [&](std::uint32_t cell) { entries_[cells_[cell].last++] = member; });

    if (fullest <= CROWDED || depth == MAX_DEPTH || level.cellsPerMetre * margin_ > 0.5)
        return level;
    const double side = 1 / level.cellsPerMetre;
    const auto divide = [&](int x, int y, int z)
    {
        const Cell cell = cells_[level.cellAt(x, y, z)];
        if (cell.last - cell.first <= CROWDED || entries_.size() + cells_.size() > TOTAL_EACH * obstacles_.size())
            return;
        const Point corner = min + side * Point(x, y, z);
        const Level finer = build({entries_.begin() + cell.first, entries_.begin() + cell.last}, corner,
                                  max.cwiseMin(corner + Point::Constant(side)), depth + 1);
        cells_[level.cellAt(x, y, z)] = {static_cast<std::uint32_t>(finer_.size()), FINER};
        finer_.push_back(finer);
    };
    forEachCell(Block{{{0, columns - 1}, {0, rows - 1}, {0, layers - 1}}}, divide);
    return level;
}
}  // namespace kite
