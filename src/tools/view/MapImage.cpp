#include "view/MapImage.h"

#include "view/Colours.h"

#include <png.h>

namespace kite::view
{
namespace
{
using Occupancy = OccupancyMap::Occupancy;

/// Every browser can draw an image of this many pixels.
constexpr double MOST_PIXELS = 4096.0 * 4096, LONGEST_SIDE = 16384;

/// The palette's entries. Where cells share a pixel, the greatest shows.
enum Ink : std::uint8_t
{
    CLEAR,
    UNCHARTED,
    WALL
};

std::string base64(const std::vector<std::uint8_t> &bytes)
{
    constexpr std::string_view DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string out;
    for (std::size_t first = 0; first < bytes.size(); first += 3)
    {
        const std::size_t count = std::min<std::size_t>(3, bytes.size() - first);
        unsigned bits = 0;
        for (std::size_t index = 0; index < 3; ++index)
            bits = bits << 8 | (index < count ? bytes[first + index] : 0);
        for (std::size_t index = 0; index < 4; ++index)
            out += index <= count ? DIGITS[bits >> (18 - 6 * index) & 63] : '=';
    }
    return out;
}

std::string pngUrl(const std::vector<std::uint8_t> &pixels, unsigned width, unsigned height, bool unknownIsFree)
{
    std::vector<std::uint8_t> palette(4, 0);
    for (const char *colour : {unknownIsFree ? colour::UNKNOWN_FREE : colour::UNKNOWN, colour::WALL})
        for (const int shift : {24, 16, 8, 0})
            palette.push_back(static_cast<std::uint8_t>((std::stoul(colour + 1, nullptr, 16) << 8 | 255) >> shift));
    png_image image{};
    image.version = PNG_IMAGE_VERSION;
    image.width = width;
    image.height = height;
    image.format = PNG_FORMAT_RGBA_COLORMAP;
    image.colormap_entries = 3;
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    std::vector<std::uint8_t> bytes(size);
    // The stride is negative, as the rows run upwards.
    if (!png_image_write_to_memory(&image, bytes.data(), &size, 0, pixels.data(), -static_cast<int>(width),
                                   palette.data()))
        throw Error("cannot draw the map: ", static_cast<const char *>(image.message));
    bytes.resize(size);
    return "data:image/png;base64," + base64(bytes);
}
}  // namespace

MapImage imageOf(const OccupancyMap &map, const Eigen::AlignedBox3d &region)
{
    const MapInfo &info = map.info();
    const auto inCells = [&](const Point &point) -> Eigen::Array2d
    { return (point.head<2>() - info.origin) / info.resolution; };
    const Eigen::Array2d size(info.width, info.height);
    const Eigen::Array2d low = (inCells(region.min()) + 1e-6).floor().max(0).min(size - 1);
    const Eigen::Array2d count = (inCells(region.max()) - 1e-6).ceil().max(low + 1).min(size) - low;
    const double merged = std::ceil(std::max(std::sqrt(count.prod() / MOST_PIXELS), count.maxCoeff() / LONGEST_SIDE));

    using Counts = Eigen::Array<unsigned, 2, 1>;
    const Counts first = low.cast<unsigned>(), cells = count.cast<unsigned>(),
                 sides = (count / merged).ceil().cast<unsigned>();
    const auto step = static_cast<unsigned>(merged);
    std::vector<std::uint8_t> pixels(sides.prod(), CLEAR);
    bool hasUnknown = false;
    for (unsigned y = 0; y < cells.y(); ++y)
        for (unsigned x = 0; x < cells.x(); ++x)
            if (const Occupancy cell = map.at({first.x() + x, first.y() + y}); cell != Occupancy::Free)
            {
                std::uint8_t &pixel = pixels[y / step * sides.x() + x / step];
                pixel = std::max<std::uint8_t>(pixel, cell == Occupancy::Occupied ? WALL : UNCHARTED);
                hasUnknown |= cell == Occupancy::Unknown;
            }
    const Point min = map.min() + info.resolution * Point(low.x(), low.y(), 0);
    return {pngUrl(pixels, sides.x(), sides.y(), map.unknownIsFree()), min,
            min + info.resolution * merged * Point(sides.x(), sides.y(), 0), info.resolution * merged,
            !hasUnknown           ? ""
            : map.unknownIsFree() ? "cream is unknown, and open"
                                  : "grey is unknown, and blocked"};
}

Eigen::AlignedBox3d chartedPart(const OccupancyMap &map, const Eigen::AlignedBox3d &workspace)
{
    if (map.unknownIsFree() || !Eigen::AlignedBox3d(map.min(), map.max()).contains(workspace))
        return workspace;
    Eigen::AlignedBox3d known;
    for (unsigned y = 0; y < map.info().height; ++y)
    {
        unsigned left = 0, right = map.info().width;
        while (left < right && map.at({left, y}) == Occupancy::Unknown)
            ++left;
        while (left < right && map.at({right - 1, y}) == Occupancy::Unknown)
            --right;
        if (left < right)
            known.extend(map.centreOf({left, y})).extend(map.centreOf({right - 1, y}));
    }
    if (!known.intersects(workspace))
        return workspace;
    const Point margin = (0.03 * known.sizes().maxCoeff() + map.info().resolution) * Point(1, 1, 0);
    return workspace.intersection({known.min() - margin, known.max() + margin});
}
}  // namespace kite::view
