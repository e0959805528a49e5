// The setups that install takes, and what it keeps of them.
#include "samplers/Installing.h"

#include <ompl/base/spaces/DiscreteStateSpace.h>
#include <ompl/control/ODESolver.h>
#include <ompl/control/planners/kpiece/KPIECE1.h>
#include <ompl/control/planners/rrt/RRT.h>
#include <ompl/control/spaces/DiscreteControlSpace.h>
#include <ompl/tools/benchmark/Benchmark.h>

namespace kite::test
{
namespace
{
/// Allows full speed only, and counts its draws.
struct FullSpeed : oc::ControlSampler
{
    FullSpeed(const oc::ControlSpace *space, unsigned &draws) : ControlSampler(space), draws(draws) {}
    void sample(oc::Control *control) override
    {
        double *u = control->as<oc::RealVectorControlSpace::ControlType>()->values;
        std::tie(u[0], u[1]) = std::pair(1, rng_.uniformReal(-1, 1));
        ++draws;
    }
    unsigned &draws;
};

TEST_F(Install, ServesEverySystemWithLongLeastDurationsAndClamping)
{
    for (unsigned seed = 1; seed <= 3; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        ompl::RNG::setSeed(seed);
        for (const auto make : allSystems())
            for (const bool clamps : {false, true})
            {
                System system = make();
                system.clamps = clamps;
                setup = makeSetup(system, trap());
                setup->getSpaceInformation()->setMinMaxControlDuration(3, 12);
                clamps ? use<oc::KPIECE1>() : use<oc::RRT>();
                install(*setup, options);
                ASSERT_TRUE(solves(*setup, 100000)) << system.name << (clamps ? ", KPIECE1" : ", RRT");
                for (const double seconds : setup->getSolutionPath().getControlDurations())
                    EXPECT_TRUE(clamps || seconds > 0.29) << system.name;
            }
    }
}

TEST_F(Install, ServesCompoundControlsAndADiscreteState)
{
    System geared = unicycle();
    const auto space = compound({poses(), std::make_shared<ob::DiscreteStateSpace>(0, 1)}, {1, 0.1});
    const auto controls = std::make_shared<oc::CompoundControlSpace>(space);
    controls->addSubspace(std::make_shared<oc::DiscreteControlSpace>(space, -1, 1));
    controls->addSubspace(inputs(space, {{-1, 1}}));
    geared.controls = controls;
    geared.rate = [](const Flat &x, const Flat &u) -> Flat {
        return {u[0] * (1 + x[3]) * std::cos(x[2]), u[0] * (1 + x[3]) * std::sin(x[2]), u[1]};
    };
    setup = makeSetup(geared, clutter());
    EXPECT_THAT(install(*setup, options)->bundle()->keys().keyed(), testing::ElementsAre(3));
    EXPECT_TRUE(solves(*setup));
}

TEST_F(Install, MayComeBeforeAnODESolverTheStepAndTheGoalAndTwice)
{
    const auto ready = makeSetup(puck());
    setup = std::make_shared<oc::SimpleSetup>(ready->getControlSpace());
    const InstallationPtr first = install(*setup, options), second = install(*setup, options);
    EXPECT_THAT([&] { second->bundle(); }, refuses("no state propagator"));
    const auto ode = [](const Values &x, const oc::Control *control, Values &rate)
    {
        const double *u = control->as<oc::RealVectorControlSpace::ControlType>()->values;
        rate = {u[0], u[1], x[0], x[1]};
    };
    setup->setStatePropagator(oc::ODESolver::getStatePropagator(
        std::make_shared<oc::ODEBasicSolver<>>(setup->getSpaceInformation(), ode, 0.1)));
    setup->setStateValidityChecker(ready->getStateValidityChecker());
    setup->getProblemDefinition()->addStartState(ready->getProblemDefinition()->getStartState(0));
    setup->setGoal(ready->getGoal());
    use<oc::RRT>();
    // setup() picks the step size and the durations.
    EXPECT_TRUE(solves(*setup));
    EXPECT_EQ(first->counters().extensions, 0U);
    EXPECT_GT(second->counters().edgesTried, 0U);
    // An ODESolver and its space information keep each other alive.
    setup->setStatePropagator(oc::StatePropagatorPtr());
}

TEST_F(Install, WorksOnABareSpaceInformationWithAPropagatorThatCannotWorkInPlace)
{
    si->setStatePropagator(
        [inner = si->getStatePropagator()](const ob::State *from, const oc::Control *u, double h, ob::State *to)
        {
            ASSERT_NE(from, to);
            inner->propagate(from, u, h, to);
        });
    const InstallationPtr installation = install(si, options);
    use<oc::RRT>();
    EXPECT_TRUE(solves(*setup));
    EXPECT_GT(installation->counters().edgesTried, 0U);
}

TEST_F(Install, LeavesTheControlsToTheUsersOwnSampler)
{
    unsigned draws = 0;
    si->getControlSpace()->setControlSamplerAllocator([&](const oc::ControlSpace *space)
                                                      { return std::make_shared<FullSpeed>(space, draws); });
    options.extend.epsilon = 0.3;
    install(*setup, options);
    install(*setup, options)->bundle();
    for (const bool isDirected : {true, false})
    {
        isDirected ? use<oc::RRT>() : use<oc::KPIECE1>();
        setup->clear();
        ASSERT_TRUE(solves(*setup));
        for (const oc::Control *step : setup->getSolutionPath().getControls())
            EXPECT_EQ(step->as<oc::RealVectorControlSpace::ControlType>()->values[0], 1);
    }
    draws = 0;
    si->allocControlSampler()->sample(control.get());
    EXPECT_EQ(draws, 1U);
}

TEST_F(Install, SharesOneBundleAcrossClearAndBenchmarksAndLeavesNothingBehind)
{
    InstallationPtr installation = install(*setup, options);
    const EdgeBundlePtr bundle = installation->bundle();
    const long holders = bundle.use_count();
    use<oc::RRT>();
    for (unsigned run = 0; run < 10; ++run)
    {
        ASSERT_TRUE(solves(*setup));
        EXPECT_EQ(bundle.use_count(), holders + 1);
        setup->clear();
        EXPECT_EQ(bundle.use_count(), holders);
    }
    {
        ompl::tools::Benchmark benchmark(*setup);
        benchmark.addPlanner(setup->getPlanner());
        benchmark.setPostRunEvent([&](const ob::PlannerPtr &, auto &) { EXPECT_EQ(bundle.use_count(), holders + 1); });
        benchmark.benchmark({60, 4096, 2, 0.001, false, false});
        for (const auto &run : benchmark.getRecordedExperimentData().planners.at(0).runs)
            EXPECT_EQ(run.at("correct solution BOOLEAN"), "1");
    }
    EXPECT_EQ(installation->bundle(), bundle);

    const std::weak_ptr<const Installation> weak = std::exchange(installation, nullptr);
    control.reset();
    si.reset();
    setup.reset();
    EXPECT_TRUE(weak.expired());
    EXPECT_EQ(bundle.use_count(), holders);
}

TEST_F(Install, NeverUsesAStaleBundle)
{
    double gear = 1;
    si->setStatePropagator(
        [&gear, inner = si->getStatePropagator()](const ob::State *from, const oc::Control *u, double h, ob::State *to)
        { inner->propagate(from, u, gear * h, to); });
    const InstallationPtr installation = install(*setup, options);
    const auto sampler = si->allocDirectedControlSampler();
    const std::vector<std::function<void()>> changes = {
        [&] { si->setPropagationStepSize(0.05); }, [&] { si->setMinMaxControlDuration(2, 9); },
        [&] {
            si->getControlSpace()->as<oc::RealVectorControlSpace>()->setBounds(boundsOf({{0, 0.2}, {-1, 1}}));
        },
        [&]
        {
            gear = 2;
            setup->getProblemDefinition()->addSolutionPath(std::make_shared<oc::PathControl>(si));
        }};
    reach(*sampler, {9, 6, 0});
    for (const auto &change : changes)
    {
        const EdgeBundlePtr old = installation->bundle();
        const long holders = old.use_count();
        change();
        reach(*sampler, {9, 6, 0});
        EXPECT_NE(installation->bundle(), old);
        EXPECT_EQ(old.use_count(), holders - 1);
    }
    EXPECT_LE(applied()[0], 0.2);
}

TEST_F(Install, RefusesOptionsOutOfRange)
{
    options.goalShare = 1.5;
    EXPECT_THAT([&] { install(*setup, options); }, refuses("goal_share must be a number from 0 to 1, not '1.5'"));
    EXPECT_THAT([] { install(nullptr); }, refuses("null"));
}
}  // namespace
}  // namespace kite::test
