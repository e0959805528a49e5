// A program written for the second release, with all that it added. It must build and pass with every later version.
#include <kite/geometry/OccupancyMap.h>
#include <kite/kite.h>
#include <kite/planners/Fleet.h>
#include <kite/planners/Simplify.h>
#include <kite/scene/Export.h>
#include <kite/scene/Generate.h>
#include <kite/scene/MapFile.h>
#include <kite/scene/PlanFile.h>
#include <kite/support/Files.h>
#include <kite/team/MapChecker.h>

#include <iostream>

#define REQUIRE(...) ((__VA_ARGS__) ? void() : throw kite::Error("line ", __LINE__, ": ", #__VA_ARGS__))

namespace
{
using namespace kite;

const std::vector<Point2> TRIANGLE = {{-0.2, -0.2}, {0.3, 0}, {-0.2, 0.2}};

/// Structs are filled by position, so a new field must come last.
void fillStructs()
{
    const PlannerOptions planner{5, 2, 0.5, 3, 64, false, {}, {}, false, true};
    REQUIRE(!planner.landing && planner.smoothing && !LNS::Settings{true, false}.lacam);
    const FleetOptions fleet{0.4, 0.2, 7, 2, {ExtendOptions::Method::Kite, 0.5}, {}};
    REQUIRE(fleet.latency == 0.4 && fleet.timeLimit == 0.2 && fleet.seed == 7 && fleet.extend.epsilon == 0.5);
    const Fleet::Answer answer{"why", false, {1}, {2}, 3, 4};
    REQUIRE(!answer && answer.changed[0] == 1 && answer.endangered[0] == 2 && answer.number == 3);
    REQUIRE(SimplifyOptions{3, 0.5, 4}.seed == 4 && Rules{true, true, false, 1, 2}.delay == 2);
    REQUIRE(ContactRules{true, 1, 2}.delay == 2 && Stop{nullptr, 2}.wait == 2 && Fault{1, 2, "", 3, "a"}.name == "a");
    REQUIRE(MapInfo{1, 2, 3, {4, 5}}.origin.y() == 5 && CellRules{1, 2, true}.occupiedFrom == 2);
    REQUIRE(PlanStats{"a", 1, 2, 3, 4, 5}.replanTimeMax == 5 && PlanFile::Path{{}, {}, "a"}.name == "a");
    REQUIRE(Exported{{"a"}, 1, 2, 3, 4}.acceleration == 4 && MapOptions{true, 2}.cellSize == 2);
    const RobotModel model{"own", RobotModel::Dynamics::SingleIntegrator, true, {}, {}, 0, {0, 0, 0}, 0, TRIANGLE};
    const SceneRobot robot{model, {1}, {2}, 0.5, "tug", {{{3}, 4, 0.25}}};
    REQUIRE(model.footprint.size() == 3 && robot.boundFor(robot.stops[0]).goalRadius == 0.25);
    const Scene scene{{}, 2, {0, 0, 0}, {9, 9, 0}, {}, {robot}, nullptr, "map.yaml"};
    REQUIRE(scene.mapFile == "map.yaml" && scene.label(0) == "robot tug");
    const SceneRecipe recipe{"", 1, {}, {}, 2, "a.scen", {false, 3}, 4.0, 5.0, true};
    REQUIRE(recipe.map.cellSize == 3 && recipe.radius == 4.0 && recipe.goalRadius == 5.0 && recipe.clockwise == true);
}

/// 8 x 6 m, with a wall from the bottom.
OccupancyMapPtr makeMap()
{
    std::string rows = "type octile\nheight 6\nwidth 8\nmap\n";
    for (int row = 0; row < 6; ++row)
        rows += row < 3 ? "....@...\n" : "........\n";
    replaceFile("wall.map", rows);
    REQUIRE(isMovingAiMap("wall.map") && parseMap(rows, "wall.map", {false, 2}, nullptr)->max().x() == 16);
    return readMap("wall.map", {}, nullptr);
}

Scene makeScene()
{
    return parseScene(
        "{environment: {}, robots: [{name: tug, type: unicycle2_v0, start: [1, 1, 0, 0, 0], goal: [7, 1]}]}", "scene",
        0, nullptr, 0.3, makeMap());
}

void useShapesAndMaps()
{
    const Shape triangle = Shape::polygon(TRIANGLE);
    REQUIRE(triangle.outline && triangle.corners().size() == 3 && triangle.convexPieces().size() == 1);
    REQUIRE(triangle.extent({1, 0, 0}) > 0 && Shape::MAX_CORNERS >= 1000);
    const OccupancyMapPtr map = makeMap();
    REQUIRE(map->info().width == 8 && map->at({4, 0}) == OccupancyMap::Occupancy::Occupied && !map->isBlocked({0, 0}));
    REQUIRE(map->findContact(Shape::ball(map->centreOf({3, 0}), 0.4), 0.2) && map->isNear({3.9, 1, 0}, 0.2));
    REQUIRE(map->distanceBound(map->min()) <= 4 && !map->describe({4, 0}).empty() && !map->unknownIsFree());
    REQUIRE(OccupancyMap({1, 1, 1, {0, 0}}, {-1}, {25, 65, true}).at({0, 0}) == OccupancyMap::Occupancy::Unknown);
}

void planOnAMap()
{
    const Scene scene = makeScene();
    Robot robot = makeTeam(scene)[0];
    robot.body = Body::footprint(TRIANGLE);
    robot.acceleration.reset();
    robot.stops.push_back({robot.goal, 1});
    robot.si->setStateValidityChecker(std::make_shared<MapChecker>(robot, scene.map, ContactRules{true, 0.05}));
    Team team({true, 0.05, 0.3});
    team.add(robot);
    REQUIRE(team.hasStops() && team.delaySteps() == 3 && team.label(0) == "robot tug");
    team.setGoal(0, robot.goal);
    TeamSetup setup(team.refreshed().alone(0));
    const auto planner = std::make_shared<LNS>(setup.getSpaceInformation());
    planner->settings().lacam = false;
    setup.setPlanner(planner);
    REQUIRE(setup.solve(600) == ob::PlannerStatus::EXACT_SOLUTION && !planner->isInfeasible());
    REQUIRE(!validate(team, setup.getPlan()));
}

void simplifyAndExport()
{
    Warnings warnings;
    const Scene scene = generateScene({"swap_3d", 2, {}, {true, true, false, 0.1}}, &warnings);
    const Team team = makeTeam(scene);
    TeamSetup setup(team);
    REQUIRE(setup.solve(600) == ob::PlannerStatus::EXACT_SOLUTION);
    REQUIRE(exportPlan(scene, setup.getPlan(), ExportFormat::Csv, "csv").files.size() == 2);
    REQUIRE(exportPlan(scene, setup.getPlan(), exportFormatNamed("crazyswarm"), "flight", &warnings).pieces >= 2);

    oc::PathControl path = setup.getPlan().path(0);
    simplify(path);
    simplify(path, team[0].goal, {3, 600, 1});
    REQUIRE(path.check() && path.length() <= setup.getPlan().path(0).length() + 1e-9);
    REQUIRE(static_cast<bool (*)(oc::SimpleSetup &, const SimplifyOptions &)>(simplify) != nullptr);
}

void runAFleet()
{
    const Team team = makeTeam(makeScene());
    Fleet fleet(team, {0.5, INFINITY, 1, 1, {}, {}});
    const Fleet::Answer blocked = fleet.block(Shape::ball({1, 5, 0}, 0.3));
    REQUIRE(blocked && fleet.unblock(blocked.number) && fleet.reportState(0, team[0].start) && fleet.reportStay(0, 1));
    for (int second = 0; second < 100; ++second)
        REQUIRE(fleet.advanceTo(second));
    REQUIRE(fleet.status(0) == Fleet::Status::Idle && fleet.state(0)[0] > 6.5 && fleet.control(0).size() == 2);
    const auto [start, track] = fleet.trajectory(0);
    REQUIRE(start <= fleet.now() && track && fleet.setGoal(0, team[0].goal, 2));
    const Fleet::Answer added = fleet.add(team[0]);
    REQUIRE(added && fleet.robots().size() == 2 && fleet.remove(added.number));
}
}  // namespace

/// It writes files into the working folder.
int main()
try
{
    ompl::msg::noOutputHandler();
    ompl::RNG::setSeed(1);
    for (const auto part : {fillStructs, useShapesAndMaps, planOnAMap, simplifyAndExport, runAFleet})
        part();
}
catch (const std::exception &error)
{
    std::cerr << error.what() << '\n';
    return 1;
}
