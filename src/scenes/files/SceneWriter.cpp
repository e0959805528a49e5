#include <kite/scene/SceneFile.h>

#include "files/Json.h"
#include "files/Text.h"

#include <kite/scene/MapFile.h>
#include <kite/support/Names.h>

namespace kite
{
namespace
{
std::string spell(double value)
{
    std::string out;
    appendNumber(out, value);
    return out;
}

std::string spell(const double *values, std::size_t count)
{
    std::string out;
    appendRow(out, values, count);
    return out;
}

std::string spellRules(const Rules &rules)
{
    return text("rules: {arrive: ", rules.arriveAtRest ? "at_rest" : "moving",
                ", collisions: ", rules.continuous ? "continuous" : "sampled",
                ", bounds: ", rules.bodyInBounds ? "body" : "centre", ", clearance: ", spell(rules.clearance),
                rules.delay > 0 ? ", delay: " + spell(rules.delay) : "", "}\n");
}

std::string spell(const std::vector<Point2> &corners)
{
    std::vector<std::string> rows(corners.size());
    std::transform(corners.begin(), corners.end(), rows.begin(),
                   [](const Point2 &corner) { return spell(corner.data(), 2); });
    return '[' + joined(rows) + ']';
}

/// With few digits, where that gives the same heading.
std::string spellHeading(const Shape &shape)
{
    const double exact = std::atan2(shape.sin, shape.cos), rounded = std::round(exact * 1e12) / 1e12;
    return spell(std::cos(rounded) == shape.cos && std::sin(rounded) == shape.sin ? rounded : exact);
}

std::string spellObstacle(const Shape &shape, unsigned dimensions)
{
    if (shape.outline)
        return "{type: polygon, points: " + spell(shape.corners()) + '}';
    const Point size = 2 * shape.half;
    return text("{type: ", shape.isBall() ? "sphere" : "box", ", center: ", spell(shape.centre.data(), dimensions),
                ", size: ", shape.isBall() ? spell(&shape.radius, 1) : spell(size.data(), dimensions),
                shape.isBall() || shape.sin == 0 ? "" : ", angle: " + spellHeading(shape), "}");
}

std::string spellMap(const Scene &scene)
{
    if (!scene.map)
        return {};
    if (scene.mapFile.empty())
        throw Error("a scene file names its map's file, and this map has none; set Scene::mapFile");
    return text("  map: ", json::string(scene.mapFile.string()), '\n',
                scene.map->unknownIsFree() ? "  unknown: free\n" : "",
                isMovingAiMap(scene.mapFile) ? "  cell_size: " + spell(scene.map->info().resolution) + '\n' : "");
}

/// The keys in which a model differs from its type.
std::string spellChanges(const RobotModel &model)
{
    const RobotModel type = RobotModel::named(model.type);
    if (model.step != type.step)
        throw Error("a scene file cannot give a ", model.type, " a step of ", model.step, " s in place of its own");
    std::string out;
    if (!model.footprint.empty())
        out += ", footprint: " + spell(model.footprint);
    if (model.radius != type.radius || model.size != type.size)
        out += model.size.isZero(0) ? ", radius: " + spell(model.radius)
                                    : ", size: " + spell(model.size.data(), model.dimensions());
    if (model.wheelbase != type.wheelbase)
        out += ", wheelbase: " + spell(model.wheelbase);
    if (model.hitchLength != type.hitchLength)
        out += ", hitch_length: " + spell(model.hitchLength);
    if (model.hitchAngle != type.hitchAngle)
        out += ", hitch_angle: " + spell(model.hitchAngle);
    if (model.trailerSize != type.trailerSize)
        out += ", trailer_size: " + spell(model.trailerSize.data(), 2);
    std::vector<std::string> limits;
    for (const auto components : {&RobotModel::state, &RobotModel::control})
        for (std::size_t index = 0; index < (type.*components).size(); ++index)
        {
            const Component &own = (model.*components).at(index), &usual = (type.*components)[index];
            if (own.low != usual.low || own.high != usual.high)
                limits.push_back(text(own.name, ": [", spell(own.low), ", ", spell(own.high), "]"));
        }
    return limits.empty() ? out : text(out, ", limits: {", joined(limits), "}");
}

std::string spellStops(const char *before, const std::vector<SceneStop> &stops, const char *after)
{
    std::vector<std::string> items;
    items.reserve(stops.size());
    for (const SceneStop &stop : stops)
        items.push_back(text("{goal: ", spell(stop.goal.data(), stop.goal.size()), ", wait: ", spell(stop.wait),
                             stop.goalRadius ? ", goal_radius: " + spell(*stop.goalRadius) : "", '}'));
    return items.empty() ? "" : text(before, '[', joined(items), ']', after);
}
}  // namespace

std::string toYaml(const Scene &scene)
{
    std::ostringstream out;
    out << spellRules(scene.rules) << "environment:\n" << spellMap(scene);
    if (!scene.map || scene.min != scene.map->min() || scene.max != scene.map->max())
        out << "  min: " << spell(scene.min.data(), scene.dimensions)
            << "\n  max: " << spell(scene.max.data(), scene.dimensions) << '\n';
    out << "  obstacles:" << (scene.obstacles.empty() ? " []\n" : "\n");
    for (const Shape &obstacle : scene.obstacles)
        out << "    - " << spellObstacle(obstacle, scene.dimensions) << '\n';
    out << spellStops("stations: ", scene.stations, "\n") << "robots:\n";
    for (const SceneRobot &robot : scene.robots)
        out << "  - {" << (robot.name.empty() ? "" : "name: " + json::string(robot.name) + ", ")
            << "type: " << robot.model.type << spellChanges(robot.model)
            << ", start: " << spell(robot.start.data(), robot.start.size())
            << ", goal: " << spell(robot.goal.data(), robot.goal.size()) << ", goal_radius: " << spell(robot.goalRadius)
            << spellStops(", stops: ", robot.stops, "") << "}\n";
    return out.str();
}
}  // namespace kite
