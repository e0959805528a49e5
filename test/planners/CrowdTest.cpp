// The default planner in aisles, at doors and on large sites.
#include "planners/Planning.h"

#include <kite/scene/Generate.h>
#include <kite/scene/SceneFile.h>

#include <ompl/control/spaces/DiscreteControlSpace.h>

namespace kite::test
{
namespace
{
using testing::HasSubstr;

Team teamOf(const std::string &scene)
{
    return makeTeam(parseScene(scene));
}

/// The same scene, turned about the origin and moved far from it, with walls where its border was.
Scene turned(Scene scene, double angle, const Point &shift)
{
    const Point size = scene.max - scene.min, middle = scene.min + size / 2;
    for (const double side : {-1, 1})
    {
        scene.obstacles.push_back(Shape::box(middle + Point(side * (size.x() + 1) / 2, 0, 0), {1, size.y() + 2, 0}));
        scene.obstacles.push_back(Shape::box(middle + Point(0, side * (size.y() + 1) / 2, 0), {size.x() + 2, 1, 0}));
    }
    const auto move = [&](std::vector<double> &state)
    {
        const Point position = Shape::ball({state[0], state[1], 0}, 0).placed(shift, angle).centre;
        state[0] = position.x();
        state[1] = position.y();
    };
    for (Shape &obstacle : scene.obstacles)
        obstacle = obstacle.placed(shift, angle);
    for (SceneRobot &robot : scene.robots)
    {
        move(robot.start);
        move(robot.goal);
    }
    const Point centre = Shape::ball(middle, 0).placed(shift, angle).centre, half(size.norm() / 2, size.norm() / 2, 0);
    scene.min = centre - half;
    scene.max = centre + half;
    return scene;
}

/// Three robots must leave a dead end and come back in the other order.
std::string deadEnd(const std::string &robot, const std::string &rest)
{
    std::string scene = "rules: {bounds: body}\nenvironment:\n  min: [0, 0]\n  max: [7, 3.5]\n  obstacles:\n"
                        "  - {type: box, center: [1.95, 2.2], size: [3.9, 2.6]}\n"
                        "  - {type: box, center: [5.9, 2.2], size: [2.2, 2.6]}\nrobots:\n";
    for (const double x : {0.6, 1.6, 2.6})
        scene +=
            text("- {", robot, ", start: [", x, ", 0.45", rest, "], goal: [", 3.2 - x, ", 0.45], goal_radius: 0.1}\n");
    return scene;
}

TEST(Crowds, RobotsOfManyKindsChangeOrderInADeadEndAtAnyAngle)
{
    const std::pair<const char *, const char *> robots[] = {{"type: unicycle, radius: 0.3", ", 1"},
                                                            {"type: unicycle2_v0, radius: 0.3", ", 1, 0, 0"},
                                                            {"type: unicycle1_v0", ", 0"},
                                                            {"type: double_integrator_0, radius: 0.3", ", 0, 0"}};
    for (const auto &[robot, rest] : robots)
        for (const double angle : {0.0, 0.6})
        {
            const Team team = makeTeam(turned(parseScene(deadEnd(robot, rest)), angle, {angle * 1e6, -200, 0}));
            EXPECT_TRUE(solvesSeeds(team, {"LNS"}, {5, 5}, 400000)) << robot << " at " << angle;
        }
}

TEST(Crowds, ADeadEndIsUntiedByLacamUnlessThatIsOff)
{
    const Team team = teamOf(deadEnd("type: unicycle, radius: 0.3", ", 0"));
    EXPECT_TRUE(solvesSeeds(team, {"LNS"}, {5, 5}, 40000));
    for (const char *off : {"lacam=off", "roadmap=off"})
        EXPECT_NE(Planning(team, {"LNS", off}).solve(40000), ob::PlannerStatus::EXACT_SOLUTION) << off;
}

/// Twelve robots from each of two rooms trade places through a lane of 24 m, at 1 m/s.
TEST(Crowds, RobotsGoThroughOneLaneInPlatoons)
{
    std::string scene = "rules: {bounds: body}\nenvironment:\n  min: [0, 0]\n  max: [40, 9]\n  obstacles:\n"
                        "  - {type: box, center: [20, 2], size: [24, 4]}\n"
                        "  - {type: box, center: [20, 7], size: [24, 4]}\nrobots:\n";
    for (const double x : {0.5, 2.5, 4.5, 35.5, 37.5, 39.5})
        for (const double y : {0.5, 2.5, 6.5, 8.5})
            scene += text("- {type: unicycle, radius: 0.35, limits: {v: 1, omega: 2}, start: [", x, ", ", y,
                          ", 0], goal: [", 40 - x, ", ", 9 - y, "], goal_radius: 0.1}\n");
    const Team team = teamOf(scene);
    for (unsigned seed = 1; seed <= 5; ++seed)
    {
        Planning planning(team, seeded({"LNS"}, seed));
        ASSERT_EQ(planning.solve(), ob::PlannerStatus::EXACT_SOLUTION) << seed;
        // Each change of direction takes 24 s.
        EXPECT_LT(planning.setup.getPlan().makespan(), 200) << seed;
    }
}

/// It starts across an aisle that is only a little wider than it is long, and ends round a corner.
TEST(Crowds, ALongVehicleTurnsIntoItsAisle)
{
    const std::tuple<const char *, const char *, double> vehicles[] = {
        {"type: kinematic_car, size: [1.4, 0.7], wheelbase: 0.9, limits: {phi: 1.1}", "0", 1.75},
        {"type: second_order_car", "0, 0, 0", 1.15}};
    for (const auto &[vehicle, rest, aisle] : vehicles)
    {
        const Team team = teamOf(text("rules: {bounds: body}\nenvironment: {min: [0, 0], max: [20, 20], obstacles: "
                                      "[{type: box, center: [",
                                      10 + aisle, ", ", 10 - aisle, "], size: [20, 20]}]}\nrobots: [{", vehicle,
                                      ", start: [", aisle / 2, ", 5, ", rest, "], goal: [16, ", 20 - aisle / 2, "]}]"));
        EXPECT_TRUE(solvesSeeds(team, {"LNS"}, {10, 10}, 8000)) << vehicle;
    }
}

/// Their manoeuvres have hundreds of steps, so the lattice costs more than a few trees that need better guidance.
TEST(Crowds, LargeCarsThatSteerSlowlyMostlyKeepToTrees)
{
    std::string scene = "environment:\n  min: [0, 0]\n  max: [60, 60]\n  obstacles:\n";
    for (int x = 0; x < 4; ++x)
        for (int y = 0; y < 4; ++y)
            scene +=
                text("  - {type: sphere, size: [1], center: [", 15 + 10 * x, ", ", 13 + 10 * y + x % 2 * 4, "]}\n");
    scene += "robots:\n";
    for (int car = 0; car < 12; ++car)
        scene += text("  - {type: second_order_car, size: [3.2, 1.8], wheelbase: 2, goal_radius: 0.01, ",
                      "limits: {v: 0.9, phi: 0.55, phi_rate: 0.1}, start: [", 5 + car % 2 * 50, ", ", 8 + 4 * car, ", ",
                      0.5 * car - 3, ", 0, 0], goal: [", 55 - car % 2 * 50, ", ", 10 + (car + 6) % 12 * 4, ", ",
                      3 - 0.5 * car, ", 0, 0]}\n");
    const Team team = teamOf(scene);
    unsigned same = 0;
    for (unsigned seed = 1; seed <= 10; ++seed)
    {
        Planning usual(team, seeded({"LNS"}, seed)), trees(team, seeded({"LNS", "roadmap=false"}, seed));
        ASSERT_TRUE(usual.solves() && trees.solves()) << "seed " << seed;
        same += usual.numbers() == trees.numbers() ? 1 : 0;
    }
    EXPECT_GE(same, 7U);
}

TEST(Manners, ARobotThatIsSlowInReverseTurnsRoundOnceImproved)
{
    const Team team =
        teamOf("environment: {min: [0, 0], max: [30, 8]}\n"
               "robots: [{type: unicycle, limits: {v: [-0.7, 1], omega: 1.2}, start: [27, 4, 0], goal: [3, 4]}]");
    for (unsigned seed = 1; seed <= 10; ++seed)
    {
        Planning planning(team, seeded({"LNS"}, seed));
        planning.planner->options().improveRounds = 20;
        ASSERT_TRUE(planning.solves());
        // Backing all the way takes 34 s.
        EXPECT_LT(planning.setup.getPlan().cost(), 28) << "seed " << seed;
    }
}

TEST(Routes, AreDrivenAtTopSpeedWithoutChatter)
{
    for (unsigned tenths = 3; tenths <= 12; ++tenths)
    {
        // With a stop, even a lone robot goes by the lattice.
        Planning planning(teamOf(text("environment: {min: [0, 0], max: [30, 4]}\nrobots: [{type: unicycle2_v0, "
                                      "limits: {v: [-0.3, ",
                                      tenths / 10.0,
                                      "], omega: 1.2, a: 0.8, alpha: 2}, start: [1, 2, 0, 0, 0], goal: [29, 2], "
                                      "stops: [{goal: [25, 2]}]}]")),
                          {"LNS"});
        ASSERT_EQ(planning.solve(), ob::PlannerStatus::EXACT_SOLUTION);
        const Track &track = *planning.planner->getPlan().tracks[0];
        // Between its ramps onto the lattice and off it.
        for (unsigned step = 0; track.position(step).x() < 20; ++step)
            if (track.position(step).x() > 6)
            {
                SCOPED_TRACE(text("step ", step, " under a limit of ", tenths / 10.0));
                ASSERT_NEAR(track.control(step)[0], 0, 1e-3);
                ASSERT_GT(track.state(step)[3], 0.09 * tenths);
            }
    }
}

TEST(Crowds, AUsersOwnRobotsOfTwoKindsPassThroughOneDoor)
{
    const IsFree isFree = [](double x, double y)
    { return std::hypot(std::max(std::abs(x - 5) - 0.5, 0.0), std::max(0.45 - std::abs(y - 5), 0.0)) > 0.3; };
    const auto rovers = rover(isFree), pucks = puck(isFree);
    Team team({true, 0.02});
    for (unsigned column = 0; column < 3; ++column)
        for (unsigned row = 0; row < 8; ++row)
        {
            team.add(roverTrip(rovers, {1.0 + column, 1.0 + row, 0}, 9.0 - column, 9.0 - row));
            team.add(puckTrip(pucks, 7.0 + column, 1.5 + row, 1.0 + column, 1.5 + row));
        }
    EXPECT_TRUE(solvesSeeds(team, {"LNS"}, {3, 3}));
}

TEST(Crowds, RobotsWithDiscreteControlsPassThroughOneDoor)
{
    const IsFree isFree = [](double x, double y)
    { return std::hypot(std::max(std::abs(x - 5) - 0.5, 0.0), std::max(0.55 - std::abs(y - 5), 0.0)) > 0.3; };
    const auto real = rover(isFree);
    const auto si = std::make_shared<oc::SpaceInformation>(
        real->getStateSpace(), std::make_shared<oc::DiscreteControlSpace>(real->getStateSpace(), -4, 4));
    si->setStateValidityChecker(real->getStateValidityChecker());
    si->setPropagationStepSize(0.1);
    si->setMinMaxControlDuration(1, 10);
    // Each of the speed and the turn rate is -1, 0 or 1.
    si->setStatePropagator(
        [](const ob::State *from, const oc::Control *control, double time, ob::State *to)
        {
            const int value = control->as<oc::DiscreteControlSpace::ControlType>()->value + 4, gear = value / 3 - 1;
            const auto &pose = *from->as<ob::SE2StateSpace::StateType>();
            const double way = gear * time, turn = (value % 3 - 1) * time, yaw = pose.getYaw();
            auto &result = *to->as<ob::SE2StateSpace::StateType>();
            result.setXY(pose.getX() + way * std::cos(yaw + turn / 2), pose.getY() + way * std::sin(yaw + turn / 2));
            result.setYaw(wrapAngle(yaw + turn));
        });
    Team team;
    for (unsigned row = 0; row < 8; ++row)
        for (const double x : {1.0, 2.0, 8.0, 9.0})
            team.add(roverTrip(si, {x, 1.0 + row, 0}, 10 - x, 8.5 - row));
    EXPECT_TRUE(solvesSeeds(team, {"LNS"}, {2, 2}, 200000));
}

TEST(Crowds, LongRobotsPassDoorsThatAreTooNarrowToTurnIn)
{
    const Scene rooms = generateScene({"rooms", 40, {"unicycle2_v0"}, {}, 2});
    for (const double angle : {0.0, 0.9})
        EXPECT_TRUE(solvesSeeds(makeTeam(turned(rooms, angle, {300, -200, 0})), {"LNS"}, {3, 3}, 1000000)) << angle;
}

TEST(Crowds, DronesTradeRoomsThroughOneShaft)
{
    std::string scene = "rules: {bounds: body}\nenvironment:\n  min: [0, 0, 0]\n  max: [3, 3, 6]\n  obstacles:\n";
    for (const char *box : {"[0.55, 1.5, 3], size: [1.1, 3", "[2.45, 1.5, 3], size: [1.1, 3",
                            "[1.5, 0.55, 3], size: [3, 1.1", "[1.5, 2.45, 3], size: [3, 1.1"})
        scene += text("  - {type: box, center: ", box, ", 3]}\n");
    scene += "robots:\n";
    for (const double z : {0.6, 5.4})
        for (const double x : {0.5, 1.5, 2.5})
            for (const double y : {0.5, 1.5, 2.5})
                scene += text("- {type: double_integrator_3d, radius: 0.25, start: [", x, ", ", y, ", ", z,
                              ", 0, 0, 0], goal: [", x, ", ", y, ", ", 6 - z, "]}\n");
    EXPECT_TRUE(solvesSeeds(teamOf(scene), {"LNS"}, {5, 5}, 2000000));
}

Team inRooms(unsigned robots)
{
    return makeTeam(generateScene({"rooms", robots, {"unicycle"}, {}, 3}));
}

/// A pause changes what a tree draws next, so single seeds differ widely either way.
TEST(Crowds, ManyShortSolvesDoTheWorkOfOneLongOne)
{
    for (const Team &team : {inRooms(40), teamOf(deadEnd("type: unicycle, radius: 0.3", ", 0"))})
    {
        std::atomic<unsigned> needed = 0;
        for (unsigned seed = 1; seed <= 8; ++seed)
            ASSERT_EQ(Planning(team, seeded({"LNS"}, seed))
                          .setup.solve(ob::PlannerTerminationCondition([&] { return ++needed == 0; })),
                      ob::PlannerStatus::EXACT_SOLUTION);
        for (unsigned seed = 1, asked = 0; seed <= 8; ++seed)
            for (Planning paused(team, seeded({"LNS"}, seed)); paused.solve(50) != ob::PlannerStatus::EXACT_SOLUTION;
                 asked += 50)
                ASSERT_LT(asked, 2 * needed) << "seed " << seed;
    }
}

TEST(Crowds, AShortTripCostsTheSameOnASiteOfAnySize)
{
    const auto probesOn = [](double side, unsigned seed)
    {
        unsigned probes = 0;
        const auto si =
            rover([&probes](double x, double y) { return ++probes, std::abs(x - 500) > 0.3 || std::abs(y - 500) > 3; });
        si->getStateSpace()->as<ob::SE2StateSpace>()->setBounds(boundsOf({480, 480}, {480 + side, 480 + side}));
        Team team;
        team.add(roverTrip(si, {498, 500, 0}, 502, 500));
        probes = 0;
        EXPECT_TRUE(Planning(team, seeded({"LNS"}, seed)).solves());
        return probes;
    };
    for (const double side : {1000, 50000})
    {
        unsigned onLarge = 0, onSmall = 0;
        std::vector<unsigned> dearSeeds;
        for (unsigned seed = 1; seed <= 20; ++seed)
        {
            SCOPED_TRACE(text("seed ", seed));
            const unsigned large = probesOn(side, seed), small = probesOn(40, seed);
            onLarge += large;
            onSmall += small;
            if (large >= 4 * small)
                dearSeeds.push_back(seed);
        }
        EXPECT_LT(onLarge, 4 * onSmall) << side;
        EXPECT_THAT(dearSeeds, testing::SizeIs(testing::Le(4U))) << side;
    }
}

TEST(Crowds, AThinWallIsSeenOnAHugeSite)
{
    const Team team =
        teamOf("environment: {min: [0, 0], max: [900, 900], obstacles: [{type: box, center: [450.3, 300], size: [0.1, "
               "600]}]}\n"
               "robots: [{type: unicycle, radius: 0.2, limits: {v: 1}, start: [300, 450, 0], goal: [700, 450]}]");
    EXPECT_TRUE(solvesSeeds(team, {"LNS"}, {10, 10}, 20000));
}

std::string wallWithDoor(double width, const std::string &rules = "{}")
{
    return text("rules: ", rules,
                "\nenvironment: {min: [0, 0], max: [8, 6], obstacles: [{type: box, center: [4, 0], size: [0.2, ",
                6 - width, "]}, {type: box, center: [4, 6], size: [0.2, ", 6 - width,
                "]}]}\nrobots: [{type: unicycle, start: [1, 1, 0], goal: [7, 2]}]");
}

TEST(NoPlan, IsProvedWhereADoorIsTooNarrowAndOnlyThere)
{
    Planning narrow(teamOf(wallWithDoor(0.5)), {"LNS"});
    EXPECT_EQ(narrow.solve(), ob::PlannerStatus::ABORT);
    EXPECT_TRUE(narrow.planner->isInfeasible());
    EXPECT_THAT(narrow.planner->getUnplaced().at(0).reason, HasSubstr("obstacles part its start from its goal"));
    Planning wide(teamOf(wallWithDoor(0.801)), {"LNS"});
    EXPECT_NE(wide.solve(100000), ob::PlannerStatus::ABORT);
    EXPECT_FALSE(wide.planner->isInfeasible());
}

TEST(NoPlan, NamesTheObstacleThatARobotCannotBrakeFor)
{
    Planning planning(teamOf("environment: {min: [0, 0], max: [8, 6], obstacles: [{type: sphere, center: [1, 5], size: "
                             "[0.2]}, {type: box, center: [4, 3], size: [1, 4]}]}\n"
                             "robots: [{type: unicycle2_v0, start: [3.1, 3, 0, 0.5, 0], goal: [1, 1]}]"),
                      {"LNS"});
    ASSERT_EQ(planning.solve(30000), ob::PlannerStatus::TIMEOUT);
    EXPECT_FALSE(planning.planner->isInfeasible());
    EXPECT_THAT(planning.planner->getUnplaced().at(0).reason,
                testing::AllOf(HasSubstr("all motions tried"), HasSubstr("hits obstacle 1")));
}
}  // namespace
}  // namespace kite::test
