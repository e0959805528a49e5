#include "files/MapReader.h"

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
/// A pipe or a device that a file names could keep the reader waiting for ever.
std::string readPlainFile(const std::filesystem::path &path, std::size_t maxBytes)
{
    std::error_code absent;
    if (std::filesystem::is_other(path, absent))
        throw Error(path.string(), ": cannot read it: it is not a plain file");
    return readFile(path, maxBytes);
}

OccupancyMapPtr makeMap(const Raster &raster, MapInfo info, const MapOptions &options)
{
    CellRules rules;
    rules.unknownIsFree = options.unknownIsFree;
    info.width = raster.width;
    info.height = raster.height;
    return std::make_shared<OccupancyMap>(info, raster.cells, rules);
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
                       [](char cell)
                       { return cell == '.' || cell == 'G' || cell == 'S' ? Legend::FREE : Legend::OCCUPIED; });
    }
    if (lines.next())
        lines.fail("the map has more rows than its height of ", raster.height);
    return makeMap(raster, {0, 0, options.cellSize}, options);
}

/// What each pixel means, by the rules of Nav2's map server.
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
    const std::size_t kind = mode ? mode->choice("'mode'", {"trinary", "scale", "raw"}) : 0;
    return {static_cast<Legend::Mode>(kind), negate, freeUpTo, occupiedFrom};
}

/// Returns the yaw.
double readOrigin(const yaml::Node &node, MapInfo &info)
{
    const std::vector<yaml::Node> items = node.items("'origin'");
    if (items.size() != 2 && items.size() != 3)
        node.fail("'origin' needs 3 numbers (x y yaw), but has ", items.size());
    double yaw = 0;
    // Some savers write a yaw that is not a number.
    if (items.size() == 3 && !findName(items[2].string("the origin's yaw"), {"nan", "-nan", ".nan", "-.nan"}))
        yaw = items[2].number("the origin's yaw");
    if (yaw != 0)
        node.warn(text("ignoring the origin's yaw of ", yaw, ", as Nav2's costmaps do"));
    info.origin = {readNumber(items[0], "the origin's x", -MAX_COORDINATE, MAX_COORDINATE),
                   readNumber(items[1], "the origin's y", -MAX_COORDINATE, MAX_COORDINATE)};
    return yaw;
}

/// Nav2 passes over any other key. So one counts as a slip only where a key that the map needs is missing.
yaml::Fields readMapFields(const yaml::Node &root)
{
    const std::string what = "a ROS map";
    std::vector<std::string> keys = {"image", "resolution", "origin", "negate", "occupied_thresh", "free_thresh"},
                             others;
    const bool isWhole = std::all_of(keys.begin(), keys.end(), [&](const std::string &key) { return root.has(key); });
    keys.emplace_back("mode");
    for (const auto &[key, value] : root.entries(what))
        if (const std::string name = key.string("a key"); isWhole && !findName(name, keys) && !value.isDefinition())
        {
            key.warn("ignoring the unknown key " + inQuotes(name));
            others.push_back(name);
        }
    return root.fields(what, keys, others);
}

/// The image's name letter for letter, as Nav2 takes it, if there is such a file. Reading a map as text would change
/// the unusual spaces and dashes in a name.
std::optional<std::filesystem::path> findImageAsWritten(std::string bytes, const std::filesystem::path &folder)
try
{
    for (const auto &[key, value] : yaml::Node::parseVerbatim(std::move(bytes)).entries("a ROS map"))
        if (std::error_code absent;
            key.verbatim() == "image" && std::filesystem::is_regular_file(folder / value.verbatim(), absent))
            return folder / value.verbatim();
    return std::nullopt;
}
catch (const Error &)
{
    return std::nullopt;
}

MapWithYaw parseRosMap(std::string bytes, const std::string &name, const MapOptions &options, Warnings *warnings)
{
    const yaml::Fields fields = readMapFields(yaml::Node::parse(bytes, name, warnings));
    const yaml::Node image = fields.require("image");
    MapInfo info;
    info.resolution = readNumber(fields.require("resolution"), "'resolution'", MIN_RESOLUTION, MAX_MAGNITUDE);
    const double yaw = readOrigin(fields.require("origin"), info);
    const Legend legend = readLegend(fields);

    const std::filesystem::path folder = std::filesystem::path(name).parent_path();
    const auto path = findImageAsWritten(std::move(bytes), folder).value_or(pathFrom(folder, image.string("'image'")));
    std::string content = at(image, "", [&] { return readPlainFile(path, MAX_IMAGE_BYTES); });
    const Raster raster = at(image, path.string() + ": ", [&] { return decodeImage(content, legend); });
    std::string().swap(content);
    if (!options.unknownIsFree && std::memchr(raster.cells.data(), Legend::PALE, raster.cells.size()))
        fields.require("free_thresh")
            .warn(text("grey ", Legend::SAVERS_UNKNOWN,
                       ", which map savers write for unknown cells, is "
                       "free space under this 'free_thresh'; one of 0.196 would keep robots out of it"));
    return {makeMap(raster, info, options), yaw};
}

MapWithYaw parseAnyMap(std::string bytes, const std::string &name, const MapOptions &options, Warnings *warnings)
{
    return isMovingAiMap(name) ? MapWithYaw{parseMovingAiMap(std::move(bytes), name, options)}
                               : parseRosMap(std::move(bytes), name, options, warnings);
}
}  // namespace

bool isMovingAiMap(const std::filesystem::path &path)
{
    return folded(path.extension().string()) == ".map";
}

MapWithYaw readMapWithYaw(const std::filesystem::path &path, const MapOptions &options, Warnings *warnings)
{
    if (findName(path.extension().string(), {".pgm", ".png", ".bmp"}))
        throw Error(path.string(), ": an image has no scale or origin; name the map's YAML file instead");
    return parseAnyMap(readPlainFile(path, isMovingAiMap(path) ? MAX_IMAGE_BYTES : MAX_SCENE_BYTES), path.string(),
                       options, warnings);
}

OccupancyMapPtr readMap(const std::filesystem::path &path, const MapOptions &options, Warnings *warnings)
{
    return readMapWithYaw(path, options, warnings).map;
}

OccupancyMapPtr parseMap(std::string bytes, const std::string &name, const MapOptions &options, Warnings *warnings)
{
    return parseAnyMap(std::move(bytes), name, options, warnings).map;
}
}  // namespace kite
