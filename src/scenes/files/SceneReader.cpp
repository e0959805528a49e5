#include "files/SceneReader.h"

#include "files/MapReader.h"
#include "files/Values.h"
#include "models/Dynamics.h"
#include "models/Feasibility.h"
#include "models/Limits.h"
#include "support/Spelling.h"

#include <kite/support/Angle.h>
#include <kite/support/Files.h>
#include <kite/support/Names.h>

namespace kite
{
namespace
{
using yaml::Fields;
using yaml::Node;
using Names = std::vector<std::string>;

const Names SCENE_KEYS = {"rules", "environment", "robots", "stations"};
const Names RULE_KEYS = {"arrive", "collisions", "bounds", "clearance", "delay"};
const Names ENVIRONMENT_KEYS = {"min", "max", "obstacles", "map", "unknown", "cell_size"};
const Names OBSTACLE_KEYS = {"type", "center", "size", "angle", "points"};
const Names ROBOT_KEYS = {"type",   "start",     "goal",  "goal_radius",  "size",        "radius",      "wheelbase",
                          "limits", "footprint", "stops", "hitch_length", "hitch_angle", "trailer_size"};
const Names STOP_KEYS = {"goal", "wait", "goal_radius"};

/// Also refuses the keys of other parts of a scene: to pass over wrongly indented obstacles would be dangerous.
Fields fieldsOf(const Node &map, const std::string &what, const Names &keys)
{
    const std::pair<const Names *, const char *> homes[] = {{&SCENE_KEYS, "at the top of the file"},
                                                            {&RULE_KEYS, "under 'rules'"},
                                                            {&ENVIRONMENT_KEYS, "under 'environment'"},
                                                            {&ROBOT_KEYS, "to a robot"}};
    for (const auto &entry : map.entries(what))
        if (const std::string key = entry.first.string("a key");
            !findName(key, keys) && !entry.second.isDefinition() && !findName(key, OBSTACLE_KEYS))
            for (const auto &[names, home] : homes)
                if (findName(key, *names))
                    entry.first.fail(inQuotes(key), " belongs ", home, ", not in ", what, ", whose keys are ",
                                     joined(keys));
    return map.fields(what, keys, {"name"});
}

Shape readObstacle(const Node &node, const std::string &name, unsigned dimensions)
{
    const Fields fields = fieldsOf(node, name, OBSTACLE_KEYS);
    const Node type = fields.require("type");
    const std::size_t kind = type.choice("the type of " + name, {"box", "sphere", "polygon"});
    const bool isBox = kind == 0, isPolygon = kind == 2;
    // To pass over these would leave the obstacle somewhere that its writer did not mean.
    for (const std::string &key : isPolygon ? Names{"center", "size", "angle"} : Names{"points"})
        if (const auto value = fields.find(key))
            value->fail(name, " is a ", type.string("the type"), ", which takes no '", key, "'");
    if (isPolygon)
    {
        if (dimensions != 2)
            type.fail(name, " is a polygon, which needs a workspace of 2 dimensions");
        return Shape::polygon(readPolygon(fields.require("points"), name, MAX_COORDINATE));
    }
    const Point centre = readPosition(fields.require("center"), "the center of " + name, dimensions);
    const Point size =
        readPoint(fields.require("size"), "the size of " + name, isBox ? dimensions : 1, 0, MAX_COORDINATE);
    const auto angle = fields.find("angle");
    const double heading = angle ? angle->number("the angle of " + name) : 0;
    return isBox ? Shape::box(centre, size, heading) : Shape::ball(centre, size.x());
}

/// `folder` is that of the scene file. Returns the yaw that the map ignores.
double readSceneMap(const Fields &fields, const std::filesystem::path &folder, Scene &scene, Warnings *warnings)
{
    const auto map = fields.find("map"), unknown = fields.find("unknown"), cellSize = fields.find("cell_size");
    if (!map)
    {
        for (const auto &idle : {unknown, cellSize})
            if (idle)
                idle->warn("ignoring 'unknown' and 'cell_size', as the environment has no 'map'");
        return 0;
    }
    const std::filesystem::path path = pathFrom(folder, map->string("'map'"));
    MapOptions options;
    options.unknownIsFree = unknown && unknown->choice("'unknown'", {"blocked", "free"}) == 1;
    if (cellSize)
        options.cellSize = readNumber(*cellSize, "'cell_size'", MIN_RESOLUTION, MAX_MAGNITUDE);
    if (cellSize && !isMovingAiMap(path))
        cellSize->warn("ignoring 'cell_size', as a ROS map states its own resolution");
    const MapWithYaw read = at(*map, "", [&] { return readMapWithYaw(path, options, warnings); });
    scene.map = read.map;
    scene.mapFile = std::filesystem::absolute(path);
    return read.ignoredYaw;
}

/// Returns as readSceneMap does.
double readEnvironment(const Node &node, const std::filesystem::path &folder, Scene &scene, Warnings *warnings)
{
    const Fields fields = fieldsOf(node, "the environment", ENVIRONMENT_KEYS);
    const double yaw = readSceneMap(fields, folder, scene, warnings);
    if (scene.map)
    {
        scene.min = scene.map->min();
        scene.max = scene.map->max();
    }
    const auto corner = [&](const char *key) { return scene.map ? fields.find(key) : fields.require(key); };
    const std::optional<Node> min = corner("min"), max = corner("max");
    if (min)
    {
        scene.dimensions = static_cast<unsigned>(min->numbers("'min'").size());
        if (scene.dimensions != 2 && (scene.dimensions != 3 || scene.map))
            min->fail("'min' needs ", scene.map ? "2 numbers beside a map" : "2 or 3 numbers", ", but has ",
                      scene.dimensions);
        scene.min = readPosition(*min, "the workspace's 'min'", scene.dimensions);
    }
    if (max)
        scene.max = readPosition(*max, "the workspace's 'max'", scene.dimensions);
    const Point extent = scene.max - scene.min;
    const Node culprit = max.value_or(min.value_or(node));
    if (leastOf(extent, scene.dimensions) <= 0)
        culprit.fail("'max' must be greater than 'min' along each axis");
    if (extent.maxCoeff() > MAX_EXTENT)
        culprit.fail("the workspace is ", extent.maxCoeff(), " m across, more than the limit of ", MAX_EXTENT);
    if (const auto obstacles = fields.find("obstacles"))
        for (const Node &item : readList(*obstacles, "obstacles", MAX_OBSTACLES))
            scene.obstacles.push_back(
                readObstacle(item, "obstacle " + std::to_string(scene.obstacles.size()), scene.dimensions));
    return yaw;
}

Names namesOf(const std::vector<Component> &components)
{
    Names names;
    for (const Component &component : components)
        names.push_back(component.name);
    return names;
}

void readLimit(const Node &node, const std::string &what, double most, Component &limit)
{
    const Point range =
        node.isList() ? readPoint(node, what, 2, -most, most) : readNumber(node, what, 0, most) * Point(-1, 1, 0);
    if (range[0] > range[1])
        node.fail(what, " must be [low, high], but ", range[0], " is above ", range[1]);
    limit.low = range[0];
    limit.high = range[1];
    if (limit.name == "phi" && range.cwiseAbs().maxCoeff() >= PI / 2)
        node.fail(what, " must be less than pi/2 either way: angles are in radians");
    if (findName(limit.name, Names{"qx", "qy", "qz", "qw"}) && range[0] != -range[1])
        node.fail(what, " must be the same either way, as a quaternion and its negative are one attitude");
}

void readLimits(const Node &node, const std::string &name, RobotModel &model)
{
    const std::string what = "the limits of " + name;
    Names names = namesOf(model.state);
    for (const Component &control : model.control)
        names.push_back(control.name);
    // A limit that was passed over would let a plan break it.
    for (const auto &entry : node.entries(what))
        entry.first.choice("a key in " + what, names);
    const Fields fields = node.fields(what, names);
    for (std::size_t index = 0; index < names.size(); ++index)
        if (const auto limit = fields.find(names[index]))
            readLimit(*limit, text("the limit on ", names[index], " of ", name),
                      index < positionsOf(model) ? MAX_COORDINATE : MAX_MAGNITUDE,
                      index < model.state.size() ? model.state[index] : model.control[index - model.state.size()]);
}

/// A list of corners, or Nav2's string that holds one.
std::vector<Point2> readFootprint(const Node &node, const std::string &what)
{
    if (!node.isScalar())
        return readPolygon(node, what, MAX_MAGNITUDE);
    const std::string spelling = node.string(what);
    return at(node, "",
              [&] { return readPolygon(Node::parse(spelling, inQuotes(spelling), nullptr), what, MAX_MAGNITUDE); });
}

void readTrailer(const Fields &fields, const std::string &name, RobotModel &model)
{
    const auto find = [&](const char *key)
    {
        const auto node = fields.find(key);
        if (node && !model.hasTrailer())
            node->warn(text("ignoring the ", key, " of a ", model.type, ", which has no trailer"));
        return model.hasTrailer() ? node : std::nullopt;
    };
    if (const auto length = find("hitch_length"))
        model.hitchLength = readNumber(*length, "the hitch_length of " + name, MIN_WHEELBASE, MAX_MAGNITUDE);
    if (const auto angle = find("hitch_angle"))
    {
        const std::string what = "the hitch_angle of " + name;
        model.hitchAngle = angle->number(what);
        if (model.hitchAngle <= 0 || model.hitchAngle > PI + 1e-3)
            angle->fail(what, " must be above 0 and at most pi, but is ", model.hitchAngle, ": angles are in radians");
    }
    if (const auto size = find("trailer_size"))
        model.trailerSize = readPoint(*size, "the trailer_size of " + name, 2, 0, MAX_MAGNITUDE).head<2>();
}

RobotModel readModel(const Fields &fields, const std::string &name, unsigned dimensions)
{
    const Node type = fields.require("type");
    const std::string typeName = type.string("the type of " + name);
    RobotModel model = at(type, "", [&] { return RobotModel::named(typeName); });
    if (model.dimensions() != dimensions)
        type.fail("a ", model.type, " moves in ", model.dimensions(), " dimensions, but the workspace has ",
                  dimensions);
    const auto radius = fields.find("radius");
    if (radius)
    {
        model.radius = readNumber(*radius, "the radius of " + name, 0, MAX_MAGNITUDE);
        model.size.setZero();
    }
    if (const auto size = fields.find("size"))
    {
        if (radius)
            radius->warn("ignoring 'radius' where a robot has a 'size' too");
        model.size = readPoint(*size, "the size of " + name, dimensions, 0, MAX_MAGNITUDE);
        model.radius = 0;
    }
    if (const auto footprint = fields.find("footprint"))
    {
        if (dimensions != 2)
            footprint->fail(name, " has a footprint, which needs a workspace of 2 dimensions");
        model.footprint = readFootprint(*footprint, "the footprint of " + name);
    }
    if (const std::string fault = faultOfBody(model); !fault.empty())
        fields.find("size").value_or(radius.value_or(type)).fail(name, ' ', fault);
    if (const auto wheelbase = fields.find("wheelbase"))
    {
        const double length = readNumber(*wheelbase, "the wheelbase of " + name, MIN_WHEELBASE, MAX_MAGNITUDE);
        if (model.wheelbase > 0)
            model.wheelbase = length;
        else
            wheelbase->warn("ignoring the wheelbase of a " + model.type + ", which has none");
    }
    readTrailer(fields, name, model);
    if (const auto limits = fields.find("limits"))
        readLimits(*limits, name, model);
    return model;
}

std::vector<double> readState(const Node &node, const std::string &what, const RobotModel &model, bool mayBePosition)
{
    std::vector<double> values = node.numbers(what);
    mayBePosition &= model.hasPosition();
    if (values.size() != model.state.size() && !(mayBePosition && values.size() == model.dimensions()))
        node.fail(what, " needs ", model.state.size(), " numbers (", joined(namesOf(model.state), " "), ")",
                  mayBePosition ? text(" or a position of ", model.dimensions()) : "", ", but has ", values.size());
    for (unsigned index = 0; index < values.size(); ++index)
        if (!model.isAngle(index))
            checkRange(node, what, values[index], -MAX_COORDINATE, MAX_COORDINATE);
    at(node, what + ": ", [&] { normalise(model, values); });
    return values;
}

std::optional<double> readGoalRadius(const Fields &fields, const std::string &name)
{
    const auto node = fields.find("goal_radius");
    if (!node)
        return std::nullopt;
    const double radius = readNumber(*node, "the goal_radius of " + name, 0, MAX_COORDINATE);
    if (radius == 0)
        node->fail("the goal_radius of ", name, " must be above 0");
    return radius;
}

SceneStop readStop(const Node &node, const std::string &name, const RobotModel &model)
{
    if (!node.isMap())
        return {readState(node, name, model, true)};
    const Fields fields = fieldsOf(node, name, STOP_KEYS);
    const auto wait = fields.find("wait");
    return {readState(fields.require("goal"), name, model, true),
            wait ? readNumber(*wait, "the wait of " + name, 0, MAX_WAIT) : 0, readGoalRadius(fields, name)};
}

void readRobot(const Fields &fields, const std::string &name, unsigned dimensions, std::optional<double> goalRadius,
               SceneRobot &robot)
{
    robot.model = readModel(fields, name, dimensions);
    robot.start = readState(fields.require("start"), "the start of " + name, robot.model, false);
    robot.goal = readState(fields.require("goal"), "the goal of " + name, robot.model, true);
    robot.goalRadius = readGoalRadius(fields, name).value_or(goalRadius.value_or(equationsOf(robot.model).goalRadius));
    if (const auto stops = fields.find("stops"))
        for (const Node &item : readList(*stops, "stops", MAX_STOPS))
            robot.stops.push_back(readStop(item, text("stop ", robot.stops.size(), " of ", name), robot.model));
}

/// What to add to a message about a robot's place, which its writer may have read off a turned map.
std::string adviceOnYaw(double yaw)
{
    if (yaw == 0)
        return {};
    return text("; the map is not turned by its origin's yaw of ", yaw,
                ", which Nav2's costmaps ignore too, though RViz draws it");
}
}  // namespace

Rules readRules(const Node &node)
{
    if (node.isScalar())
        return node.choice("'rules'", {"default", "paper"}) == 0 ? Rules() : Rules::paper();
    const Fields fields = fieldsOf(node, "the rules", RULE_KEYS);
    Rules rules;
    if (const auto arrive = fields.find("arrive"))
        rules.arriveAtRest = arrive->choice("'arrive'", {"at_rest", "moving"}) == 0;
    if (const auto collisions = fields.find("collisions"))
        rules.continuous = collisions->choice("'collisions'", {"continuous", "sampled"}) == 0;
    if (const auto bounds = fields.find("bounds"))
        rules.bodyInBounds = bounds->choice("'bounds'", {"body", "centre", "center"}) == 0;
    if (const auto clearance = fields.find("clearance"))
        rules.clearance = readNumber(*clearance, "the clearance", 0, MAX_MAGNITUDE);
    if (const auto delay = fields.find("delay"))
        rules.delay = readNumber(*delay, "the delay", 0, MAX_DELAY);
    return rules;
}

Scene readScene(const std::filesystem::path &path, unsigned robots, Warnings *warnings,
                std::optional<double> goalRadius)
{
    return parseScene(readFile(path, MAX_SCENE_BYTES), path.string(), robots, warnings, goalRadius);
}

Scene parseScene(std::string_view bytes, const std::string &name, unsigned robots, Warnings *warnings,
                 std::optional<double> goalRadius, OccupancyMapPtr map)
{
    return parseSceneWithSteps(bytes, name, robots, warnings, goalRadius, std::move(map), {});
}

Scene parseSceneWithSteps(std::string_view bytes, const std::string &name, unsigned robots, Warnings *warnings,
                          std::optional<double> goalRadius, OccupancyMapPtr map,
                          const std::map<std::size_t, double> &steps)
{
    checkGoalRadius(goalRadius);
    const Node root = Node::parse(std::string(bytes), name, warnings);
    if (!root.has("environment") && (root.has("image") || root.has("agents")))
        root.fail("this is ", root.has("image") ? "a map" : "a CL-CBS or CSDO problem",
                  " and not a scene; 'kite scene ", name, "' makes one of it");
    const Fields fields = fieldsOf(root, "the scene", SCENE_KEYS);
    Scene scene;
    scene.map = std::move(map);
    if (const auto rules = fields.find("rules"))
        scene.rules = readRules(*rules);
    const double yaw =
        readEnvironment(fields.require("environment"), std::filesystem::path(name).parent_path(), scene, warnings);

    const Node list = fields.require("robots");
    std::vector<Fields> team;
    std::set<std::string> names;
    for (const Node &item : readList(list, "robots", MAX_ROBOTS))
    {
        const std::size_t number = team.size();
        team.push_back(fieldsOf(item, "robot " + std::to_string(number), ROBOT_KEYS));
        SceneRobot &robot = scene.robots.emplace_back();
        robot.name = readName(team.back().find("name"), number, names);
        readRobot(team.back(), scene.label(number), scene.dimensions, goalRadius, robot);
        if (const auto step = steps.find(number); step != steps.end())
            robot.model.step = step->second;
    }
    if (team.empty())
        list.fail("the scene has no robots");
    if (robots > team.size())
        list.fail(robots, " robots were asked for, but the scene has ", team.size());
    if (robots > 0)
        scene.robots.resize(robots);

    std::optional<Impossibility> closeStart;
    if (const auto found = findImpossibility(scene, closeStart))
        team[found->robot].require(found->key).fail(found->cause, adviceOnYaw(yaw));
    if (closeStart)
        team[closeStart->robot]
            .require(closeStart->key)
            .warn(closeStart->cause +
                  "; a robot that starts inside the clearance drives clear first, and comes no nearer");
    if (const auto stations = fields.find("stations"))
        for (const Node &item : readList(*stations, "stations", MAX_STATIONS))
            scene.stations.push_back(readStop(item, text("station ", scene.stations.size()), scene.robots[0].model));
    return scene;
}
}  // namespace kite
