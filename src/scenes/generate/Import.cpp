#include "generate/Import.h"

#include "files/Lines.h"
#include "files/Values.h"
#include "generate/Parking.h"
#include "models/Feasibility.h"
#include "models/Limits.h"
#include "models/ModelBody.h"

#include <kite/support/Names.h>

namespace kite
{
namespace
{
namespace fs = std::filesystem;

/// To a tenth of a millimetre, which keeps files short.
Point tidy(const Point &point)
{
    return (point * 1e4).array().round() / 1e4 + 0.0;
}

void warn(Warnings *warnings, const std::string &message)
{
    if (warnings)
        warnings->push_back(message);
}

/// The border of a map is a wall, as what lies beyond it is not known.
Scene sceneOn(const fs::path &mapFile, const SceneRecipe &recipe, Warnings *warnings)
{
    Scene scene;
    scene.rules = recipe.rules;
    scene.rules.bodyInBounds = true;
    scene.map = readMap(mapFile, recipe.map, warnings);
    scene.mapFile = fs::absolute(mapFile);
    scene.min = scene.map->min();
    scene.max = scene.map->max();
    if ((scene.max - scene.min).maxCoeff() > MAX_EXTENT)
        throw Error(mapFile.string(), ": the map is longer than the limit of ", MAX_EXTENT, " m");
    return scene;
}

/// A disc that passes through a MovingAI map's gaps of one cell, or else one that passes through a door.
RobotModel usualOn(const Scene &scene)
{
    RobotModel model = RobotModel::named("unicycle");
    model.radius = isMovingAiMap(scene.mapFile) ? std::round(3500 * scene.map->info().resolution) / 1e4 : 0.22;
    model.control = {{"v", -1, 1}, {"omega", -2, 2}};
    return model;
}

void addRobot(Scene &scene, const std::vector<RobotModel> &models, const Point &start, double heading,
              const Point &goal)
{
    const RobotModel &model = models[scene.robots.size() % models.size()];
    scene.robots.push_back({model, model.restingAt(tidy(start), heading), {tidy(goal).x(), tidy(goal).y()}});
}

void checkTeamSize(const SceneRecipe &recipe, std::size_t found)
{
    if (found == 0 || found < recipe.robots)
        throw Error(recipe.file.string(), ": ", std::max(recipe.robots, 1U),
                    " robots were asked for, but the file has ", found);
}

/// `places` says where the file has each robot.
void checkFeasible(const Scene &scene, const std::vector<std::string> &places)
{
    std::optional<Impossibility> closeStart;
    if (const auto found = findImpossibility(scene, closeStart))
        throw Error(places[found->robot], ": ", found->cause);
}

Scene scatterOnMap(const SceneRecipe &recipe, Warnings *warnings)
{
    Scene scene = sceneOn(recipe.file, recipe, warnings);
    const std::vector<RobotModel> models = modelsOf(recipe, usualOn(scene));
    double reach = 0;
    for (const RobotModel &model : models)
        reach = std::max(reach, ModelBody(model).reach());
    // With a little to spare, so that a planner can find the ways that the lattice does.
    reach = 1.1 * reach + 1e-3;
    const Lattice lattice(*scene.map, reach + recipe.rules.clearance);
    const std::size_t count = recipe.robots > 0 ? recipe.robots : SceneRecipe().robots;
    Random random(recipe.seed);
    std::size_t openStarts = 0, openGoals = 0;
    const auto starts = parkOn(lattice, count, 2 * reach + recipe.rules.clearance, random, openStarts);
    const auto goals = parkOn(lattice, count, 2 * reach + recipe.rules.clearance, random, openGoals);
    if (const std::size_t room = std::min(starts.size(), goals.size()); room < count)
        throw Error(recipe.file.string(), ": the map's largest free part has room for about ", room,
                    " robots of this size, not ", count);
    if (const std::size_t open = std::min(openStarts, openGoals); open < count && count > 1)
        warn(warnings, text(recipe.file.string(), ": the map is so full that robots after the first ", open,
                            " may stand in the way of others"));
    for (std::size_t robot = 0; robot < count; ++robot)
    {
        addRobot(scene, models, starts[robot], std::round(random.uniform(-314, 314)) / 100, goals[robot]);
        scene.robots.back().goalRadius = recipe.goalRadius.value_or(SceneRobot().goalRadius);
    }
    return scene;
}

/// The benchmark comes as one folder of maps and others of scenarios, which may name a map with a folder of its own.
fs::path findMovingAiMap(const Lines &lines, const fs::path &folder, const std::string &name)
{
    const fs::path named = pathFrom(folder, name), bare = named.filename();
    for (const fs::path &path :
         {named, folder / bare, folder / ".." / bare, folder / "../mapf-map" / bare, folder / "../maps" / bare})
        if (std::error_code absent; isMovingAiMap(path) && fs::exists(path, absent))
            return path;
    lines.fail("cannot find the map ", inQuotes(name), "; put it beside this file");
}

Scene readScenario(const SceneRecipe &recipe, const std::string &bytes, Warnings *warnings)
{
    Lines lines(bytes, recipe.file.string());
    if (!lines.next() || !findName(std::string(lines.words()[0]), {"version"}))
        lines.fail("a MovingAI scenario begins with 'version 1'");
    Scene scene;
    std::vector<RobotModel> models;
    std::vector<std::string> places;
    std::string mapName;
    while ((recipe.robots == 0 || places.size() < recipe.robots) && lines.next())
    {
        const std::vector<std::string_view> words = lines.words();
        if (words.size() < 9)
            lines.fail("a row needs 9 values (bucket, map, width, height, start x y, goal x y, length), but has ",
                       words.size());
        if (places.size() == MAX_ROBOTS)
            lines.fail("there are more robots than the limit of ", MAX_ROBOTS);
        // The map's name may hold spaces, so the numbers are counted from the end.
        const std::string_view *const numbers = &words[words.size() - 7];
        const std::string name(words[1].data(), numbers[-1].data() + numbers[-1].size());
        if (places.empty())
        {
            scene = sceneOn(findMovingAiMap(lines, recipe.file.parent_path(), mapName = name), recipe, warnings);
            models = modelsOf(recipe, usualOn(scene));
        }
        const MapInfo &info = scene.map->info();
        if (name != mapName || lines.count(numbers[0], "the width") != info.width ||
            lines.count(numbers[1], "the height") != info.height)
            lines.fail("the row is not for the map ", inQuotes(mapName), " of ", info.width, " x ", info.height,
                       " cells");
        const auto placeAt = [&](const std::string_view *pair)
        {
            const std::uint64_t x = lines.count(pair[0], "a column"), y = lines.count(pair[1], "a row");
            if (x >= info.width || y >= info.height)
                lines.fail("the cell ", x, ' ', y, " is outside the map");
            return scene.map->centreOf({static_cast<unsigned>(x), static_cast<unsigned>(y)});
        };
        addRobot(scene, models, placeAt(numbers + 2), 0, placeAt(numbers + 4));
        scene.robots.back().goalRadius = recipe.goalRadius.value_or(info.resolution / 10);
        places.push_back(text(recipe.file.string(), ':', lines.number()));
    }
    checkTeamSize(recipe, places.size());
    checkFeasible(scene, places);
    return scene;
}

/// CL-CBS's car is 3 m by 2 m, and turns on a radius of 3 m. A type of the user's gets as much of that as it can take.
std::vector<RobotModel> benchmarkCars(const SceneRecipe &recipe)
{
    std::vector<RobotModel> models = modelsOf(recipe, RobotModel::named("kinematic_car"));
    for (RobotModel &model : models)
    {
        if (!recipe.radius)
            model.footprint = {{-1, -1}, {2, -1}, {2, 1}, {-1, 1}};
        model.wheelbase = model.wheelbase > 0 ? 1 : 0;
        for (auto *components : {&model.state, &model.control})
            for (Component &limit : *components)
                if (limit.name == "v" || limit.name == "phi")
                    limit.low = -(limit.high = limit.name == "v" ? 1 : std::atan(1.0 / 3));
    }
    return models;
}

/// Gives whether the obstacles have radii, as CSDO's do, if there are any to tell by.
std::optional<bool> readDiscs(const yaml::Node &list, Scene &scene)
{
    constexpr double USUAL_RADIUS = 0.8;
    std::optional<bool> haveRadii;
    for (const yaml::Node &item : readList(list, "obstacles", MAX_OBSTACLES))
    {
        const bool hasRadius = item.numbers("an obstacle").size() == 3;
        const Point disc = readPosition(item, "an obstacle", hasRadius ? 3 : 2);
        haveRadii = haveRadii.value_or(false) || hasRadius;
        if (disc.x() != -1 || disc.y() != -1)
            scene.obstacles.push_back(Shape::ball(
                {disc.x(), disc.y(), 0},
                hasRadius ? checkRange(item, "an obstacle's radius", disc.z(), 0, MAX_COORDINATE) : USUAL_RADIUS));
    }
    return haveRadii;
}

Scene readCarProblem(const SceneRecipe &recipe, const yaml::Node &root)
{
    const yaml::Fields fields = root.fields("the problem", {"agents", "map"});
    const yaml::Fields map = fields.require("map").fields("the map", {"dimensions", "obstacles"});
    Scene scene;
    scene.rules = recipe.rules;
    scene.max = readPoint(map.require("dimensions"), "'dimensions'", 2, MIN_RESOLUTION, MAX_EXTENT);
    const auto obstacles = map.find("obstacles");
    const std::optional<bool> isCsdo = obstacles ? readDiscs(*obstacles, scene) : std::nullopt;
    // CL-CBS writes [-1, -1] where there is no obstacle.
    const bool isClockwise = recipe.clockwise.value_or(!isCsdo.value_or(true));
    if (!recipe.clockwise && !isCsdo)
        fields.require("map").warn(
            "no obstacle tells CL-CBS's file from CSDO's, so its headings are read as anticlockwise; "
            "for CL-CBS, give --headings clockwise");

    const std::vector<RobotModel> models = benchmarkCars(recipe);
    std::vector<yaml::Node> agents = readList(fields.require("agents"), "agents", MAX_ROBOTS);
    checkTeamSize(recipe, agents.size());
    agents.erase(agents.begin() + (recipe.robots > 0 ? recipe.robots : static_cast<unsigned>(agents.size())),
                 agents.end());
    std::vector<std::string> places;
    std::set<std::string> names;
    for (const yaml::Node &item : agents)
    {
        const std::size_t number = places.size();
        const yaml::Fields agent = item.fields(text("agent ", number), {"name", "start", "goal"});
        const RobotModel &model = models[number % models.size()];
        const auto stateOf = [&](const char *key)
        {
            const Point pose = readPosition(agent.require(key), text("the ", key, " of agent ", number), 3);
            return model.restingAt(pose, isClockwise ? 0 - pose.z() : pose.z());
        };
        scene.robots.push_back({model, stateOf("start"), stateOf("goal"),
                                recipe.goalRadius.value_or(SceneRobot().goalRadius),
                                readName(agent.find("name"), number, names)});
        places.push_back(item.place());
    }
    checkFeasible(scene, places);
    return scene;
}
}  // namespace

std::vector<RobotModel> modelsOf(const SceneRecipe &recipe, const RobotModel &usual)
{
    std::vector<RobotModel> models;
    for (const std::string &type : recipe.types)
    {
        const RobotModel &model = models.emplace_back(RobotModel::named(type));
        if (!model.hasPosition())
            throw Error("this scene sends its robots from place to place, but ", model.type, " is fixed at the origin");
        if (model.dimensions() != usual.dimensions())
            throw Error("this scene has ", usual.dimensions(), " dimensions, but a ", model.type, " moves in ",
                        model.dimensions());
        if (model.step != models[0].step)
            throw Error(model.type, " has a step of ", model.step, " s, but ", models[0].type, " has one of ",
                        models[0].step, " s; a team shares one clock, so its robots need the same step");
    }
    if (models.empty())
        models.push_back(usual);
    for (RobotModel &model : models)
        if (recipe.radius)
        {
            model.radius = *recipe.radius;
            model.size.setZero();
        }
    return models;
}

Scene importScene(const SceneRecipe &recipe, const std::string &bytes, Warnings *warnings)
{
    if (isMovingAiMap(recipe.file))
        return scatterOnMap(recipe, warnings);
    if (folded(recipe.file.extension().string()) == ".scen")
        return readScenario(recipe, bytes, warnings);
    const yaml::Node root = yaml::Node::parse(bytes, recipe.file.string(), warnings);
    if (root.has("agents"))
        return readCarProblem(recipe, root);
    if (!root.has("image"))
        root.fail("this is neither a ROS map, which has an 'image', nor a CL-CBS or CSDO problem, which has 'agents'");
    return scatterOnMap(recipe, warnings);
}
}  // namespace kite
