// kite::simplify, on the paths of a stock planner.
#include "extend/Systems.h"

#include <kite/kite.h>
#include <ompl/base/goals/GoalState.h>
#include <ompl/base/objectives/MaximizeMinClearanceObjective.h>
#include <ompl/base/objectives/StateCostIntegralObjective.h>
#include <ompl/base/spaces/SE2StateSpace.h>
#include <ompl/control/planners/rrt/RRT.h>
#include <ompl/control/spaces/RealVectorControlSpace.h>

#include <Eigen/Geometry>
#include <gtest/gtest.h>

namespace kite::test
{
namespace
{
/// Only the rounds end it.
constexpr SimplifyOptions OPTIONS{20, 1e6, 1};

oc::SimpleSetupPtr solved(const System &system, unsigned seed = 1, unsigned iterations = 1000000)
{
    ompl::msg::setLogLevel(ompl::msg::LOG_NONE);
    ompl::RNG::setSeed(seed);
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
    for (unsigned seed = 1; seed <= 3; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        const oc::SimpleSetupPtr setup = solved(GetParam()(), seed);
        ASSERT_TRUE(setup->haveExactSolutionPath());
        const oc::PathControl before = setup->getSolutionPath();
        ASSERT_TRUE(simplify(*setup, OPTIONS));
        const oc::PathControl &after = setup->getSolutionPath();
        EXPECT_TRUE(after.check());
        EXPECT_TRUE(setup->getGoal()->isSatisfied(endOf(after)));
        EXPECT_TRUE(setup->getSpaceInformation()->equalStates(before.getState(0), after.getState(0)));
        EXPECT_LT(after.length(), before.length());
    }
}

INSTANTIATE_TEST_SUITE_P(, Simplify, testing::ValuesIn(allSystems()),
                         [](const auto &info) { return info.param().name; });

TEST(SimplifyPath, ShortensACarsPathAndKeepsItsEndWithoutAGoal)
{
    for (unsigned seed = 1; seed <= 3; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        const oc::SimpleSetupPtr setup = solved(car(), seed);
        const oc::PathControl before = setup->getSolutionPath();
        oc::PathControl path = before, again = before;
        ASSERT_TRUE(simplify(path, nullptr, OPTIONS));
        EXPECT_TRUE(path.check());
        EXPECT_LT(path.length(), 0.9 * before.length());
        EXPECT_LE(setup->getSpaceInformation()->distance(endOf(path), endOf(before)), 1e-6);
        ASSERT_TRUE(simplify(again, nullptr, OPTIONS));
        EXPECT_TRUE(setup->getSpaceInformation()->equalStates(endOf(path), endOf(again)));
    }
}

TEST(SimplifyPath, LandsInAGoalFarTighterThanThePlanners)
{
    for (unsigned seed = 1; seed <= 10; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        const oc::SimpleSetupPtr setup = solved(unicycle(), seed);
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
    for (unsigned seed = 1; seed <= 5; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        const oc::SimpleSetupPtr setup = solved(unicycle(), seed, 10);
        ASSERT_TRUE(setup->haveSolutionPath() && !setup->haveExactSolutionPath());
        ASSERT_TRUE(simplify(*setup, OPTIONS));
        EXPECT_TRUE(setup->haveExactSolutionPath());
        EXPECT_EQ(setup->getLastPlannerStatus(), ob::PlannerStatus::EXACT_SOLUTION);
        EXPECT_TRUE(setup->getGoal()->isSatisfied(endOf(setup->getSolutionPath())));
    }
}

/// How far a state is from the straight way between a path's ends.
template <class Objective>
struct ByDetour : Objective
{
    ByDetour(const oc::PathControl &path, double (*costOf)(double))
      : Objective(path.getSpaceInformation()), costOf(costOf),
        line(Eigen::Hyperplane<double, 2>::Through(placeOf(path.getState(0)), placeOf(endOf(path))))
    {
    }
    static Eigen::Vector2d placeOf(const ob::State *state)
    {
        return {state->as<ob::SE2StateSpace::StateType>()->getX(), state->as<ob::SE2StateSpace::StateType>()->getY()};
    }
    ob::Cost stateCost(const ob::State *state) const override
    {
        return ob::Cost(costOf(line.absDistance(placeOf(state))));
    }

    double (*costOf)(double);
    Eigen::Hyperplane<double, 2> line;
};

TEST(SimplifySetup, NeverMakesAPathWorseByTheProblemsObjective)
{
    unsigned gains = 0;
    for (unsigned seed = 1; seed <= 6; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        const oc::SimpleSetupPtr setup = solved(unicycle(), seed);
        const oc::PathControl before = setup->getSolutionPath();
        // The first is a sum that falls with the detour, and the second the least over the path of what grows with it.
        ob::OptimizationObjectivePtr objective = std::make_shared<ByDetour<ob::StateCostIntegralObjective>>(
            before, [](double detour) { return 1 + 50 * std::exp(-detour); });
        if (seed % 2 == 0)
            objective = std::make_shared<ByDetour<ob::MaximizeMinClearanceObjective>>(
                before, [](double detour) { return -std::abs(detour - 1); });
        setup->setOptimizationObjective(objective);
        simplify(*setup, OPTIONS);
        const ob::Cost old = before.asGeometric().cost(objective);
        const ob::Cost cost = setup->getSolutionPath().asGeometric().cost(objective);
        EXPECT_FALSE(objective->isCostBetterThan(old, cost)) << old << " before, " << cost << " after";
        gains += objective->isCostBetterThan(cost, old) ? 1 : 0;
    }
    EXPECT_GE(gains, 3U);
}

TEST(SimplifySetup, HoldsEachControlButTheLastForTheLeastDuration)
{
    for (unsigned seed = 1; seed <= 3; ++seed)
    {
        ompl::RNG::setSeed(seed);
        const oc::SimpleSetupPtr setup = makeSetup(car(), clutter());
        setup->getSpaceInformation()->setMinMaxControlDuration(4, 9);
        setup->setPlanner(std::make_shared<oc::RRT>(setup->getSpaceInformation()));
        install(*setup);
        setup->solve(ob::plannerNonTerminatingCondition());
        ASSERT_TRUE(simplify(*setup, OPTIONS));
        const std::vector<double> &durations = setup->getSolutionPath().getControlDurations();
        EXPECT_GE(*std::min_element(durations.begin(), durations.end() - 1), 0.4 - 1e-9) << "seed " << seed;
    }
}

TEST(SimplifyPath, ShortensThePathOfAnArmThatHasNoPosition)
{
    const auto joints = compound({angle(), angle(), angle()}, {1, 1, 1});
    const auto si = std::make_shared<oc::SpaceInformation>(joints, inputs(joints, Ranges(3, {-1, 1})));
    const StateLayout layout(*joints);
    si->setStatePropagator(
        [&layout](const ob::State *from, const oc::Control *control, double duration, ob::State *to)
        {
            Values angles = layout.values(from);
            for (unsigned i = 0; i < 3; ++i)
                angles[i] =
                    wrapAngle(angles[i] + duration * control->as<oc::RealVectorControlSpace::ControlType>()->values[i]);
            layout.write(angles.data(), to);
        });
    si->setStateValidityChecker([](const ob::State *) { return true; });
    si->setPropagationStepSize(0.1);
    si->setMinMaxControlDuration(1, 10);
    si->setup();
    // One joint after the other turns by a radian, which all could do at once.
    oc::PathControl path(si);
    const OwnedState state = newState(*si);
    const OwnedControl control = newControl(*si);
    layout.write(Values(3).data(), state.get());
    path.append(state.get());
    for (unsigned joint = 0; joint < 3; ++joint)
    {
        ControlLayout(*si->getControlSpace())
            .write(Eigen::Vector3d(Eigen::Vector3d::Unit(joint)).data(), control.get());
        si->propagate(state.get(), control.get(), 10, state.get());
        path.append(state.get(), control.get(), 1);
    }
    ASSERT_TRUE(simplify(path, nullptr, OPTIONS));
    EXPECT_TRUE(path.check());
    EXPECT_LE(path.length(), 1.2 + 1e-9);
    EXPECT_LE(si->distance(endOf(path), state.get()), 1e-6);
}

TEST(SimplifyPath, WithNoTimeOnlyChecksThePath)
{
    const oc::SimpleSetupPtr setup = solved(car());
    const oc::SpaceInformationPtr &si = setup->getSpaceInformation();
    double propagated = 0;
    si->setStatePropagator(
        [&propagated, own = si->getStatePropagator()](const ob::State *from, const oc::Control *control,
                                                      double duration, ob::State *to)
        {
            propagated += duration;
            own->propagate(from, control, duration, to);
        });
    EXPECT_FALSE(simplify(*setup, {20, 0, 1}));
    EXPECT_NEAR(propagated, setup->getSolutionPath().length(), 1e-6);
}
}  // namespace
}  // namespace kite::test
