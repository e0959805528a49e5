// What each planner promises beyond the contract.
#include "planners/Planning.h"

#include <kite/scene/Generate.h>
#include <kite/scene/SceneFile.h>

namespace kite::test
{
namespace
{
using Status = ob::PlannerStatus;

class Ablation : public testing::TestWithParam<Recipe>
{
};

TEST_P(Ablation, ChangesTheSearchAndStillPlans)
{
    for (const char *name : {"KCBS", "Prioritized", "JointRRT"})
    {
        Recipe recipe = GetParam();
        recipe.insert(recipe.begin(), name);
        // The stride matters only where a best edge fails, which not every seed meets.
        unsigned differing = 0;
        for (std::uint64_t seed = 1; seed <= 10; ++seed)
        {
            Planning usual(crossing(), {name}), ablated(crossing(), recipe);
            usual.planner->options().seed = ablated.planner->options().seed = seed;
            ASSERT_TRUE(usual.solves() && ablated.solves()) << name << ", seed " << seed;
            EXPECT_EQ(ablated.planner->getCounters().edgesTried == 0, recipe[1] == "extend=random")
                << name << ", seed " << seed;
            differing += usual.numbers() != ablated.numbers() ? 1 : 0;
        }
        EXPECT_GE(differing, 8U) << name;
    }
}

INSTANTIATE_TEST_SUITE_P(Paper, Ablation,
                         testing::Values(Recipe{"extend=random"}, Recipe{"bundle_size=500"}, Recipe{"radius=0.05"},
                                         Recipe{"epsilon=0.5"}, Recipe{"skip=10"}, Recipe{"ranking=off"},
                                         Recipe{"rotation=off"}, Recipe{"exact=on", "shaped=off"}),
                         nameOf);

/// Two robots trade ends of a corridor, which has one alcove.
Team alcove()
{
    const auto si = rover([](double x, double y)
                          { return x > 3 && x < 7 && y > 4.85 && (y < 5.15 || (std::abs(x - 5) < 0.3 && y < 6)); });
    Team team;
    team.add(roverTrip(si, {3.3, 5, 0}, 6.7, 5));
    team.add(roverTrip(si, {6.7, 5, 3.1}, 3.3, 5));
    return team;
}

class Alcove : public testing::TestWithParam<Recipe>
{
};

TEST_P(Alcove, TwoRobotsSwap)
{
    EXPECT_TRUE(solvesSeeds(alcove(), GetParam(), {3, 3}));
}

INSTANTIATE_TEST_SUITE_P(Planners, Alcove,
                         testing::Values(Recipe{"LNS"}, Recipe{"JointRRT"}, Recipe{"KCBS"}, Recipe{"Prioritized"},
                                         Recipe{"KCBS", "merge_bound=1"},
                                         Recipe{"KCBS", "node_order=cost", "pruning=off"}),
                         nameOf);

Team crowd(unsigned robots)
{
    return makeTeam(generateScene({"swap", robots, {"unicycle"}, {}, 1}));
}

TEST(KCBS, ResumesALowLevelSearchThatFailed)
{
    // No path here is found in one call of three iterations.
    EXPECT_TRUE(solvesSeeds(crossing(), {"KCBS", "iterations=3", "merge_bound=0"}, {10, 10}));
}

TEST(KCBS, PruningSavesExtensions)
{
    std::map<std::string, std::uint64_t> extensions;
    for (const std::string pruning : {"on", "off"})
        for (int seed = 1; seed <= 8; ++seed)
        {
            Planning planning(crowd(10), {"KCBS", "pruning=" + pruning, text("seed=", seed)});
            ASSERT_TRUE(planning.solves());
            extensions[pruning] += planning.planner->getCounters().extensions;
        }
    EXPECT_LT(extensions["on"], extensions["off"]);
}

TEST(KCBS, OrderByCostFindsCheaperPlans)
{
    std::map<std::string, double> cost;
    for (const std::string order : {"cost", "conflicts"})
        for (int seed = 1; seed <= 8; ++seed)
        {
            Planning planning(crowd(7), {"KCBS", "node_order=" + order, text("seed=", seed)});
            ASSERT_TRUE(planning.solves());
            cost[order] += planning.setup.getPlan().cost();
        }
    EXPECT_LT(cost["cost"], cost["conflicts"]);
}

TEST(Prioritized, PlansInTheOrderGiven)
{
    Planning planning(hopeless(), {"Prioritized", "order=1"});
    ASSERT_EQ(planning.solve(2000), Status::TIMEOUT);
    ASSERT_EQ(planning.planner->getUnplaced().size(), 2U);
    EXPECT_EQ(planning.planner->getUnplaced()[1].reason, "comes after robot 1 in the order");
    EXPECT_THROW(Planning(crossing(), {"Prioritized", "order=0,3"}).solve(), Error);
    EXPECT_THROW(Planning(crossing(), {"Prioritized", "order=1,1"}).solve(), Error);
}

TEST(Prioritized, LetsTheFirstRobotCrossALaterOnesStartAtOnce)
{
    // Neither can stop or turn aside, so robot 0 is on robot 1's start within a second.
    const Scene scene = parseScene(R"(
environment: {min: [0, 0], max: [9, 1]}
robots:
  - {type: unicycle, radius: 0.3, limits: {v: [0.45, 0.5], omega: 0.01}, start: [1, 0.5, 0], goal: [4, 0.5]}
  - {type: unicycle, radius: 0.3, limits: {v: [0.45, 0.5], omega: 0.01}, start: [1.9, 0.5, 0], goal: [6, 0.5]})");
    EXPECT_TRUE(solvesSeeds(makeTeam(scene), {"Prioritized", "iterations=500"}, {10, 10}));
}

TEST(LNS, FollowsAChangeOfValidityChecker)
{
    const auto open = rover(), walled = rover([](double x, double y) { return std::abs(x - 5) > 0.3 || y > 8; });
    const auto si = rover();
    Team team;
    team.add(roverTrip(si, {2, 1, 0}, 8, 1));
    Planning planning(team, {"LNS"});
    // The way round the wall is over 15 m, and stays valid when the wall has gone.
    for (const auto &world : {open, walled, open})
    {
        si->setStateValidityChecker(world->getStateValidityChecker());
        ASSERT_TRUE(planning.solves());
        EXPECT_EQ(planning.setup.getPlan().cost() > 14, world == walled);
    }
}

TEST(LNS, IsTheDefaultAndComesNearTheStraightLine)
{
    Team team;
    team.add(roverTrip(rover(), {1, 1, PI / 4}, 9, 9));
    TeamSetup setup(team);
    ASSERT_EQ(setup.solve(iterations(AMPLE)), Status::EXACT_SOLUTION);
    EXPECT_EQ(setup.getPlanner()->getName(), "kite::LNS");
    const double most = 1.05 * (8 * std::sqrt(2) - 0.3);
    EXPECT_LT(setup.getPlan().cost(), most);
    for (unsigned seed = 1; seed <= 20; ++seed)
    {
        Planning planning(team, seeded({"LNS"}, seed));
        ASSERT_TRUE(planning.solves()) << "seed " << seed;
        EXPECT_LT(planning.setup.getPlan().cost(), most) << "seed " << seed;
    }
}

TEST(LNS, AMisleadingFieldCostsNoSolution)
{
    // The gap on the straight way lets a robot stand in it, but only facing along the wall.
    const auto si = rover();
    si->setStateValidityChecker(
        [space = si->getStateSpace()](const ob::State *state)
        {
            const auto &pose = *state->as<ob::SE2StateSpace::StateType>();
            const bool inGap = std::abs(pose.getY() - 2) < 1 && std::abs(std::abs(pose.getYaw()) - PI / 2) < 1e-3;
            return space->satisfiesBounds(state) && (std::abs(pose.getX() - 5) > 0.5 || pose.getY() > 9 || inGap);
        });
    Team team;
    team.add(roverTrip(si, {2, 2, PI / 2}, 8, 2));
    EXPECT_TRUE(solvesSeeds(team, {"LNS"}, {10, 10}));
}

TEST(LNS, ReachesAGoalThatGivesNeitherSamplesNorADistance)
{
    struct Strip : ob::Goal
    {
        using Goal::Goal, Goal::isSatisfied;
        bool isSatisfied(const ob::State *state) const override
        {
            return state->as<ob::SE2StateSpace::StateType>()->getX() > 9.5;
        }
    };
    const auto si = rover();
    Team team;
    team.add({si, {1, 1, 0}, std::make_shared<Strip>(si), Body::disc(0.3)});
    EXPECT_TRUE(solvesSeeds(team, {"LNS"}, {10, 10}));
}

TEST(LNS, ARobotInItsGoalStepsAsideAndComesBack)
{
    const Scene scene = parseScene(R"(
environment:
  min: [0, 0]
  max: [5, 3]
  obstacles: [{type: box, center: [1.25, 0.6], size: [2.5, 1.2]}, {type: box, center: [1.25, 2.4], size: [2.5, 1.2]}]
robots:
  - {type: unicycle1_v0, start: [0.4, 1.5, 0], goal: [4.3, 1.5, 0]}
  - {type: unicycle1_v0, start: [2.2, 1.5, 0], goal: [2.2, 1.5, 0]})");
    for (unsigned seed = 1; seed <= 5; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        Planning planning(makeTeam(scene), {"LNS", text("seed=", seed)});
        ASSERT_TRUE(planning.solves());
        EXPECT_GT(planning.setup.getPlan().tracks[1]->cost(), 3);
    }
}

TEST(LNS, TurnsATrailerRound)
{
    const Scene scene = parseScene(R"(
environment: {min: [0, 0], max: [5, 5], obstacles: [{type: box, center: [2.5, 3.5], size: [1, 1]}]}
robots: [{type: car1_v0, start: [2, 1.5, 0, 0], goal: [2.2, 1.9, 3.1, 3.1]}])");
    EXPECT_TRUE(solvesSeeds(makeTeam(scene), {"LNS"}, {10, 10}));
}

TEST(LNS, FollowsARunningCost)
{
    Robot robot = roverTrip(rover(), {2, 5, 0}, 8, 5);
    robot.runningCost = [](const ob::State *state, const oc::Control *)
    {
        const auto &pose = *state->as<ob::SE2StateSpace::StateType>();
        return std::hypot(pose.getX() - 5, pose.getY() - 5) < 1 ? 20 : 1;
    };
    Team team;
    team.add(robot);
    for (unsigned seed = 1; seed <= 5; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        Planning planning(team, {"LNS", "improve_rounds=300", text("seed=", seed)});
        ASSERT_TRUE(planning.solves());
        // Straight through the dear disc costs 43.7, and round it about 6.1.
        EXPECT_LT(planning.setup.getPlan().cost(), 9);
        EXPECT_GT(planning.setup.getPlan().makespan(), 5.9);
    }
}
}  // namespace
}  // namespace kite::test
