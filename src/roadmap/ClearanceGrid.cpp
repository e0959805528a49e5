#include "roadmap/ClearanceGrid.h"

namespace kite
{
namespace
{
/// Clearances are measured up to this many cells.
constexpr std::int8_t FARTHEST = 100;
/// The cosine of the least angle between two walls, as seen from a cell of the medial axis. It leaves out the
/// branches that lead into the corners of rooms.
constexpr double OPPOSITE = -0.25;

template <class Offset>
int dot(const Offset &a, const Offset &b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
}  // namespace

ClearanceGrid::ClearanceGrid(unsigned axes, const Box &box, double side)
  : axes_(axes), side_(side), origin_(Point::Zero()), counts_(1, 1, 1)
{
    for (unsigned axis = 0, stride = 1; axis < axes_; stride *= counts_[axis++])
    {
        counts_[axis] = static_cast<int>(box.sizes()[axis] / side) + 3;
        origin_[axis] = box.center()[axis] - side * (counts_[axis] - 1) / 2;
        strides_[axis] = static_cast<int>(stride);
    }
    clearances_.resize(counts_.prod());
    toWall_.resize(size());
}

bool ClearanceGrid::build(StaticProbe &probe, ResumableLoops &loops)
{
    const int rows = counts_.y() * counts_.z();
    return loops.run(rows, [&](int row) { probeRow(row, probe); }) &&
           loops.run(
               rows, [&](int row) { sweepRow(row, 1); }, 16) &&
           loops.run(
               rows, [&](int row) { sweepRow(rows - 1 - row, -1); }, 16) &&
           loops.run(
               size(), [&](Cell cell) { measure(cell); }, 16384) &&
           loops.once([&] { toWall_ = std::vector<Offset>(); });
}

void ClearanceGrid::probeRow(int row, StaticProbe &probe)
{
    Eigen::Array3i at(1, row % counts_.y(), row / counts_.y());
    for (unsigned axis = 1; axis < axes_; ++axis)
        if (at[axis] == 0 || at[axis] == counts_[axis] - 1)
            return;
    for (; at.x() < counts_.x() - 1; ++at.x())
        if (probe.fits(origin_ + side_ * at.cast<double>().matrix()))
            toWall_[indexOf(at)] = {FARTHEST, 0, 0};
}

/// Danielsson's distance transform: each cell takes over a neighbour's nearest wall if that is nearer than its own.
void ClearanceGrid::sweepRow(int row, int sign)
{
    const auto relax = [&](int cell, unsigned axis, int from)
    {
        Offset &own = toWall_[cell];
        const int squared = dot(own, own);
        if (squared <= 1)
            return;
        const Offset &other = toWall_[cell + from * strides_[axis]];
        if (const int before = dot(other, other);
            before < FARTHEST * FARTHEST && before + 2 * from * other[axis] + 1 < squared)
        {
            own = other;
            own[axis] = static_cast<std::int8_t>(own[axis] + from);
        }
    };
    const int first = row * counts_.x(), end = first + counts_.x();
    for (unsigned axis = axes_; axis-- > 0;)
        for (int cell = first; cell < end; ++cell)
            relax(cell, axis, axis == 0 ? -1 : -sign);
    for (int cell = end - 1; cell >= first; --cell)
        relax(cell, 0, 1);
}

void ClearanceGrid::measure(Cell cell)
{
    const int squared = dot(toWall_[cell], toWall_[cell]);
    if (squared == 0)
        return;
    clearances_[cell] = static_cast<std::uint16_t>(UNITS * (std::sqrt(static_cast<float>(squared)) - 0.5));
    const auto isOpposite = [&](const Offset &other)
    {
        const int product = dot(toWall_[cell], other), otherSquared = dot(other, other);
        return product < 0 && otherSquared <= squared && product < OPPOSITE * std::sqrt(squared * otherSquared);
    };
    for (unsigned axis = 0; axis < axes_; ++axis)
    {
        const Offset &ahead = toWall_[cell + strides_[axis]], &behind = toWall_[cell - strides_[axis]];
        if (isOpposite(ahead) || isOpposite(behind) || dot(ahead, ahead) + dot(behind, behind) == 0)
            return medialAxis_.push_back(cell);
    }
}

Eigen::Array3i ClearanceGrid::coordinatesAt(const Point &position) const
{
    return ((position - origin_).array() * (1 / side_) + 0.5).max(0).min((counts_ - 1).cast<double>()).cast<int>();
}

Eigen::Array3i ClearanceGrid::coordinatesOf(Cell cell) const
{
    const int index = static_cast<int>(cell), row = index / counts_.x();
    return {index - row * counts_.x(), row % counts_.y(), row / counts_.y()};
}

bool ClearanceGrid::isClear(const Segment &line, double margin, StaticProbe &probe) const
{
    for (double along = std::min(side_, line.length / 2); along < line.length;)
    {
        // The true wall may lie up to a cell nearer than the centre of a blocked one, and the point is off its centre.
        const double free = clearance(cellAt(line.at(along))) - 1.25 * side_ - margin;
        if (free < 0 && !probe.fitsBeside(line, along, margin))
            return false;
        along += std::max(free, 0.75 * side_);
    }
    return true;
}

void ClearanceGrid::stamp(const Point &position, double radius, std::vector<char> &flags) const
{
    const Eigen::Array3i low = coordinatesAt(position.array() - radius),
                         high = coordinatesAt(position.array() + radius);
    const Point middle = (position - origin_) / side_;
    for (int z = low.z(); z <= high.z(); ++z)
        for (int y = low.y(); y <= high.y(); ++y)
        {
            const double squared =
                std::pow(radius / side_, 2) - std::pow(y - middle.y(), 2) - std::pow(z - middle.z(), 2);
            if (squared <= 0)
                continue;
            const int first = std::max(static_cast<int>(std::ceil(middle.x() - std::sqrt(squared))), 0),
                      last = std::min(static_cast<int>(std::floor(middle.x() + std::sqrt(squared))), counts_.x() - 1);
            if (first <= last)
                std::fill_n(&flags[indexOf({first, y, z})], last - first + 1, 1);
        }
}
}  // namespace kite
