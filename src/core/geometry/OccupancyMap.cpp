#include <kite/geometry/OccupancyMap.h>

#include "geometry/BoxFrame.h"
#include "geometry/DistanceMap.h"

#include <algorithm>
#include <array>
#include <iomanip>

namespace kite
{
namespace
{
// A cover is a simple region that holds all that a shape sweeps, measured in cells. It reaches `rise` above and below
// its `centre` and `run` to either side, and gives the span of x that it takes up in the row whose middle is `y` above
// its centre.

struct DiscCover
{
    Point2 centre;
    double rise, run;

    std::pair<double, double> span(double y) const
    {
        const double off = std::max(std::abs(y) - 0.5, 0.0), half = std::sqrt(std::max(rise * rise - off * off, 0.0));
        return {centre.x() - half, centre.x() + half};
    }
};

/// A turned box, as the meeting of two slabs.
class BoxCover
{
public:
    BoxCover(const Point2 &middle, const Point2 &half, double cos, double sin)
      : centre(middle), rise(std::abs(sin) * half.x() + std::abs(cos) * half.y()),
        run(std::abs(cos) * half.x() + std::abs(sin) * half.y()), along_(slab(cos, sin, half.x())),
        across_(slab(-sin, cos, half.y()))
    {
    }

    std::pair<double, double> span(double y) const
    {
        const double a = along_.slope * y, b = across_.slope * y;
        return {centre.x() + std::max({-run, a - along_.half, b - across_.half}),
                centre.x() + std::min({run, a + along_.half, b + across_.half})};
    }

    Point2 centre;
    double rise, run;

private:
    /// In a row, it takes up x = slope * y, give or take `half`.
    struct Slab
    {
        double slope, half;
    };
    /// The points within `half` of the centre along the unit normal (x, y).
    static Slab slab(double x, double y, double half)
    {
        return std::abs(x) < 1e-6 ? Slab{0, INFINITY} : Slab{-y / x, (half + std::abs(y) / 2) / std::abs(x)};
    }

    Slab along_, across_;
};

/// The first place from `first` to `last` with its bit set, or one after `last`.
template <class Word>
int firstSet(const Word &word, int first, int last)
{
    for (int index = first >> 6; index <= last >> 6; first = ++index << 6)
        if (const std::uint64_t bits = word(index) >> (first & 63))
            return std::min(first + __builtin_ctzll(bits), last + 1);
    return last + 1;
}

/// The whole number below a value that is brought within [low, high] first. `low` is at least -1.
int floorWithin(double value, double low, double high)
{
    return static_cast<int>(std::min(high, std::max(low, value)) + 1) - 1;
}
}  // namespace

void OccupancyMap::checkSize(std::uint64_t width, std::uint64_t height)
{
    if (width == 0 || height == 0)
        throw Error("a map of ", width, " x ", height, " cells is empty");
    if (width > MAX_SIDE || height > MAX_SIDE || width * height > MAX_CELLS)
        throw Error("a map of ", width, " x ", height, " cells is larger than the limit of ", MAX_CELLS, " cells, and ",
                    MAX_SIDE, " along a side");
}

OccupancyMap::OccupancyMap(const MapInfo &info, const std::vector<std::int8_t> &data, const CellRules &rules)
  : info_(info), unknownIsFree_(rules.unknownIsFree), cellsPerMetre_(1 / info.resolution),
    lastCell_(info.width - 1.0, info.height - 1.0), rowWords_((std::size_t{info.width} + 63) / 64)
{
    checkSize(info.width, info.height);
    if (data.size() != std::size_t{info.width} * info.height)
        throw Error("a map of ", info.width, " x ", info.height, " cells was given ", data.size(), " values");
    if (!(info.resolution > 0 && std::isfinite(cellsPerMetre_) && max().allFinite()))
        throw Error("a map needs a resolution above 0 and a finite origin");
    if (rules.freeUpTo >= rules.occupiedFrom)
        throw Error("freeUpTo must be below occupiedFrom, but they are ", rules.freeUpTo, " and ", rules.occupiedFrom);

    blocked_.resize(rowWords_ * info.height);
    unknown_.resize(blocked_.size());
    halfCells_.resize(data.size());
    // For each value, whether it blocks and, 32 bits above that, whether it is unknown.
    std::array<std::uint64_t, 256> flags{};
    for (int value = -128; value < 128; ++value)
    {
        const bool isOccupied = value >= rules.occupiedFrom, isFree = value >= 0 && value <= rules.freeUpTo;
        flags[static_cast<std::uint8_t>(value)] =
            std::uint64_t{rules.unknownIsFree ? isOccupied : !isFree} | std::uint64_t{!isOccupied && !isFree} << 32;
    }
    for (unsigned y = 0; y < info.height; ++y)
        for (unsigned x = 0; x < info.width; x += 32)
        {
            const std::int8_t *const values = &data[std::size_t{y} * info.width + x];
            std::uint8_t *const gaps = &halfCells_[std::size_t{y} * info.width + x];
            std::uint64_t both = 0;
            for (unsigned bit = std::min(32U, info.width - x); bit-- > 0;)
            {
                both = both << 1 | flags[static_cast<std::uint8_t>(values[bit])];
                gaps[bit] = both & 1 ? 0 : 255;
            }
            blocked_[wordOf({x, y})] |= (both & 0xFFFFFFFF) << x % 64;
            unknown_[wordOf({x, y})] |= both >> 32 << x % 64;
        }
    measureGaps(halfCells_, info.width);
}

OccupancyMap::Occupancy OccupancyMap::at(Cell cell) const
{
    if (unknown_[wordOf(cell)] >> (cell.x % 64) & 1)
        return Occupancy::Unknown;
    return isBlocked(cell) ? Occupancy::Occupied : Occupancy::Free;
}

std::string OccupancyMap::describe(Cell cell) const
{
    const Point centre = centreOf(cell);
    const auto shown = [](double value) { return std::round(value * 1e4) / 1e4 + 0.0; };
    return text(at(cell) == Occupancy::Unknown ? "an unknown" : "an occupied", " cell of the map at [",
                std::setprecision(12), shown(centre.x()), ", ", shown(centre.y()), ']');
}

bool OccupancyMap::isNear(const Point &point, double distance) const
{
    if (distanceBound(point) > std::max(distance, 0.0))
        return false;
    if (distance > 2 * TOUCH)
        return findContact(Shape::ball(point, distance)).has_value();
    const double depth = (3 * TOUCH - distance) * cellsPerMetre_;
    const Eigen::Array2d low = inCells(point).array() - depth, high = inCells(point).array() + depth;
    if (!((low >= 0).all() && (high < lastCell_.array() + 1).all()))
        return false;
    const auto left = static_cast<int>(low.x()), right = static_cast<int>(high.x());
    for (auto y = static_cast<std::size_t>(low.y()); y <= static_cast<std::size_t>(high.y()); ++y)
        if (firstSet([&](int index) { return ~blocked_[y * rowWords_ + index]; }, left, right) <= right)
            return false;
    return true;
}

/// Gives `touches` the centre and half sides of each box of blocked cells in the cover, `rows` high, until it agrees.
template <class Cover, class Touches>
std::optional<OccupancyMap::Cell> OccupancyMap::findRun(const Cover &cover, unsigned rows, const Touches &touches) const
{
    const double width = info_.width, top = static_cast<double>(info_.height) - rows;
    const int lastRow = floorWithin(cover.centre.y() + cover.rise, -1, top);
    const int leftmost = floorWithin(cover.centre.x() - cover.run, 0, width);
    const int rightmost = floorWithin(cover.centre.x() + cover.run, -1, width - 1);
    if (leftmost > rightmost)
        return std::nullopt;
    const int firstWord = leftmost >> 6, lastWord = rightmost >> 6;
    const std::uint64_t firstMask = ~std::uint64_t{0} << (leftmost & 63),
                        lastMask = ~std::uint64_t{0} >> (63 - (rightmost & 63));
    for (int y = floorWithin(cover.centre.y() - cover.rise, 0, top + 1); y <= lastRow; ++y)
    {
        const std::uint64_t *const lower = &blocked_[y * rowWords_], *const upper = lower + (rows - 1) * rowWords_;
        // Most rows are empty right across the cover, which one or two words show.
        const std::uint64_t first = lower[firstWord] & firstMask, final = lower[lastWord] & lastMask;
        if (lastWord - firstWord < 2 && (firstWord == lastWord ? first & final : first | final) == 0)
            continue;
        const auto [left, right] = cover.span(y + 0.5 - cover.centre.y());
        const int last = floorWithin(right, -1, width - 1);
        const auto solid = [&](int index) { return lower[index] & upper[index]; };
        for (int x = floorWithin(left, 0, width); x <= last && (x = firstSet(solid, x, last)) <= last;)
        {
            const int end = firstSet([&](int index) { return ~solid(index); }, x, last);
            const Point2 half = info_.resolution / 2 * Point2(end - x, rows);
            if (touches(info_.origin + info_.resolution * Point2(x, y) + half, half))
                return Cell{static_cast<unsigned>(floorWithin(cover.centre.x(), x, end - 1)), static_cast<unsigned>(y)};
            x = end;
        }
    }
    return std::nullopt;
}

std::optional<OccupancyMap::Cell> OccupancyMap::findContact(const Shape &shape, double clearance) const
{
    return findContact(Sweep{shape, shape}, clearance);
}

std::optional<OccupancyMap::Cell> OccupancyMap::findContact(const Sweep &sweep, double clearance) const
{
    const Shape &from = sweep.from, &to = sweep.to;
    const Point middle = (from.centre + to.centre) / 2, shift = (to.centre - from.centre) / 2;
    const double arm = to.half.head<2>().norm(), turn = arm * Point2(to.cos - from.cos, to.sin - from.sin).norm();
    // The last term outweighs rounding.
    const double margin = to.radius + sweep.sag + turn + std::max(clearance, 0.0) + 10 * TOUCH;
    const double reach = arm + shift.head<2>().norm() + margin;
    if (distanceBound(middle) >= reach)
        return std::nullopt;

    const auto touches = [&](const Point2 &centre, const Point2 &half)
    {
        const double height = to.half.z() == 0 && shift.z() == 0 ? 0 : to.half.z() + std::abs(shift.z()) + 2 * reach;
        const Shape box{{centre.x(), centre.y(), middle.z()}, {half.x(), half.y(), height}};
        return &from == &to && !sweep.at ? !areApart(to, box, clearance) : !stayApart(sweep, {box, box}, clearance);
    };
    const auto touchesBall = [&](const Point2 &centre, const Point2 &half)
    {
        const Verdict verdict = judgeChord<Point2>(from.centre.head<2>() - centre, to.centre.head<2>() - centre,
                                                   sweep.sag, half, to.radius + clearance - TOUCH);
        return verdict == Verdict::Unsure ? touches(centre, half) : verdict == Verdict::TooClose;
    };
    const auto find = [&](unsigned rows)
    {
        if (arm == 0)
            return findRun(DiscCover{inCells(middle), reach * cellsPerMetre_, reach * cellsPerMetre_}, rows,
                           touchesBall);
        const Point2 half = (to.half + toLocal(to, shift).cwiseAbs()).head<2>().array() + margin;
        return findRun(BoxCover(inCells(middle), half * cellsPerMetre_, to.cos, to.sin), rows, touches);
    };
    const std::optional<Cell> cell = find(1);
    // A body of no width could slip along the seam between two blocked rows.
    const bool isThin = to.half.head<2>().minCoeff() + to.radius + clearance <= TOUCH;
    return cell || !isThin ? cell : find(2);
}
}  // namespace kite
