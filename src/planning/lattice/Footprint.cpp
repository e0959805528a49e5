#include "lattice/Footprint.h"

namespace kite
{
namespace
{
constexpr int PIXEL_BITS = 3, PIXELS = 1 << PIXEL_BITS;

int floorOf(double value)
{
    const int whole = static_cast<int>(value);
    return whole - (whole > value ? 1 : 0);
}

/// Collects the patches of one body, pose by pose.
class Rasterizer
{
public:
    /// A body that fills a lane covers the fewest tiles if a place lies in the middle of one or, on a finer grid, on a
    /// corner.
    Rasterizer(const Grid &grid, double padding, bool keepsStamps = false)
      : grid_(grid), padding_(padding), keepsStamps_(keepsStamps),
        pixel_(grid.pitch.cwiseQuotient(Point(PIXELS, PIXELS, slicesPerPlace(grid)))), perMetre_(pixel_.cwiseInverse()),
        offset_(grid.span == 1 ? Point(grid.pitch / 2) : Point::Zero())
    {
    }

    /// Poses are spaced by this length.
    double resolution() const { return grid_.span * pixel_.head<2>().minCoeff(); }

    /// A polygon counts as the boxes around its convex pieces.
    void add(const Shape &shape, int first, int last)
    {
        if (!shape.outline)
            return addBox(grid_.local(shape), first, last);
        for (const Shape &piece : shape.convexPieces())
            addBox(grid_.local(piece), first, last);
    }

    /// Ends the patches that the body has left before a step.
    void leave(int step)
    {
        const auto isLeft = [&](std::size_t index) { return patches_[index].last < step; };
        open_.erase(std::remove_if(open_.begin(), open_.end(), isLeft), open_.end());
    }
    Footprint take() { return std::move(patches_); }

    /// From the stamps.
    void timePixels()
    {
        PixelTimes::Steps uncovered{};
        uncovered.fill(PixelTimes::MOST);
        const auto all = std::make_shared<std::vector<PixelTimes>>(patches_.size(), PixelTimes{uncovered, uncovered});
        std::vector<PixelTimes> &times = *all;
        for (std::size_t index = 0; index < patches_.size(); ++index)
            patches_[index].times = {all, &times[index]};
        for (const auto &[index, stamp] : stamps_)
        {
            const Patch &patch = patches_[index];
            for (std::uint64_t left = stamp.mask; left != 0; left &= left - 1)
            {
                const int pixel = __builtin_ctzll(left);
                std::uint8_t &later = times[index].later[pixel], &sooner = times[index].sooner[pixel];
                later = static_cast<std::uint8_t>(std::min<int>(later, stamp.first - patch.first));
                sooner = static_cast<std::uint8_t>(std::min<int>(sooner, patch.last - stamp.last));
            }
        }
    }

private:
    /// Row by row. A box cuts each row between two pairs of its sides, and a ball along a chord.
    void addBox(const Shape &shape, int first, int last)
    {
        const double radius = shape.radius + padding_ - TOUCH, cos = std::abs(shape.cos), sin = std::abs(shape.sin);
        const Point half = shape.half.array() + radius, centre = shape.centre + offset_;
        const bool isRound = shape.half.x() == 0 && shape.half.y() == 0;
        const Point extent =
            isRound ? half : Point(cos * half.x() + sin * half.y(), sin * half.x() + cos * half.y(), half.z());
        const auto pixelAt = [this](double metres, int axis) { return floorOf(metres * perMetre_[axis]); };
        const int bottom = grid_.axes == 3 ? pixelAt(centre.z() - extent.z(), 2) : 0;
        const int top = grid_.axes == 3 ? pixelAt(centre.z() + extent.z(), 2) : 0;
        const double perCos = 1 / std::max(cos, 1e-9), perSin = 1 / std::max(sin, 1e-9);
        const double sign = shape.cos * shape.sin < 0 ? -1 : 1, slack = pixel_.y() / 2;
        const int leftmost = pixelAt(centre.x() - extent.x(), 0) >> PIXEL_BITS,
                  lastRow = pixelAt(centre.y() + extent.y(), 1);
        masks_.assign((pixelAt(centre.x() + extent.x(), 0) >> PIXEL_BITS) - leftmost + 1, 0);
        for (int row = pixelAt(centre.y() - extent.y(), 1); row <= lastRow; ++row)
        {
            const double y = (row + 0.5) * pixel_.y() - centre.y();
            double low = -extent.x(), high = extent.x();
            if (isRound)
                low = -(
                    high = std::sqrt(std::max(radius * radius - std::pow(std::max(std::abs(y) - slack, 0.0), 2), 0.0)));
            else
            {
                const double along = half.x() + sin * slack, across = half.y() + cos * slack;
                low = std::max({low, (-along - sign * sin * y) * perCos, (sign * cos * y - across) * perSin});
                high = std::min({high, (along - sign * sin * y) * perCos, (sign * cos * y + across) * perSin});
            }
            const int from = std::max(pixelAt(centre.x() + low, 0) - PIXELS * leftmost, 0);
            const int to = std::min(pixelAt(centre.x() + high, 0) - PIXELS * leftmost,
                                    PIXELS * static_cast<int>(masks_.size()) - 1);
            for (int tile = from >> PIXEL_BITS; tile <= to >> PIXEL_BITS; ++tile)
                masks_[tile] |= bitsOf(from - PIXELS * tile, to - PIXELS * tile) << PIXELS * (row & (PIXELS - 1));
            if ((row + 1) % PIXELS != 0 && row != lastRow)
                continue;
            for (int column = 0; column < static_cast<int>(masks_.size()); masks_[column++] = 0)
                for (int slice = bottom; masks_[column] != 0 && slice <= top; ++slice)
                    enter({keyOf({leftmost + column, row >> PIXEL_BITS, slice}), masks_[column], first, last});
        }
    }

    static std::uint64_t bitsOf(int from, int to)
    {
        return (0xFFU << std::max(from, 0)) & (0xFFU >> std::max(PIXELS - 1 - to, 0));
    }

    void enter(const Patch &stamp)
    {
        auto known = std::find_if(open_.begin(), open_.end(),
                                  [&](std::size_t index) { return patches_[index].tile == stamp.tile; });
        if (known == open_.end())
        {
            known = open_.insert(known, patches_.size());
            patches_.push_back(stamp);
        }
        patches_[*known].mask |= stamp.mask;
        patches_[*known].last = stamp.last;
        if (keepsStamps_)
            stamps_.emplace_back(*known, stamp);
    }

    const Grid &grid_;
    const double padding_;
    const bool keepsStamps_;
    const Point pixel_, perMetre_, offset_;
    std::vector<std::uint64_t> masks_;
    Footprint patches_;
    /// The patches that the body is still in, and what each pose has added to which.
    std::vector<std::size_t> open_;
    std::vector<std::pair<std::size_t, Patch>> stamps_;
};

/// A bound on how far any point of a shape has moved.
double travel(const Shape &from, const Shape &to)
{
    return (to.centre - from.centre).norm() +
           std::sqrt((std::pow(to.cos - from.cos, 2) + std::pow(to.sin - from.sin, 2)) *
                     to.half.head<2>().squaredNorm());
}
}  // namespace

Footprint footprintOf(const Grid &grid, const Point &position, double radius)
{
    Rasterizer raster(grid, 2 * TOUCH);
    raster.add(Shape::ball(position, radius), 0, 1);
    return raster.take();
}

Footprint footprintOf(const Grid &grid, const Track &track, double padding, Interval steps, bool timesPixels)
{
    // A wait of this many steps gets patches of its own, so that they hold only what the body covers meanwhile.
    constexpr unsigned WAIT = 4;
    Rasterizer raster(grid, padding, timesPixels);
    const unsigned end = std::max(steps.first, std::min(steps.last, track.steps()));
    const auto moved = [&](unsigned from, unsigned to)
    {
        double most = 0;
        for (unsigned part = 0; part < track.parts(); ++part)
            most = std::max(most, travel(track.part(from, part), track.part(to, part)));
        return most / raster.resolution();
    };
    for (unsigned first = steps.first, last = first; first <= end; first = ++last)
    {
        while (last < end && moved(first, last + 1) < 0.25)
            ++last;
        const int since = static_cast<int>(first > steps.first ? first - 1 : first);
        const int until =
            last < end ? static_cast<int>(last) + 1 : static_cast<int>(std::min<unsigned>(steps.last, ALWAYS));
        const bool waits = static_cast<unsigned>(until - since) > WAIT;
        raster.leave(waits ? ALWAYS : since + 1);
        // A body that leaps is drawn on its way too.
        const auto poses = last < end ? static_cast<unsigned>(1 + moved(last, last + 1) / 2) : 1;
        for (unsigned part = 0; part < track.parts(); ++part)
            raster.add(track.part(last == end ? end : first, part), since, until);
        raster.leave(waits ? ALWAYS + 1 : 0);
        for (unsigned pose = 1; pose < poses; ++pose)
            for (unsigned part = 0; part < track.parts(); ++part)
            {
                Shape shape = track.part(last + (2 * pose > poses ? 1 : 0), part);
                shape.centre = track.part(last, part).centre +
                               (track.part(last + 1, part).centre - track.part(last, part).centre) * pose / poses;
                raster.add(shape, static_cast<int>(last), until);
            }
    }
    if (timesPixels)
        raster.timePixels();
    return raster.take();
}
}  // namespace kite
