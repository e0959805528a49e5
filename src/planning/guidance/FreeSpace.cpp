#include "guidance/FreeSpace.h"

#include <kite/support/Angle.h>

#include <algorithm>

namespace kite
{
namespace
{
/// Small workspaces get fine cells; large ones get cells of about the robot's size, as far as memory allows.
double spacingFor(const Member &robot, const Point &extent, unsigned level)
{
    constexpr double USUAL_CELLS = 1000, USUAL_CELLS_3D = 3000, MOST_CELLS = 1 << 19;
    const auto axes = static_cast<int>(robot.pose->position.size());
    double volume = 1;
    for (int axis = 0; axis < axes; ++axis)
        volume *= std::max(extent[axis], extent.maxCoeff() / 1000);
    const auto spacingOf = [&](double cells) { return std::pow(volume / cells, 1.0 / axes); };
    const double wanted = std::min(spacingOf(axes == 3 ? USUAL_CELLS_3D : USUAL_CELLS), cellSizeFor(robot));
    return std::max({std::ldexp(wanted, -static_cast<int>(level)), spacingOf(MOST_CELLS * (1 + level)), 1e-9});
}

/// The start's attitude, as that one is valid somewhere, and for a body that is not round the same turned.
std::vector<std::vector<double>> attitudesOf(const Member &robot)
{
    std::vector<std::vector<double>> attitudes{robot.start};
    const StateLayout &layout = *robot.states;
    if (!robot.pose->heading || (robot.body.isBall() && robot.body.reach > 0))
        return attitudes;
    const unsigned heading = *robot.pose->heading;
    for (const double eighths : {0, 2, 1, 3, -4, -2})
    {
        std::vector<double> &turned = attitudes.emplace_back(robot.start);
        for (unsigned i = 0; i < layout.size(); ++i)
            if (i == heading || layout[i].kind == Coordinate::Kind::Angle)
                turned[i] = eighths * PI / 4;
    }
    return attitudes;
}

/// No wall keeps the robot's position out of a thinner slab than this.
double thicknessOf(const Member &robot)
{
    double thickness = std::max(robot.body.place ? robot.body.reach / 2 : 0, robot.stride);
    for (const Shape &part : robot.body.parts)
        thickness = std::max(thickness, 2 * (std::min(part.half.x(), part.half.y()) + part.radius));
    return thickness;
}
}  // namespace

Box workspaceOf(const Member &robot)
{
    Box workspace(Point::Zero());
    for (unsigned axis = 0; axis < robot.pose->position.size(); ++axis)
    {
        workspace.min()[axis] = (*robot.states)[robot.pose->position[axis]].low;
        workspace.max()[axis] = (*robot.states)[robot.pose->position[axis]].high;
    }
    return workspace;
}

double cellSizeFor(const Member &robot)
{
    return std::max(2 * robot.body.reach, 6 * robot.stride) * (robot.pose->position.size() == 3 ? 2 : 1);
}

FreeSpace::FreeSpace(const Member &robot, const Box &window, unsigned level)
  : robot_(robot), attitudes_(attitudesOf(robot))
{
    const std::vector<unsigned> &axes = robot.pose->position;
    const Point extent = window.sizes();
    origin_ = window.min();
    spacing_ = spacingFor(robot, extent, level);
    Cell stride = 1;
    around_ = {{0, Point::Zero()}};
    for (unsigned axis = 0; axis < 3; ++axis)
    {
        if (axis >= axes.size())
        {
            origin_[axis] = -0.5;
            continue;
        }
        const double inner = std::max(std::round(extent[axis] / spacing_), 1.0);
        cellSize_[axis] = std::max(extent[axis] / inner, 1e-12);
        origin_[axis] -= cellSize_[axis];
        rim_[axis] = 1;
        counts_[axis] = static_cast<int>(inner) + 2;
        const Point side = cellSize_[axis] * Point::Unit(axis);
        sides_.insert(sides_.end(), {{stride, side}, {-stride, -side}});
        for (const auto &[offset, way] : std::vector(around_))
            around_.insert(around_.end(), {{offset + stride, way + side}, {offset - stride, way - side}});
        stride *= static_cast<Cell>(counts_[axis]);
    }
    constexpr double MOST_PROBES_EACH_WAY = 12;
    const double eachWay = spacing_ > cellSizeFor(robot)
                               ? std::min(std::ceil(spacing_ / thicknessOf(robot) / 2), MOST_PROBES_EACH_WAY)
                               : 0;
    for (unsigned axis = 0; axis < axes.size(); ++axis)
        for (int probe = 1; probe <= eachWay; ++probe)
            for (const double sign : {-1, 1})
                probes_.emplace_back(sign * probe / (2 * eachWay + 1) * cellSize_[axis] * Point::Unit(axis));
    mayLeak_ = eachWay == 0 && spacing_ > thicknessOf(robot);
    // A gap may be narrower than the finest cell. Shifts thin a wall by a cell, which must leave one.
    constexpr int SHIFTS = 8;
    for (unsigned axis = 0; axis < axes.size() && level >= LEVELS - 1 && 2 * spacing_ <= thicknessOf(robot); ++axis)
        for (int shift = 1 - SHIFTS / 2; shift <= SHIFTS / 2; ++shift)
            if (shift != 0)
                shifts_.emplace_back(cellSize_[axis] * shift / SHIFTS * Point::Unit(axis));
    cellsPerMetre_ = cellSize_.cwiseInverse();
    cells_ = std::vector<std::atomic<Known>>(stride);
}

FreeSpace::Cell FreeSpace::cellAt(const Point &position) const
{
    const Eigen::Array3d cells = (position - origin_).cwiseProduct(cellsPerMetre_);
    const Eigen::Array3i index = cells.min((counts_ - rim_ - 1).cast<double>()).max(rim_.cast<double>()).cast<int>();
    return static_cast<Cell>(index.x() + counts_.x() * (index.y() + counts_.y() * index.z()));
}

Point FreeSpace::centre(Cell cell) const
{
    const auto width = static_cast<Cell>(counts_.x()), depth = static_cast<Cell>(counts_.y());
    const Cell row = cell / width, layer = row / depth;
    return origin_ + cellSize_.cwiseProduct(Point(cell - row * width + 0.5, row - layer * depth + 0.5, layer + 0.5));
}

bool FreeSpace::probe(Cell cell, ob::State *scratch) const
{
    thread_local std::vector<double> state;
    const Point middle = centre(cell);
    Point position;
    const auto fits = [&](const std::vector<double> &attitude)
    {
        state = attitude;
        for (unsigned axis = 0; axis < robot_.pose->position.size(); ++axis)
            state[robot_.pose->position[axis]] = position[axis];
        robot_.states->write(state.data(), scratch);
        return robot_.si->isValid(scratch);
    };
    const auto fitsAt = [&](const Point &offset)
    {
        position = middle + offset;
        return std::any_of(attitudes_.begin(), attitudes_.end(), fits);
    };
    const bool isFree = cellAt(middle) == cell && (std::all_of(probes_.begin(), probes_.end(), fitsAt) ||
                                                   std::any_of(shifts_.begin(), shifts_.end(), fitsAt));
    cells_[cell].store(isFree ? Known::Free : Known::Blocked, std::memory_order_relaxed);
    return isFree;
}

bool FreeSpace::sees(const Point &from, const Point &to, ob::State *scratch) const
{
    const auto inCells = [this](const Point &position) -> Eigen::Array3d
    { return (position - origin_).cwiseProduct(cellsPerMetre_).array().max(0.5).min(counts_.cast<double>() - 0.5); };
    Eigen::Array3d at = inCells(from);
    const Eigen::Array3d way = inCells(to) - at;
    const int samples = static_cast<int>(std::ceil(way.abs().maxCoeff() - 0.5));
    const Eigen::Array3d step = way / std::max(samples, 1);
    for (int sample = 1; sample < samples; ++sample)
    {
        at += step;
        const int cell = static_cast<int>(at.x()) +
                         counts_.x() * (static_cast<int>(at.y()) + counts_.y() * static_cast<int>(at.z()));
        if (!isFree(static_cast<Cell>(cell), scratch))
            return false;
    }
    return true;
}
}  // namespace kite
