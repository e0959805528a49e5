#include "files/SceneReader.h"

#include "models/Dynamics.h"
#include "models/Feasibility.h"
#include "models/Limits.h"
#include "support/Spelling.h"

#include <kite/scene/SceneFile.h>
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

const Names SCENE_KEYS = {"rules", "environment", "robots"};
const Names RULE_KEYS = {"arrive", "collisions", "bounds", "clearance"};
const Names ENVIRONMENT_KEYS = {"min", "max", "obstacles"};
const Names OBSTACLE_KEYS = {"type", "center", "size"};
const Names ROBOT_KEYS = {"type", "start", "goal", "goal_radius", "size", "radius", "wheelbase", "limits"};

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
    return map.fields(what, keys);
}

double checkRange(const Node &node, const std::string &what, double value, double low, double high)
{
    if (value < 0 && low == 0)
        node.fail(what, " must not be negative, but has ", value);
    if (value < low || value > high)
        node.fail(what, " must be within the limits of ", low, " and ", high, ", but has ", value);
    return value;
}

double readNumber(const Node &node, const std::string &what, double low, double high)
{
    return checkRange(node, what, node.number(what), low, high);
}

/// `count` numbers, where one may stand without brackets.
Point readPoint(const Node &node, const std::string &what, unsigned count, double low, double high)
{
    const std::vector<double> values =
        node.isScalar() && count == 1 ? std::vector{node.number(what)} : node.numbers(what);
    if (values.size() != count)
        node.fail(what, " needs ", count, count == 1 ? " number" : " numbers", ", but has ", values.size());
    Point point = Point::Zero();
    for (unsigned axis = 0; axis < count; ++axis)
        point[axis] = checkRange(node, what, values[axis], low, high);
    return point;
}

Point readPosition(const Node &node, const std::string &what, unsigned dimensions)
{
    return readPoint(node, what, dimensions, -MAX_COORDINATE, MAX_COORDINATE);
}

Shape readObstacle(const Node &node, const std::string &name, unsigned dimensions)
{
    const Fields fields = fieldsOf(node, name, OBSTACLE_KEYS);
    const bool isBox = fields.require("type").choice("the type of " + name, {"box", "sphere"}) == 0;
    const Point centre = readPosition(fields.require("center"), "the center of " + name, dimensions);
    const Point size =
        readPoint(fields.require("size"), "the size of " + name, isBox ? dimensions : 1, 0, MAX_COORDINATE);
    return isBox ? Shape::box(centre, size) : Shape::ball(centre, size.x());
}

std::vector<Node> readList(const Node &node, const std::string &what, std::size_t limit)
{
    std::vector<Node> items = node.items("'" + what + "'");
    if (items.size() > limit)
        node.fail("there are ", items.size(), ' ', what, ", more than the limit of ", limit);
    return items;
}

void readEnvironment(const Node &node, Scene &scene)
{
    const Fields fields = fieldsOf(node, "the environment", ENVIRONMENT_KEYS);
    const Node min = fields.require("min"), max = fields.require("max");
    scene.dimensions = static_cast<unsigned>(min.numbers("'min'").size());
    if (scene.dimensions != 2 && scene.dimensions != 3)
        min.fail("'min' needs 2 or 3 numbers, but has ", scene.dimensions);
    scene.min = readPosition(min, "the workspace's 'min'", scene.dimensions);
    scene.max = readPosition(max, "the workspace's 'max'", scene.dimensions);
    const Point extent = scene.max - scene.min;
    if (leastOf(extent, scene.dimensions) <= 0)
        max.fail("'max' must be greater than 'min' along each axis");
    if (extent.maxCoeff() > MAX_EXTENT)
        max.fail("the workspace is ", extent.maxCoeff(), " m across, more than the limit of ", MAX_EXTENT);
    if (const auto obstacles = fields.find("obstacles"))
        for (const Node &item : readList(*obstacles, "obstacles", MAX_OBSTACLES))
            scene.obstacles.push_back(
                readObstacle(item, "obstacle " + std::to_string(scene.obstacles.size()), scene.dimensions));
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
                      index < model.dimensions() ? MAX_COORDINATE : MAX_MAGNITUDE,
                      index < model.state.size() ? model.state[index] : model.control[index - model.state.size()]);
}

RobotModel readType(const Node &node, const std::string &name)
{
    const std::string type = node.string("the type of " + name);
    try
    {
        return RobotModel::named(type);
    }
    catch (const Error &error)
    {
        node.fail(error.what());
    }
}

RobotModel readModel(const Fields &fields, const std::string &name, unsigned dimensions)
{
    const Node type = fields.require("type");
    RobotModel model = readType(type, name);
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
    if (const auto wheelbase = fields.find("wheelbase"))
    {
        const double length = readNumber(*wheelbase, "the wheelbase of " + name, MIN_WHEELBASE, MAX_MAGNITUDE);
        if (model.wheelbase > 0)
            model.wheelbase = length;
        else
            wheelbase->warn("ignoring the wheelbase of a " + model.type + ", which has none");
    }
    if (const auto limits = fields.find("limits"))
        readLimits(*limits, name, model);
    return model;
}

std::vector<double> readState(const Node &node, const std::string &what, const RobotModel &model, bool mayBePosition)
{
    std::vector<double> values = node.numbers(what);
    if (values.size() != model.state.size() && !(mayBePosition && values.size() == model.dimensions()))
        node.fail(what, " needs ", model.state.size(), " numbers (", joined(namesOf(model.state), " "), ")",
                  mayBePosition ? text(" or a position of ", model.dimensions()) : "", ", but has ", values.size());
    for (unsigned index = 0; index < values.size(); ++index)
        values[index] = model.isAngle(index) ? wrapAngle(values[index])
                                             : checkRange(node, what, values[index], -MAX_COORDINATE, MAX_COORDINATE);
    return values;
}

SceneRobot readRobot(const Fields &fields, const std::string &name, unsigned dimensions)
{
    SceneRobot robot;
    robot.model = readModel(fields, name, dimensions);
    robot.start = readState(fields.require("start"), "the start of " + name, robot.model, false);
    robot.goal = readState(fields.require("goal"), "the goal of " + name, robot.model, true);
    if (const auto radius = fields.find("goal_radius"))
    {
        robot.goalRadius = readNumber(*radius, "the goal_radius of " + name, 0, MAX_COORDINATE);
        if (robot.goalRadius == 0)
            radius->fail("the goal_radius of ", name, " must be above 0");
    }
    return robot;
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
    return rules;
}

Scene readScene(const std::filesystem::path &path, unsigned robots, Warnings *warnings)
{
    return parseScene(readFile(path, MAX_SCENE_BYTES), path.string(), robots, warnings);
}

Scene parseScene(std::string_view bytes, const std::string &name, unsigned robots, Warnings *warnings)
{
    const Node root = Node::parse(std::string(bytes), name, warnings);
    const Fields fields = fieldsOf(root, "the scene", SCENE_KEYS);
    Scene scene;
    if (const auto rules = fields.find("rules"))
        scene.rules = readRules(*rules);
    readEnvironment(fields.require("environment"), scene);

    const Node list = fields.require("robots");
    std::vector<Fields> team;
    for (const Node &item : readList(list, "robots", MAX_ROBOTS))
    {
        const std::string robot = "robot " + std::to_string(team.size());
        team.push_back(fieldsOf(item, robot, ROBOT_KEYS));
        scene.robots.push_back(readRobot(team.back(), robot, scene.dimensions));
    }
    if (team.empty())
        list.fail("the scene has no robots");
    if (robots > team.size())
        list.fail(robots, " robots were asked for, but the scene has ", team.size());
    if (robots > 0)
        scene.robots.resize(robots);

    if (const auto found = findImpossibility(scene))
        team[found->robot].require(found->key).fail(found->cause);
    return scene;
}
}  // namespace kite
