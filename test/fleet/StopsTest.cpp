// Plans with stops, for a user's own robots and in scenes.
#include "planners/Planning.h"

#include <kite/scene/SceneFile.h>
#include <ompl/control/planners/rrt/RRT.h>

namespace kite::test
{
namespace
{
using testing::HasSubstr;

template <class Work>
std::string errorFrom(const Work &work)
{
    try
    {
        work();
    }
    catch (const Error &error)
    {
        return error.what();
    }
    return "no error";
}

/// The longest run of steps that a track stands within 0.3 m of a point, and the first of them.
std::pair<unsigned, unsigned> longestStay(const Track &track, const Point &point)
{
    std::pair<unsigned, unsigned> best{0, 0};
    for (unsigned step = 0, held = 0; step < track.steps(); ++step)
    {
        const bool stands = (track.position(step + 1) - track.position(step)).norm() < 1e-6;
        held = stands && (track.position(step) - point).norm() <= 0.3 ? held + 1 : 0;
        best = std::max(best, {held, step + 1 - held});
    }
    return best;
}

TEST(Stops, OwnRobotsQueueForSharedStationsWithOrWithoutALattice)
{
    for (unsigned seed = 1; seed <= 5; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        for (const Recipe &recipe : {Recipe{"LNS"}, Recipe{"LNS", "roadmap=0"}, Recipe{"LNS", "improve_rounds=50"}})
        {
            Planning planning(sharingStations(), seeded(recipe, seed));
            ASSERT_TRUE(planning.solves()) << recipe.back();
            for (const TrackPtr &track : planning.setup.getPlan().tracks)
            {
                const auto [first, firstFrom] = longestStay(*track, {5, 5, 0});
                const auto [second, secondFrom] = longestStay(*track, {9, 9, 0});
                EXPECT_GE(first, 20U);
                EXPECT_GE(second, 10U);
                EXPECT_LT(firstFrom, secondFrom);
            }
        }
    }
}

TEST(Stops, APlanWithThemIsImproved)
{
    double first = 0, improved = 0;
    for (unsigned seed = 1; seed <= 5; ++seed)
        for (const auto &[sum, rounds] : {std::pair(&first, "improve_rounds=0"), {&improved, "improve_rounds=200"}})
        {
            Planning planning(sharingStations(), seeded({"LNS", rounds}, seed));
            ASSERT_TRUE(planning.solves());
            *sum += planning.setup.getPlan().cost();
        }
    EXPECT_LT(improved, 0.99 * first);
}

TEST(Stops, ARunningCostIsHeededOnEachLeg)
{
    Robot robot = roverTrip(rover(), {1, 5, 0}, 9, 5);
    robot.stops = {{std::make_shared<Spot>(robot.si, 0, 2, 5)}};
    robot.runningCost = [layout = StateLayout(*robot.si->getStateSpace())](const ob::State *state, const oc::Control *)
    {
        const std::vector<double> values = layout.values(state);
        return std::hypot(values[0] - 5, values[1] - 5) < 1.5 ? 100.0 : 1.0;
    };
    Team team;
    team.add(robot);
    for (unsigned seed = 1; seed <= 20; ++seed)
    {
        Planning planning(team, seeded({"LNS"}, seed));
        ASSERT_TRUE(planning.solves());
        EXPECT_LT(planning.setup.getPlan().cost(), 20) << "straight through costs 300; seed " << seed;
    }
}

TEST(Stops, ACostlyBandThatCannotBeAvoidedIsCrossed)
{
    Robot robot = roverTrip(rover(), {1, 5, 0}, 9, 5);
    robot.stops = {{std::make_shared<Spot>(robot.si, 0, 9, 9)}, {std::make_shared<Spot>(robot.si, 0, 1, 1)}};
    robot.runningCost = [layout = StateLayout(*robot.si->getStateSpace())](const ob::State *state, const oc::Control *)
    { return std::abs(layout.values(state)[0] - 5) < 1 ? 1000.0 : 1.0; };
    Team team;
    team.add(robot);
    for (unsigned seed = 1; seed <= 20; ++seed)
        EXPECT_TRUE(Planning(team, seeded({"LNS"}, seed)).solves()) << "seed " << seed;
}

TEST(Stops, APausedSolveGivesTheSamePlan)
{
    Planning whole(sharingStations(), {"LNS"}), paused(sharingStations(), {"LNS"});
    ASSERT_TRUE(whole.solves());
    unsigned pauses = 0;
    for (; paused.solve(50 + 20 * pauses) != ob::PlannerStatus::EXACT_SOLUTION && pauses < 1000; ++pauses)
        ASSERT_FALSE(paused.planner->getUnplaced().empty());
    EXPECT_GT(pauses, 2U);
    EXPECT_EQ(paused.numbers(), whole.numbers());
}

TEST(Stops, TheOtherPlannersSayThatTheyCannotServeThem)
{
    for (const char *name : {"KCBS", "Prioritized", "JointRRT"})
        EXPECT_THAT(errorFrom([&] { Planning(sharingStations(), {name}).solve(); }), HasSubstr("cannot serve stops"));
}

TEST(Stops, EndAStockSolveWithAnError)
{
    TeamSetup stock(sharingStations());
    stock.setPlanner(std::make_shared<oc::RRT>(stock.getSpaceInformation()));
    EXPECT_THAT(errorFrom([&] { stock.solve(iterations(1000)); }), HasSubstr("cannot serve stops"));
}

TEST(Stops, TheValidatorWantsEachInOrderAndForLongEnough)
{
    const auto faultWith = [](const std::vector<std::pair<double, double>> &stops)
    {
        Robot robot = roverTrip(rover(), {1, 5, 0}, 5, 5);
        for (const auto &[x, wait] : stops)
        {
            robot.stops.push_back({std::make_shared<Spot>(robot.si, 0, x, 5), wait});
            robot.stops.back().goal->as<Spot>()->setThreshold(0.01);
        }
        Team team;
        team.add(robot);
        std::vector<std::array<double, 2>> controls(50, {1, 0});
        std::fill_n(controls.begin() + 20, 10, std::array{0.0, 0.0});
        const std::optional<Fault> fault = validate(team, {{drive(team.member(0), controls)}});
        return fault ? fault->cause : "";
    };
    EXPECT_EQ(faultWith({{2, 0}, {3, 1}, {4, 0}}), "");
    EXPECT_EQ(faultWith({{3, 0.5}, {3, 0.5}}), "");
    EXPECT_EQ(faultWith({{3, 1.01}}), "has not made its stop 0");
    EXPECT_EQ(faultWith({{3, 0}, {2, 0}}), "has not made its stop 1");
}

TEST(Stops, AreMadeAtRestUnderAnyRules)
{
    const Scene scene = parseScene(R"(rules: {arrive: moving}
environment: {min: [0, 0], max: [8, 4]}
robots: [{type: integrator2_2d_v0, start: [1, 2, 0.5, 0], stops: [[3, 2]], goal: [5, 2]}])");
    const Team team = makeTeam(scene);
    EXPECT_EQ(validate(team, {{drive(team.member(0), 80, 0, 0)}}).value().cause, "has not made its stop 0");
    EXPECT_TRUE(Planning(team, {"LNS"}).solves());
}

TEST(Stops, RobotsThatAreDoneMakeWayAndComeBack)
{
    // One is parked in the only aisle, and another on the station at its end.
    EXPECT_TRUE(solvesSeeds(makeTeam(parseScene(R"(rules: {delay: 0.5, bounds: body}
environment:
  min: [0, 0]
  max: [12, 5]
  obstacles: [{type: box, center: [6, 1], size: [4, 2]}, {type: box, center: [6, 4], size: [4, 2]}]
robots:
  - {type: unicycle, radius: 0.3, start: [1, 2.5, 0], stops: [{goal: [11, 2.5], wait: 1}], goal: [1, 2.5]}
  - {type: unicycle, radius: 0.3, start: [6, 2.5, 0], goal: [6, 2.5]}
  - {type: unicycle, radius: 0.3, start: [11, 2.5, 0], goal: [11, 2.5]})")),
                            {"LNS"}, {10, 10}));
}

TEST(Stops, ServeCarsAndDronesAmongMovingObstacles)
{
    Team cars = makeTeam(parseScene(R"(environment: {min: [0, 0], max: [12, 12]}
robots:
  - {type: second_order_car, start: [1, 1, 0, 0.5, 0], stops: [{goal: [6, 6], wait: 1}], goal: [11, 11], goal_radius: 0.4}
  - {type: kinematic_car, start: [11, 1, 3], stops: [[6, 6], [2, 6]], goal: [1, 11], goal_radius: 0.4})"));
    cars.addObstacle(Shape::ball({0, 0, 0}, 0.6), {{0, {11, 8, 0}}, {8, {11, -3, 0}}});
    EXPECT_TRUE(solvesSeeds(cars, {"LNS"}, {10, 10}));
    EXPECT_TRUE(solvesSeeds(makeTeam(parseScene(R"(environment: {min: [0, 0, 0], max: [3, 3, 2]}
robots:
  - {type: double_integrator_3d, start: [0.5, 0.5, 1, 0, 0, 0], stops: [{goal: [2, 2, 1], wait: 2}], goal: [0.5, 2.5, 1]}
  - {type: double_integrator_3d, start: [2.5, 0.5, 1, 0, 0, 0], stops: [{goal: [2, 2, 1], wait: 2}], goal: [0.5, 0.5, 1]})")),
                            {"LNS"}, {10, 10}));
}

TEST(Stops, OneThatCannotBeReachedIsNamed)
{
    Robot robot = hopeless()[0];
    robot.stops = {{std::make_shared<Spot>(robot.si, 0, 2, 2)}, {std::make_shared<Spot>(robot.si, 0, 8, 8)}};
    Team team;
    team.add(robot);
    Planning planning(team, {"LNS"});
    EXPECT_EQ(planning.solve(30000), ob::PlannerStatus::TIMEOUT);
    EXPECT_EQ(planning.planner->getUnplaced().at(0).reason, "found no path to its stop 1");
}

TEST(Stops, AreReadAndWrittenWithTheScene)
{
    const auto sceneWith = [](const std::string &stops, const std::string &type = "unicycle")
    {
        return parseScene("rules: {delay: 0.5}\nenvironment: {min: [0, 0], max: [8, 8], obstacles: [{type: sphere, "
                          "center: [4, 4], size: [1]}]}\n"
                          "robots:\n- {type: " +
                              type + ", start: [1, 1, 0], goal: [7, 7], goal_radius: 0.3,\n   stops: " + stops + "}",
                          "s.yaml");
    };
    const Scene scene = parseScene(toYaml(sceneWith("[[2, 1], {goal: [6, 1, 0.5], wait: 2, goal_radius: 0.01}]")));
    EXPECT_EQ(scene.rules.delay, 0.5);
    const SceneRobot &robot = scene.robots[0];
    ASSERT_EQ(robot.stops.size(), 2U);
    EXPECT_EQ(robot.boundFor(robot.stops[0]).goalRadius, 0.3);
    EXPECT_EQ(robot.stops[1].goal, (std::vector<double>{6, 1, 0.5}));
    EXPECT_EQ(robot.stops[1].wait, 2);
    EXPECT_EQ(robot.stops[1].goalRadius, 0.01);

    Scene site = scene;
    site.stations = robot.stops;
    EXPECT_EQ(parseScene(toYaml(site)).stations.at(1).wait, 2);

    for (const auto &[stops, message] : {std::pair("[[2, 1], [4, 4]]", "s.yaml:5: stop 1 of robot 0 is wholly blocked"),
                                         {"[[9, 1]]", "stop 0 of robot 0 is outside the workspace"},
                                         {"[[1, 2, 3, 4]]", "stop 0 of robot 0 needs 3 numbers"},
                                         {"[{goal: [2, 1], wait: -1}]", "the wait of stop 0 of robot 0"},
                                         {"[{wait: 1}]", "'goal'"}})
        EXPECT_THAT(errorFrom([&, stops = stops] { sceneWith(stops); }), HasSubstr(message));
    EXPECT_THAT(errorFrom([&] { sceneWith("[[2, 1]]", "unicycle1_v1"); }), HasSubstr("stand still"));
}
}  // namespace
}  // namespace kite::test
