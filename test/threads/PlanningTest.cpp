// Each place where a planner starts threads.
#include "planners/Planning.h"
#include "threads/Witness.h"

#include <kite/scene/Generate.h>

namespace kite::test
{
namespace
{
using Status = ob::PlannerStatus;

/// `uses` names a parameter for a part of the planner that the team must bring into play.
void expectOnePlanOnAnyThreads(const Team &team, Recipe recipe, const std::string &uses = "")
{
    Witness alone;
    Planning one(team, recipe);
    EXPECT_EQ(one.setup.solve(alone.condition()), Status::EXACT_SOLUTION);
    EXPECT_FALSE(alone.sawAnotherThread());
    EXPECT_TRUE(ranOnAnotherThread(
        [&](Witness &witness)
        {
            Planning three(team, recipe);
            three.planner->options().threads = 3;
            ASSERT_EQ(three.setup.solve(witness.condition()), Status::EXACT_SOLUTION);
            EXPECT_EQ(three.numbers(), one.numbers());
            EXPECT_TRUE(three.setup.getSolutionPath().check());
        }));
    if (uses.empty())
        return;
    recipe.push_back(uses + "=off");
    Planning without(team, recipe);
    EXPECT_TRUE(without.solve(alone.iterations()) != Status::EXACT_SOLUTION || without.numbers() != one.numbers());
}

/// Gives the cost of the plan after it has been improved on four threads, as a share of the first plan's.
double improvementOnThreads(const Team &team, const Recipe &recipe, unsigned rounds)
{
    Planning planning(team, recipe);
    EXPECT_EQ(planning.solve(), Status::EXACT_SOLUTION);
    const double first = planning.setup.getPlan().cost();
    planning.planner->options().threads = 4;
    planning.planner->options().improveRounds = rounds;
    EXPECT_TRUE(ranOnAnotherThread([&](Witness &witness)
                                   { EXPECT_EQ(planning.setup.solve(witness.condition()), Status::EXACT_SOLUTION); }));
    EXPECT_FALSE(validate(team, planning.setup.getPlan()));
    return planning.setup.getPlan().cost() / first;
}

Team inRooms(unsigned robots)
{
    return makeTeam(generateScene({"rooms", robots, {"unicycle"}, {}, 3}));
}

/// Robots of three kinds, one with a footprint, that cross a map with posts on it. They may run late.
Team onAMap(unsigned robots)
{
    Scene scene = generateScene({"swap", robots, {"unicycle", "kinematic_car", "double_integrator_0"}, {}, 1});
    scene.rules.delay = 0.2;
    const Point middle = (scene.min + scene.max) / 2;
    std::vector<std::int8_t> cells(std::size_t{40} * 40);
    for (const std::size_t post : {0, 39, 39 * 40, 39 * 40 + 39})
        cells[post] = 100;
    scene.map = std::make_shared<OccupancyMap>(MapInfo{40, 40, 0.1, middle.head<2>() - Point2(2, 2)}, cells);
    scene.obstacles.push_back(Shape::polygon({{0, 0}, {0.6, 0}, {0.2, 0.2}, {0, 0.6}}).placed(middle, 0));
    for (unsigned robot = 0; robot < robots; robot += 3)
        scene.robots[robot].model.footprint = {{0.3, 0}, {-0.2, 0.2}, {-0.1, 0}, {-0.2, -0.2}};
    return makeTeam(scene);
}

TEST(FirstPlan, ByTreesIsTheSameOnAnyThreads)
{
    expectOnePlanOnAnyThreads(makeTeam(generateScene({"large_cluttered", 70, {"unicycle"}, {}, 1})),
                              {"LNS", "joint_path=off", "roadmap=off"});
}

TEST(FirstPlan, ForUnlikeRobotsOnAMapIsTheSameOnAnyThreads)
{
    expectOnePlanOnAnyThreads(onAMap(42), {"LNS", "joint_path=off", "bundle_size=3000"});
}

TEST(FirstPlan, ByALatticeIsTheSameOnAnyThreads)
{
    expectOnePlanOnAnyThreads(inRooms(90), {"LNS"}, "roadmap");
}

TEST(FirstPlan, ForACrowdInAislesIsTheSameOnAnyThreads)
{
    const Team team = makeTeam(generateScene({"aisles", 110, {"unicycle"}, {}, 1}));
    expectOnePlanOnAnyThreads(team, {"LNS", "joint_path=off"}, "roadmap");
}

TEST(FirstPlan, WithStopsIsTheSameOnAnyThreads)
{
    Planning one(sharingStations(), {"LNS"}), three(sharingStations(), {"LNS"});
    three.planner->options().threads = 3;
    ASSERT_TRUE(one.solves());
    ASSERT_TRUE(three.solves());
    EXPECT_EQ(three.numbers(), one.numbers());
}

TEST(Improvement, ThreadsShareOnePlanOnALattice)
{
    EXPECT_LT(improvementOnThreads(inRooms(60), {"LNS"}, 300), 0.98);
}

TEST(Improvement, ThreadsShareOnePlanOnAMap)
{
    EXPECT_LT(improvementOnThreads(onAMap(12), {"LNS", "roadmap=off", "bundle_size=3000"}, 60), 1);
}

TEST(Improvement, ThreadsShareThePlanOfAnyPlanner)
{
    for (const char *name : {"LNS", "KCBS", "Prioritized", "JointRRT"})
        EXPECT_LT(improvementOnThreads(crossing(), {name}, 40), 1) << name;
}

TEST(Improvement, PassesOnAnExceptionFromAnotherThread)
{
    EXPECT_TRUE(ranOnAnotherThread(
        [](Witness &witness)
        {
            const auto si = rover([&](double, double) { return !witness.note() || (throw std::range_error(""), 0); });
            Team team;
            team.add(roverTrip(si, {1, 1, 0}, 9, 9));
            team.add(roverTrip(si, {9, 1, 0}, 1, 9));
            bool hasThrown = false;
            try
            {
                Planning(team, {"LNS", "threads=2", "improve_rounds=100"}).solve();
            }
            catch (const std::range_error &)
            {
                hasThrown = true;
            }
            EXPECT_EQ(hasThrown, witness.sawAnotherThread());
        }));
}

TEST(FleetThreads, GiveTheSameAnswers)
{
    const auto statesSoon = [](unsigned threads, Witness &witness)
    {
        const IsFree isFree = [&](double x, double y) { return witness.note(), std::hypot(x - 5, y - 5) > 1; };
        Team team;
        team.add(roverTrip(rover(isFree), {1, 1, 0}, 9, 9));
        team.add(puckTrip(puck(isFree), 9, 1, 1, 9));
        FleetOptions options;
        options.timeLimit = INFINITY;
        options.threads = threads;
        Fleet fleet(team, options);
        EXPECT_TRUE(fleet.advanceTo(0));
        EXPECT_TRUE(fleet.advanceTo(3));
        EXPECT_NE(fleet.state(0), team[0].start);
        return std::pair(fleet.state(0), fleet.state(1));
    };
    Witness alone;
    const auto expected = statesSoon(1, alone);
    EXPECT_FALSE(alone.sawAnotherThread());
    Witness several;
    EXPECT_EQ(statesSoon(2, several), expected);
}
}  // namespace
}  // namespace kite::test
