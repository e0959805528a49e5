// kite::simplify, on the paths of a stock planner.
#include "extend/Systems.h"

#include <kite/kite.h>
#include <ompl/base/goals/GoalState.h>
#include <ompl/base/spaces/SE2StateSpace.h>
#include <ompl/control/planners/rrt/RRT.h>

#include <gtest/gtest.h>

namespace kite::test
{
namespace
{
/// Only the rounds end it.
constexpr SimplifyOptions OPTIONS{20, 1e6, 1};

oc::SimpleSetupPtr solved(const System &system, unsigned iterations = 1000000)
{
    ompl::msg::setLogLevel(ompl::msg::LOG_NONE);
    ompl::RNG::setSeed(1);
    oc::SimpleSetupPtr setup = makeSetup(system, clutter());
    setup->setPlanner(std::make_shared<oc::RRT>(setup->getSpaceInformation()));
    install(*setup);
    setup->solve(ob::PlannerTerminationCondition([&iterations] { return iterations-- == 0; }));
    return setup;
}

const ob::State *endOf(const oc::PathControl &path)
{
    return path.getState(static_cast<unsigned>(path.getStateCount() - 1));
}

class Simplify : public testing::TestWithParam<System (*)()>
{
};

TEST_P(Simplify, GivesAValidPathIntoTheGoalThatIsShorter)
{
    const oc::SimpleSetupPtr setup = solved(GetParam()());
    ASSERT_TRUE(setup->haveExactSolutionPath());
    const oc::PathControl before = setup->getSolutionPath();
    ASSERT_TRUE(simplify(*setup, OPTIONS));
    const oc::PathControl &after = setup->getSolutionPath();
    EXPECT_TRUE(after.check());
    EXPECT_TRUE(setup->getGoal()->isSatisfied(endOf(after)));
    EXPECT_TRUE(setup->getSpaceInformation()->equalStates(before.getState(0), after.getState(0)));
    EXPECT_LT(after.length(), before.length());
}

INSTANTIATE_TEST_SUITE_P(, Simplify, testing::ValuesIn(allSystems()),
                         [](const auto &info) { return info.param().name; });

TEST(SimplifyPath, ShortensACarsPathAndKeepsItsEndWithoutAGoal)
{
    const oc::SimpleSetupPtr setup = solved(car());
    const oc::PathControl before = setup->getSolutionPath();
    oc::PathControl path = before, again = before;
    ASSERT_TRUE(simplify(path, nullptr, OPTIONS));
    EXPECT_TRUE(path.check());
    EXPECT_LT(path.length(), 0.9 * before.length());
    EXPECT_LE(setup->getSpaceInformation()->distance(endOf(path), endOf(before)), 1e-6);
    ASSERT_TRUE(simplify(again, nullptr, OPTIONS));
    EXPECT_TRUE(setup->getSpaceInformation()->equalStates(endOf(path), endOf(again)));
}

TEST(SimplifyPath, LandsInAGoalFarTighterThanThePlanners)
{
    const oc::SimpleSetupPtr setup = solved(unicycle());
    oc::PathControl path = setup->getSolutionPath();
    ob::ScopedState<ob::SE2StateSpace> pose(setup->getStateSpace(), endOf(path));
    pose->setXY(pose->getX() - 0.1, pose->getY() - 0.15);
    pose->setYaw(wrapAngle(pose->getYaw() + 0.4));
    const auto goal = std::make_shared<ob::GoalState>(setup->getSpaceInformation());
    goal->setState(pose);
    goal->setThreshold(1e-6);
    ASSERT_TRUE(simplify(path, goal, {0, 1e6, 1}));
    EXPECT_TRUE(path.check());
    EXPECT_TRUE(goal->isSatisfied(endOf(path)));
}

TEST(SimplifyPath, LeavesAPathThatIsInvalidOrEmpty)
{
    const oc::SimpleSetupPtr setup = solved(unicycle());
    oc::PathControl path = setup->getSolutionPath(), empty(setup->getSpaceInformation());
    path.getControlDurations()[0] += 1;
    const double length = path.length();
    EXPECT_FALSE(simplify(path, setup->getGoal(), OPTIONS));
    EXPECT_EQ(path.length(), length);
    EXPECT_FALSE(simplify(empty));
    EXPECT_THROW(simplify(*makeSetup(unicycle())), Error);
}

TEST(SimplifySetup, MakesAnApproximateSolutionExact)
{
    const oc::SimpleSetupPtr setup = solved(unicycle(), 10);
    ASSERT_TRUE(setup->haveSolutionPath() && !setup->haveExactSolutionPath());
    ASSERT_TRUE(simplify(*setup, OPTIONS));
    EXPECT_TRUE(setup->haveExactSolutionPath());
    EXPECT_TRUE(setup->getGoal()->isSatisfied(endOf(setup->getSolutionPath())));
}
}  // namespace
}  // namespace kite::test
