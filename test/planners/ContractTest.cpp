// What every team planner promises.
#include "planners/Planning.h"

#include <ompl/control/PlannerData.h>
#include <ompl/tools/benchmark/Benchmark.h>

namespace kite::test
{
namespace
{
using Status = ob::PlannerStatus;
using testing::HasSubstr;

class Contract : public testing::TestWithParam<Recipe>
{
};

TEST_P(Contract, PlansForUnlikeRobotsAndGivesPathsThatOmplReplays)
{
    Planning planning(crossing(), GetParam());
    ASSERT_TRUE(planning.solves());
    EXPECT_TRUE(planning.setup.getSolutionPath().check());
    EXPECT_GT(planning.setup.getSolutionPath().getStateCount(), 2U);
    EXPECT_TRUE(planning.setup.getGoal()->isSatisfied(planning.setup.getSolutionPath().getStates().back()));
    for (unsigned robot = 0; robot < 3; ++robot)
        EXPECT_TRUE(planning.setup.getPlan().path(robot).check());
}

TEST_P(Contract, TheSeedAloneDecidesThePlan)
{
    Planning first(crossing(), GetParam()), second(crossing(), GetParam());
    ASSERT_TRUE(first.solves() && second.solves());
    EXPECT_EQ(first.numbers(), second.numbers());
    second.setup.clear();
    ASSERT_TRUE(second.solves());
    EXPECT_EQ(first.numbers(), second.numbers());
    second.planner->options().seed = 2;
    ASSERT_TRUE(second.solves());
    EXPECT_NE(first.numbers(), second.numbers());
}

TEST_P(Contract, AnotherSolveGoesOnWhereTheLastStopped)
{
    Planning planning(crossing(), GetParam());
    unsigned solves = 1;
    while (planning.solve(20) == Status::TIMEOUT && solves < 100000)
        ++solves;
    EXPECT_GT(solves, 1U);
    ASSERT_TRUE(planning.setup.haveExactSolutionPath());
    EXPECT_FALSE(validate(planning.setup.getTeam(), planning.setup.getPlan()));

    const std::vector<double> found = planning.numbers();
    EXPECT_EQ(planning.solve(0), Status::EXACT_SOLUTION);
    EXPECT_EQ(planning.numbers(), found);
    planning.setup.clear();
    EXPECT_THROW(planning.planner->getPlan(), Error);
    EXPECT_EQ(planning.planner->getCounters().extensions, 0U);
}

TEST_P(Contract, StopsInsideALowLevelCallAndSaysWhoHasNoPath)
{
    for (const unsigned allowed : {0U, 1U, 300U, 5000U})
    {
        Planning planning(hopeless(), GetParam());
        ASSERT_EQ(planning.solve(allowed), Status::TIMEOUT);
        EXPECT_FALSE(planning.setup.haveSolutionPath());
        EXPECT_LE(planning.planner->getCounters().extensions, 20 * allowed);
        EXPECT_THAT(planning.planner->getUnplaced(), testing::Contains(testing::Field(&Unplaced::robot, 1U)));
    }
}

TEST_P(Contract, StopsCleanlyAtItsMemoryLimit)
{
    Planning planning(hopeless(), GetParam());
    planning.planner->options().memoryLimit = 0.3;
    ASSERT_EQ(planning.solve(), Status::ABORT);
    ASSERT_FALSE(planning.planner->getUnplaced().empty());
    EXPECT_THAT(planning.planner->getUnplaced()[0].reason, HasSubstr("memory limit"));
}

TEST_P(Contract, MakesTheWholeBundleOnlyForALongSearch)
{
    for (const bool isLong : {false, true})
    {
        const auto si = puck([](double x, double y) { return std::abs(std::hypot(x - 8, y - 8) - 1) > 0.3; });
        const auto steps = std::make_shared<std::atomic<unsigned>>(0);
        si->setStatePropagator(
            [steps, own = si->getStatePropagator()](const ob::State *from, const oc::Control *control, double time,
                                                    ob::State *to)
            {
                ++*steps;
                own->propagate(from, control, time, to);
            });
        Team team;
        team.add(puckTrip(si, 1, 4, isLong ? 8 : 3, isLong ? 8 : 4));
        Planning planning(team, GetParam());
        // No other test has left a bundle of this seed in the cache.
        static std::uint64_t unusedSeed = 1000;
        planning.planner->options().bundle.seed = ++unusedSeed;
        EXPECT_EQ(planning.solve(200000), isLong ? Status::TIMEOUT : Status::EXACT_SOLUTION);
        const unsigned inSolve = steps->exchange(0);
        planning.planner->prepare();
        const bool hasBundle = planning.planner->options().extend.method == ExtendOptions::Method::Kite;
        if (isLong || !hasBundle)
            EXPECT_LT(*steps, 1000U);
        else
            EXPECT_GT(*steps, 2 * inSolve);
    }
}

TEST_P(Contract, RefusesStartsThatOverlap)
{
    Team team = crossing();
    team.setStart(1, {2.5, 5, 0});
    Planning planning(team, GetParam());
    ASSERT_EQ(planning.solve(), Status::INVALID_START);
    ASSERT_EQ(planning.planner->getUnplaced().size(), 1U);
    EXPECT_EQ(planning.planner->getUnplaced()[0].reason, "starts too close to robot 0");
}

TEST_P(Contract, NeverReturnsAPlanForAWorldThatHasChanged)
{
    bool isBlocked = false;
    Team team;
    team.add(roverTrip(rover([&](double x, double y) { return !isBlocked || std::abs(x - 5) > 0.3 || y > 9; }),
                       {2, 1, 0}, 8, 1));
    Planning planning(team, GetParam());
    ASSERT_TRUE(planning.solves());
    isBlocked = true;
    EXPECT_EQ(planning.solve(1), Status::TIMEOUT);
    EXPECT_FALSE(planning.setup.haveSolutionPath());
    EXPECT_TRUE(planning.solves());
}

TEST_P(Contract, ASearchThatIsResumedSeesThatTheWorldHasChanged)
{
    bool isBlocked = false;
    const auto si = rover([&](double x, double y) { return !isBlocked || std::abs(x - 5) > 0.3 || y > 8; });
    Team team;
    team.add(roverTrip(si, {3, 1, 0}, 7, 1));
    team.add(roverTrip(si, {1, 4, 0}, 9, 5));
    Planning planning(team, GetParam());
    unsigned resumed = 0;
    for (unsigned allowed = 4; (isBlocked = false, planning.solve(allowed) == Status::TIMEOUT);
         allowed += 1 + allowed / 3)
    {
        isBlocked = true;
        ASSERT_TRUE(planning.solves()) << "stopped after " << allowed;
        planning.setup.clear();
        ++resumed;
    }
    EXPECT_GT(resumed, 0U);
}

TEST_P(Contract, ARobotThatStartsInATightGoalStaysThere)
{
    Team team = crossing();
    const Robot idle = roverTrip(team[0].si, {9, 9, 0}, 9, 9);
    idle.goal->as<ob::GoalRegion>()->setThreshold(1e-12);
    team.add(idle);
    Planning planning(team, GetParam());
    ASSERT_TRUE(planning.solves());
    EXPECT_EQ(planning.setup.getPlan().tracks[3]->steps(), 1U);
}

TEST_P(Contract, RefusesAJointGoalThatIsNotTheTeams)
{
    Planning planning(crossing(), GetParam());
    planning.setup.setGoalState(
        ob::ScopedState<>(planning.setup.getStateSpace(), planning.setup.getProblemDefinition()->getStartState(0)));
    EXPECT_THROW(planning.solve(), Error);
}

TEST_P(Contract, KeepsClearOfMovingObstacles)
{
    Team team = crossing();
    team.addObstacle(Shape::box(Point::Zero(), {0.4, 2, 0}),
                     {{0, {4, 1, 0}}, {6, {4, 9, 0}, 1}, {25, {8, 9, 0}}, {30, {8, 1, 0}}});
    for (unsigned seed = 1; seed <= 5; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        Planning planning(team, seeded(GetParam(), seed));
        ASSERT_TRUE(planning.solves());
        EXPECT_GT(planning.setup.getPlan().tracks[0]->cost(), 25) << "the obstacle sweeps this robot's goal at 27 s";
    }
}

TEST_P(Contract, ImprovesThroughValidPlansOnly)
{
    Planning planning(crossing(), GetParam());
    planning.planner->options().improveRounds = 150;
    planning.planner->options().threads = 2;
    std::vector<Plan> plans;
    planning.planner->setPlanCallback([&plans](const Plan &plan) { plans.push_back(plan); });
    ASSERT_TRUE(planning.solves());
    ASSERT_GT(plans.size(), 1U);
    for (std::size_t i = 0; i < plans.size(); ++i)
    {
        EXPECT_FALSE(validate(planning.setup.getTeam(), plans[i]));
        EXPECT_TRUE(i == 0 || plans[i].cost() < plans[i - 1].cost());
    }
    EXPECT_NEAR(planning.setup.getPlan().cost(), plans.back().cost(), 1e-6);
}

TEST_P(Contract, PlansForOneRobotsOwnSpaceInformation)
{
    const Robot robot =
        roverTrip(rover([](double x, double y) { return std::abs(x - 5) > 0.3 || y > 7; }), {2, 2, 0}, 8, 2);
    oc::SimpleSetup setup(robot.si);
    ob::ScopedState<> start(robot.si);
    start = robot.start;
    setup.setStartState(start);
    setup.setGoal(robot.goal);
    setup.setPlanner(makePlanner(GetParam(), robot.si));
    ASSERT_EQ(setup.solve(iterations(AMPLE)), Status::EXACT_SOLUTION);
    EXPECT_TRUE(setup.getSolutionPath().check());
    EXPECT_TRUE(robot.goal->isSatisfied(setup.getSolutionPath().getStates().back()));
}

TEST_P(Contract, GivesPlannerData)
{
    Planning planning(crossing(), GetParam());
    ASSERT_TRUE(planning.solves());
    oc::PlannerData data(planning.setup.getSpaceInformation());
    planning.planner->getPlannerData(data);
    EXPECT_EQ(data.numVertices(), planning.setup.getSolutionPath().getStateCount());
    EXPECT_EQ(data.numEdges(), data.numVertices() - 1);
    EXPECT_EQ(data.numStartVertices() + data.numGoalVertices(), 2U);
    EXPECT_GT(std::stoul(data.properties.at("extensions INTEGER")), 0U);
}

TEST_P(Contract, OmplsBenchmarkFindsItsSolutionsCorrect)
{
    Planning planning(crossing(), GetParam());
    planning.planner->params()["seed"].setValue("drawn");
    ompl::tools::Benchmark benchmark(planning.setup, "crossing");
    benchmark.addPlanner(planning.planner);
    benchmark.benchmark({600, 1e5, 2, 0.01, false, false});
    const auto &runs = benchmark.getRecordedExperimentData().planners.at(0).runs;
    ASSERT_EQ(runs.size(), 2U);
    for (const auto &run : runs)
    {
        EXPECT_EQ(run.at("solved BOOLEAN"), "1");
        EXPECT_EQ(run.at("correct solution BOOLEAN"), "1");
    }
    EXPECT_NE(runs[0].at("team_cost REAL") + runs[0].at("edges_tried INTEGER"),
              runs[1].at("team_cost REAL") + runs[1].at("edges_tried INTEGER"))
        << "runs must be independent trials";
}

TEST_P(Contract, ParametersAreStrictAndReadBack)
{
    Planning planning(crossing(), GetParam());
    for (const auto &[name, parameter] : planning.planner->params().getParams())
    {
        const std::string value = parameter->getValue();
        EXPECT_THROW(parameter->setValue("-1"), Error) << name;
        EXPECT_TRUE(parameter->setValue(value)) << name;
        EXPECT_EQ(parameter->getValue(), value) << name;
    }
}

TEST_P(Contract, ALaterRobotDoesNotDriveThroughOneThatHasParked)
{
    Team team;
    team.add(roverTrip(rover(), {7, 5.5, 0}, 7, 5));
    team.add(roverTrip(team[0].si, {1, 5, 0}, 9, 5));
    EXPECT_TRUE(solvesSeeds(team, GetParam(), {10, 10}));
}

TEST_P(Contract, ARobotDoesNotParkWhereAnEarlierOnePassesAfterwards)
{
    // Robot 1's goal is in a corridor that robot 0 needs, and it is near while robot 0 is far.
    const auto si = rover([](double x, double y) { return x < 6 || x > 8.5 || std::abs(y - 5) < 0.15; });
    Team team;
    team.add(roverTrip(si, {1, 5, 0}, 9.5, 5));
    team.add(roverTrip(si, {5.2, 5.8, 0}, 7, 5));
    for (unsigned seed = 1; seed <= 5; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        Planning planning(team, seeded(GetParam(), seed));
        ASSERT_TRUE(planning.solves());
        EXPECT_GT(planning.setup.getPlan().tracks[1]->cost(), 6);
    }
}

INSTANTIATE_TEST_SUITE_P(Planners, Contract,
                         testing::Values(Recipe{"LNS"}, Recipe{"KCBS"}, Recipe{"Prioritized"}, Recipe{"JointRRT"},
                                         Recipe{"KCBS", "low_level=guided"}, Recipe{"Prioritized", "low_level=guided"}),
                         nameOf);
}  // namespace
}  // namespace kite::test
