#include "files/Json.h"
#include "view/Assets.h"
#include "view/Colours.h"
#include "view/Markup.h"
#include "view/Outline.h"
#include "view/View.h"

#include <algorithm>
#include <map>
#include <unordered_map>

namespace kite::view
{
namespace
{
using json::list;
using json::object;

/// A page holds each number of a plan as a whole multiple of this.
constexpr double QUANTUM = 1e-4;

/// Smooth values in one or two characters each: their second differences, with the sign in the lowest bit, five bits
/// to a base-64 digit. The sixth bit says that another digit follows.
std::string packColumn(const std::vector<double> &values)
{
    constexpr std::string_view DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    constexpr double LARGEST = 1e10;  // JavaScript counts exactly as far as this needs.
    std::string packed;
    std::int64_t last = 0, slope = 0;
    for (const double value : values)
    {
        const std::int64_t whole =
            std::isnan(value) ? last : std::llround(std::clamp(value, -LARGEST, LARGEST) / QUANTUM);
        const std::int64_t change = whole - last - slope;
        slope += change;
        last = whole;
        std::int64_t number = change < 0 ? -2 * change - 1 : 2 * change;
        for (; number >= 32; number /= 32)
            packed += DIGITS[32 + number % 32];
        packed += DIGITS[number];
    }
    return packed;
}

std::string number(double value)
{
    return rounded(value, 6);
}

std::string point(const Point &p)
{
    return list(std::array{p.x(), p.y(), p.z()}, number);
}

std::string centres(const std::vector<Station> &stations)
{
    return list(stations, [](const Station &station) { return point(station.centre); });
}

std::string coordinates(const Triangles &triangles)
{
    std::vector<double> values;
    for (const auto &corners : triangles)
        for (const Point &corner : corners)
            values.insert(values.end(), corner.data(), corner.data() + 3);
    return list(values, [](double value) { return rounded(value, 4); });
}

double yawOfShape(const Shape &shape)
{
    return std::atan2(shape.sin, shape.cos);
}

std::string ring(const std::vector<Point2> &corners)
{
    return list(corners, [](const Point2 &corner) { return list(std::array{corner.x(), corner.y()}, number); });
}

/// A polygon's corners in its own frame, anticlockwise as the page draws every shape; nothing for another shape.
std::string cornersOf(const Shape &shape)
{
    if (!shape.outline)
        return {};
    std::vector<Point2> corners = Shape{Point::Zero(), shape.half, 0, 1, 0, shape.outline}.corners();
    if (areaOf(corners) < 0)
        std::reverse(corners.begin(), corners.end());
    return ring(corners);
}

/// The drawing as web/plan.js reads it.
class PageData
{
public:
    std::string toJson(const Drawing &drawing)
    {
        const std::string robots = list(drawing.robots, [&](const Figure &robot) { return figure(robot); });
        const std::vector<Station> stations = drawing.stations();
        const auto fact = [](const auto &entry) { return list(std::array{entry.first, entry.second}, json::string); };
        return object({{"facts", list(drawing.facts(), fact)},
                       {"dimensions", number(drawing.dimensions)},
                       {"min", point(drawing.min)},
                       {"max", point(drawing.max)},
                       {"step", rounded(drawing.step, 12)},
                       {"quantum", number(QUANTUM)},
                       {"palette", list(colour::PALETTE, json::string)},
                       {"colours", colours()},
                       {"obstacles", list(drawing.obstacles, obstacle)},
                       {"map", drawing.map ? map(*drawing.map) : ""},
                       {"stations", centres(stations)},
                       {"stationRadii", list(stations, [](const Station &one) { return number(one.radius); })},
                       {"showsNames", drawing.showsNames() ? "true" : ""},
                       {"world", coordinates(drawing.world)},
                       {"footprint", coordinates(drawing.footprint())},
                       {"fault", drawing.fault ? fault(*drawing.fault) : ""},
                       {"throughput", drawing.throughput ? throughput(*drawing.throughput) : ""},
                       {"robots", robots},
                       {"columns", list(columns_, [](const std::string *packed) { return '"' + *packed + '"'; })}});
    }

private:
    static std::string colours()
    {
        return object({{"ink", json::string(colour::INK)},
                       {"soft", json::string(colour::SOFT)},
                       {"grid", json::string(colour::GRID)},
                       {"border", json::string(colour::BORDER)},
                       {"obstacle", json::string(colour::OBSTACLE)},
                       {"obstacleEdge", json::string(colour::OBSTACLE_EDGE)},
                       {"alarm", json::string(colour::ALARM)}});
    }

    static std::string map(const MapImage &image)
    {
        return object({{"url", json::string(image.url)},
                       {"min", point(image.min)},
                       {"max", point(image.max)},
                       {"pixel", number(image.pixel)},
                       {"key", json::string(image.key)}});
    }

    static std::string obstacle(const Shape &shape)
    {
        return object({{"centre", point(shape.centre)},
                       {"half", point(shape.half)},
                       {"corners", cornersOf(shape)},
                       {"radius", number(shape.radius)},
                       {"heading", number(yawOfShape(shape))}});
    }

    static std::string throughput(const Throughput &done)
    {
        const auto wait = [](const std::pair<Point, double> &square) {
            return list(std::array{square.first.x(), square.first.y(), square.second}, number);
        };
        return object(
            {{"errands", list(done.errands, number)}, {"side", number(done.side)}, {"waits", list(done.waits, wait)}});
    }

    static std::string fault(const Fault &fault)
    {
        std::vector<unsigned> robots{fault.robot};
        if (fault.other)
            robots.push_back(*fault.other);
        return object(
            {{"robots", list(robots, number)}, {"time", number(fault.time)}, {"text", json::string(fault.describe())}});
    }

    /// The number of a column that holds these values. A body's place mostly repeats its state, and is stored once.
    std::string column(const std::vector<double> &values)
    {
        const auto [entry, isNew] = numbers_.try_emplace(packColumn(values), columns_.size());
        if (isNew)
            columns_.push_back(&entry->first);
        return std::to_string(entry->second);
    }

    template <class Row, class Get>
    std::string column(const std::vector<Row> &rows, const Get &get)
    {
        std::vector<double> values(rows.size());
        std::transform(rows.begin(), rows.end(), values.begin(), get);
        return column(values);
    }

    /// A list of `count` columns: one for each index that `get` takes.
    template <class Row, class Get>
    std::string columns(const std::vector<Row> &rows, int count, const Get &get)
    {
        std::vector<std::string> numbers(count);
        for (int index = 0; index < count; ++index)
            numbers[index] = column(rows, [&](const Row &row) { return get(row)[index]; });
        return list(numbers, [](const std::string &one) { return one; });
    }

    std::string series(const Series &one)
    {
        const auto &[name, low, high] = one.component;
        return object({{"name", json::string(name)},
                       {"limits", std::isfinite(high - low) ? list(std::array{low, high}, number) : "[]"},
                       {"column", column(one.values)}});
    }

    std::string part(const Part &part)
    {
        return object(
            {{"half", point(part.shapes[0].half)},
             {"corners", cornersOf(part.shapes[0])},
             {"nose", ring(noseOf(part.shapes[0]))},
             {"radius", number(part.shapes[0].radius)},
             {"mesh", part.mesh.empty() ? "" : coordinates(part.mesh)},
             {"centre", columns(part.shapes, 3, [](const Shape &shape) { return shape.centre; })},
             {"heading", column(part.shapes, yawOfShape)},
             {"attitude", part.attitudes.empty() ? "" : columns(part.attitudes, 4, [](const auto &q) { return q; })}});
    }

    std::string figure(const Figure &robot)
    {
        const auto toSeries = [&](const Series &one) { return series(one); };
        return object({{"type", json::string(robot.type)},
                       {"name", robot.name.empty() ? "" : json::string(robot.name)},
                       {"steps", std::to_string(robot.steps())},
                       {"reach", number(robot.reach)},
                       {"hasHeading", robot.hasHeading ? "true" : ""},
                       {"isHitched", robot.isHitched ? "true" : ""},
                       {"goal", point(robot.goal)},
                       {"goalRadius", number(robot.goalRadius)},
                       {"goalHeading", robot.goalHeading ? number(*robot.goalHeading) : ""},
                       {"stops", centres(robot.stops)},
                       {"path", columns(robot.path, 3, [](const Point &position) { return position; })},
                       {"parts", list(robot.parts, [&](const Part &one) { return part(one); })},
                       {"states", list(robot.states, toSeries)},
                       {"controls", list(robot.controls, toSeries)}});
    }

    std::unordered_map<std::string, std::size_t> numbers_;
    std::vector<const std::string *> columns_;
};

/// Replaces each {{name}}. What is put in is not searched again.
std::string filled(std::string_view form, const std::map<std::string_view, std::string_view> &values)
{
    std::string out;
    for (std::size_t begin; (begin = form.find("{{")) != std::string_view::npos;)
    {
        const std::size_t end = form.find("}}", begin);
        out.append(form.substr(0, begin)).append(values.at(form.substr(begin + 2, end - begin - 2)));
        form.remove_prefix(end + 2);
    }
    return out.append(form);
}
}  // namespace

bool hasSpaceView()
{
    return !asset::THREE.empty();
}

std::string page(const Drawing &drawing)
{
    std::string library;
    if (hasSpaceView() && (drawing.dimensions == 3 || !drawing.world.empty()))
        library.append("/* three.js: copyright the three.js authors, under the MIT License. */\n").append(asset::THREE);
    return filled(asset::PAGE, {{"title", escaped(drawing.title)},
                                {"style", asset::STYLE},
                                {"data", PageData().toJson(drawing)},
                                {"library", library},
                                {"script", asset::SCRIPT}});
}
}  // namespace kite::view
