// The default planner in aisles, at doors and on large sites.
#include "planners/Planning.h"

#include <kite/scene/Generate.h>
#include <kite/scene/SceneFile.h>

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
            EXPECT_EQ(Planning(team, {"LNS"}).solve(400000), ob::PlannerStatus::EXACT_SOLUTION)
                << robot << " at " << angle;
        }
}

TEST(Routes, AreDrivenAtTopSpeedWithoutChatter)
{
    for (unsigned tenths = 3; tenths <= 12; ++tenths)
    {
        // With a stop, even a lone robot goes by its roadmap.
        Planning planning(teamOf(text("environment: {min: [0, 0], max: [30, 4]}\nrobots: [{type: unicycle2_v0, "
                                      "limits: {v: [-0.3, ",
                                      tenths / 10.0,
                                      "], omega: 1.2, a: 0.8, alpha: 2}, start: [1, 2, 0, 0, 0], goal: [29, 2], "
                                      "stops: [{goal: [25, 2]}]}]")),
                          {"LNS"});
        ASSERT_EQ(planning.solve(), ob::PlannerStatus::EXACT_SOLUTION);
        const Track &track = *planning.planner->getPlan().tracks[0];
        for (unsigned step = 50; step < 150; ++step)
            ASSERT_NEAR(track.control(step)[0], 0, 1e-3) << "at step " << step << " under a limit of " << tenths / 10.0;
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
    EXPECT_TRUE(Planning(team, {"LNS"}).solves());
}

TEST(Crowds, LongRobotsPassDoorsThatAreTooNarrowToTurnIn)
{
    const Scene rooms = generateScene({"rooms", 40, {"unicycle2_v0"}, {}, 2});
    for (const double angle : {0.0, 0.9})
        EXPECT_EQ(Planning(makeTeam(turned(rooms, angle, {300, -200, 0})), {"LNS"}).solve(1000000),
                  ob::PlannerStatus::EXACT_SOLUTION)
            << angle;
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
    EXPECT_EQ(Planning(teamOf(scene), {"LNS"}).solve(2000000), ob::PlannerStatus::EXACT_SOLUTION);
}

Team inRooms(unsigned robots)
{
    return makeTeam(generateScene({"rooms", robots, {"unicycle"}, {}, 3}));
}

TEST(Crowds, ManyShortSolvesDoTheWorkOfOneLongOne)
{
    for (const Team &team : {inRooms(40), teamOf(deadEnd("type: unicycle, radius: 0.3", ", 0"))})
    {
        std::atomic<unsigned> needed = 0;
        ASSERT_EQ(Planning(team, {"LNS"}).setup.solve(ob::PlannerTerminationCondition([&] { return ++needed == 0; })),
                  ob::PlannerStatus::EXACT_SOLUTION);
        Planning paused(team, {"LNS"});
        for (unsigned asked = 0; paused.solve(50) != ob::PlannerStatus::EXACT_SOLUTION; asked += 50)
            ASSERT_LT(asked, 3 * needed);
    }
}

TEST(Crowds, AShortTripCostsTheSameOnASiteOfAnySize)
{
    const auto probesOn = [](double side)
    {
        unsigned probes = 0;
        const auto si =
            rover([&probes](double x, double y) { return ++probes, std::abs(x - 500) > 0.3 || std::abs(y - 500) > 3; });
        si->getStateSpace()->as<ob::SE2StateSpace>()->setBounds(boundsOf({480, 480}, {480 + side, 480 + side}));
        Team team;
        team.add(roverTrip(si, {498, 500, 0}, 502, 500));
        probes = 0;
        EXPECT_TRUE(Planning(team, {"LNS"}).solves());
        return probes;
    };
    for (const double side : {1000, 50000})
        EXPECT_LT(probesOn(side), 4 * probesOn(40)) << side;
}

TEST(Crowds, AThinWallIsSeenOnAHugeSite)
{
    const Team team =
        teamOf("environment: {min: [0, 0], max: [900, 900], obstacles: [{type: box, center: [450.3, 300], size: [0.1, "
               "600]}]}\n"
               "robots: [{type: unicycle, radius: 0.2, limits: {v: 1}, start: [300, 450, 0], goal: [700, 450]}]");
    EXPECT_EQ(Planning(team, {"LNS"}).solve(20000), ob::PlannerStatus::EXACT_SOLUTION);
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
