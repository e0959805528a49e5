#include <kite/scene/MapFile.h>

#include "files/Image.h"
#include "files/Lines.h"
#include "files/Values.h"
#include "models/Limits.h"
#include "support/Spelling.h"

#include <kite/support/Files.h>
#include <kite/support/Names.h>

#include <cstring>

namespace kite
{
namespace
{
/// Cells as OccupancyMap takes them. PALE is free, but has the grey that savers write for unknown.
constexpr std::int8_t FREE = 0, PALE = 1, OCCUPIED = 100, UNKNOWN = -1;
constexpr unsigned SAVERS_UNKNOWN = 205;

/// A pipe or a device that a file names could keep the reader waiting for ever.
std::string readPlainFile(const std::filesystem::path &path, std::size_t maxBytes)
{
    std::error_code absent;
    if (std::filesystem::is_other(path, absent))
        throw Error(path.string(), ": cannot read it: it is not a plain file");
    return readFile(path, maxBytes);
}

OccupancyMapPtr makeMap(const Raster &raster, double resolution, const Point2 &origin, const MapOptions &options)
{
    CellRules rules;
    rules.unknownIsFree = options.unknownIsFree;
    return std::make_shared<OccupancyMap>(MapInfo{raster.width, raster.height, resolution, origin}, raster.cells,
                                          rules);
}

OccupancyMapPtr parseMovingAiMap(std::string bytes, const std::string &name, const MapOptions &options)
{
    if (!(options.cellSize >= MIN_RESOLUTION && options.cellSize <= MAX_MAGNITUDE))
        throw Error(name, ": the cell size must be from ", MIN_RESOLUTION, " to ", MAX_MAGNITUDE, " m, not ",
                    options.cellSize);
    Lines lines(std::move(bytes), name);
    std::uint64_t sides[2] = {0, 0};
    for (std::vector<std::string_view> words; lines.next();)
    {
        words = lines.words();
        const auto key = findName(std::string(words[0]), {"width", "height", "type", "map"});
        if (!key || words.size() != (key == 3U ? 1 : 2))
            lines.fail("a MovingAI map begins with 'type', 'height', 'width' and 'map', not ", inQuotes(lines.line()));
        if (key == 3U)
            break;
        if (key != 2U)
            sides[*key] = lines.count(words[1], key == 0U ? "the width" : "the height");
    }
    Raster raster;
    try
    {
        raster.resize(sides[0], sides[1], lines.bytesLeft(), 1);
    }
    catch (const Error &error)
    {
        lines.fail(error.what());
    }
    for (std::size_t y = 0; y < raster.height; ++y)
    {
        if (!lines.next())
            lines.fail("the map is cut short: it has ", y, " of its ", raster.height, " rows");
        const std::string_view row = lines.line();
        if (row.size() != raster.width)
            lines.fail("the row has ", row.size(), " cells, but the width is ", raster.width);
        std::transform(row.begin(), row.end(), &raster.cells[y * raster.width],
                       [](char cell) { return cell == '.' || cell == 'G' || cell == 'S' ? FREE : OCCUPIED; });
    }
    if (lines.next())
        lines.fail("the map has more rows than its height of ", raster.height);
    return makeMap(raster, options.cellSize, Point2::Zero(), options);
}

/// What each shade means, by the rules of Nav2's map server.
Legend readLegend(const yaml::Fields &fields)
{
    const yaml::Node freeNode = fields.require("free_thresh");
    const double occupiedFrom = readNumber(fields.require("occupied_thresh"), "'occupied_thresh'", 0, 1);
    const double freeUpTo = readNumber(freeNode, "'free_thresh'", 0, 1);
    if (freeUpTo > occupiedFrom)
        freeNode.fail("'free_thresh' is ", freeUpTo, ", which is above the 'occupied_thresh' of ", occupiedFrom);
    const bool negate =
        fields.require("negate").choice("'negate'", {"0", "1", "false", "true", "no", "yes", "off", "on"}) % 2 == 1;
    const auto mode = fields.find("mode");
    const bool isRaw = mode && mode->choice("'mode'", {"trinary", "scale", "raw"}) == 2;

    Legend legend{};
    for (unsigned shade = 0; shade <= WHITE; ++shade)
    {
        const double grey = shade / 3.0;
        const double occupancy = isRaw ? std::round(grey) / 100 : negate ? grey / 255 : 1 - grey / 255;
        legend[shade] = occupancy > 1               ? UNKNOWN
                        : occupancy >= occupiedFrom ? OCCUPIED
                        : occupancy <= freeUpTo     ? FREE
                                                    : UNKNOWN;
    }
    if (std::int8_t &grey = legend[std::size_t{3} * SAVERS_UNKNOWN]; grey == FREE)
        grey = PALE;
    legend[NOT_OPAQUE] = UNKNOWN;
    return legend;
}

Point2 readOrigin(const yaml::Node &node)
{
    const std::vector<yaml::Node> items = node.items("'origin'");
    if (items.size() != 2 && items.size() != 3)
        node.fail("'origin' needs 3 numbers (x y yaw), but has ", items.size());
    // Some savers write a yaw that is not a number.
    if (items.size() == 3 && !findName(items[2].string("the origin's yaw"), {"nan", "-nan", ".nan", "-.nan"}))
        if (const double yaw = items[2].number("the origin's yaw"); yaw != 0)
            node.warn(text("ignoring the origin's yaw of ", yaw, ", as Nav2's costmaps do"));
    return {readNumber(items[0], "the origin's x", -MAX_COORDINATE, MAX_COORDINATE),
            readNumber(items[1], "the origin's y", -MAX_COORDINATE, MAX_COORDINATE)};
}

OccupancyMapPtr parseRosMap(std::string bytes, const std::string &name, const MapOptions &options, Warnings *warnings)
{
    const yaml::Fields fields =
        yaml::Node::parse(std::move(bytes), name, warnings)
            .fields("a ROS map", {"image", "resolution", "origin", "negate", "occupied_thresh", "free_thresh", "mode"});
    const yaml::Node image = fields.require("image");
    const double resolution = readNumber(fields.require("resolution"), "'resolution'", MIN_RESOLUTION, MAX_MAGNITUDE);
    const Point2 origin = readOrigin(fields.require("origin"));
    const Legend legend = readLegend(fields);

    const auto path = pathFrom(std::filesystem::path(name).parent_path(), image.string("'image'"));
    std::string content = at(image, "", [&] { return readPlainFile(path, MAX_IMAGE_BYTES); });
    const Raster raster = at(image, path.string() + ": ", [&] { return decodeImage(content, legend); });
    std::string().swap(content);
    if (!options.unknownIsFree && std::memchr(raster.cells.data(), PALE, raster.cells.size()))
        fields.require("free_thresh")
            .warn(text("grey ", SAVERS_UNKNOWN,
                       ", which map savers write for unknown cells, is "
                       "free space under this 'free_thresh'; one of 0.196 would keep robots out of it"));
    return makeMap(raster, resolution, origin, options);
}
}  // namespace

bool isMovingAiMap(const std::filesystem::path &path)
{
    return folded(path.extension().string()) == ".map";
}

OccupancyMapPtr readMap(const std::filesystem::path &path, const MapOptions &options, Warnings *warnings)
{
    if (findName(path.extension().string(), {".pgm", ".png", ".bmp"}))
        throw Error(path.string(), ": an image has no scale or origin; name the map's YAML file instead");
    return parseMap(readPlainFile(path, isMovingAiMap(path) ? MAX_IMAGE_BYTES : MAX_SCENE_BYTES), path.string(),
                    options, warnings);
}

OccupancyMapPtr parseMap(std::string bytes, const std::string &name, const MapOptions &options, Warnings *warnings)
{
    return isMovingAiMap(name) ? parseMovingAiMap(std::move(bytes), name, options)
                               : parseRosMap(std::move(bytes), name, options, warnings);
}
}  // namespace kite
