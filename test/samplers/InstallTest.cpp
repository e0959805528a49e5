#include "extend/Systems.h"
#include "samplers/SamplerExtender.h"
#include "support/Scratch.h"

#include <ompl/base/goals/GoalState.h>
#include <ompl/base/objectives/PathLengthOptimizationObjective.h>
#include <ompl/base/spaces/DiscreteStateSpace.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/control/ODESolver.h>
#include <ompl/control/planners/est/EST.h>
#include <ompl/control/planners/kpiece/KPIECE1.h>
#include <ompl/control/planners/pdst/PDST.h>
#include <ompl/control/planners/rrt/RRT.h>
#include <ompl/control/planners/sst/SST.h>
#include <ompl/control/planners/syclop/GridDecomposition.h>
#include <ompl/control/planners/syclop/SyclopEST.h>
#include <ompl/control/planners/syclop/SyclopRRT.h>
#include <ompl/control/spaces/DiscreteControlSpace.h>
#include <ompl/control/spaces/RealVectorControlSpace.h>
#include <ompl/tools/benchmark/Benchmark.h>

#include <thread>

namespace kite::test
{
namespace
{
class Install : public testing::Test
{
protected:
    static void SetUpTestSuite()
    {
        ompl::msg::noOutputHandler();
        ompl::RNG::setSeed(1);
    }
    Install() { options.bundle.edges = 3000; }

    /// Whether it finds an exact path, which replays, within so many iterations.
    static bool solves(oc::SimpleSetup &setup, unsigned iterations = 40000)
    {
        unsigned count = 0;
        const auto isOver = [&] { return ++count > iterations; };
        return setup.solve(ob::PlannerTerminationCondition(isOver)) == ob::PlannerStatus::EXACT_SOLUTION &&
               setup.getSolutionPath().check();
    }
    template <class Planner, class... Arguments>
    void use(const Arguments &...arguments)
    {
        setup->setPlanner(std::make_shared<Planner>(setup->getSpaceInformation(), arguments...));
    }
    /// Where a directed sampler goes from the start, for a target.
    Values reach(oc::DirectedControlSampler &sampler, const Values &target)
    {
        const StateLayout layout(*si->getStateSpace());
        const OwnedState end = newState(*si);
        layout.write(target.data(), end.get());
        EXPECT_GT(sampler.sampleTo(control.get(), nullptr, setup->getProblemDefinition()->getStartState(0), end.get()),
                  0U);
        return layout.values(end.get());
    }
    double *applied() const { return control->as<oc::RealVectorControlSpace::ControlType>()->values; }

    InstallOptions options;
    oc::SimpleSetupPtr setup = makeSetup(unicycle());
    oc::SpaceInformationPtr si = setup->getSpaceInformation();
    OwnedControl control = newControl(*si);
};

struct Floor : oc::GridDecomposition
{
    Floor() : GridDecomposition(4, 2, boundsOf(Ranges(2, {0, SIDE}))) {}
    static double *position(const ob::State *state)
    {
        return state->as<ob::CompoundState>()->components[0]->as<ob::RealVectorStateSpace::StateType>()->values;
    }
    void project(const ob::State *state, Values &point) const override
    {
        point.assign(position(state), position(state) + 2);
    }
    void sampleFullState(const ob::StateSamplerPtr &sampler, const Values &point, ob::State *state) const override
    {
        sampler->sampleUniform(state);
        std::copy_n(point.begin(), 2, position(state));
    }
};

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

class StockPlanners : public Install
{
protected:
    /// Which of KiTE's samplers the planner calls as it solves a problem: "directed", "control" or "".
    template <class Planner, class... Arguments>
    std::string samplerOf(const Arguments &...arguments)
    {
        control.reset();
        // Each of two installations keeps one of the samplers, so their counters tell which was called.
        setup = makeSetup(unicycle(), clutter());
        si = setup->getSpaceInformation();
        const InstallationPtr directed = install(*setup, options);
        oc::DirectedControlSamplerPtr sampler = si->allocDirectedControlSampler();
        const InstallationPtr undirected = install(*setup, options);
        si->setDirectedControlSamplerAllocator([&](const oc::SpaceInformation *) { return sampler; });
        const auto anyPath = std::make_shared<ob::PathLengthOptimizationObjective>(si);
        anyPath->setCostThreshold(ob::Cost(INFINITY));
        setup->setOptimizationObjective(anyPath);
        use<Planner>(arguments...);
        EXPECT_TRUE(solves(*setup, 200000)) << setup->getPlanner()->getName();
        std::string called = text(directed->counters().edgesTried > 0 ? "directed" : "",
                                  undirected->counters().edgesTried > 0 ? "control" : "");
        setup->clear();
        return called;
    }
};

TEST_F(StockPlanners, AreGuidedThroughTheSamplerThatTheyCall)
{
    const auto floor = std::make_shared<Floor>();
    EXPECT_EQ(samplerOf<oc::RRT>(), "directed");
    EXPECT_EQ(samplerOf<oc::EST>(), "directed");
    EXPECT_EQ(samplerOf<oc::PDST>(), "directed");
    EXPECT_EQ(samplerOf<oc::SyclopRRT>(floor), "directed");
    EXPECT_EQ(samplerOf<oc::KPIECE1>(), "control");
    EXPECT_EQ(samplerOf<oc::SyclopEST>(floor), "control");
}

/// OMPL's SST leaks, so the sanitizers leave out each test that has it in its name.
TEST_F(StockPlanners, SSTCallsNeitherSampler)
{
    EXPECT_EQ(samplerOf<oc::SST>(), "");
}

TEST_F(Install, ServesEverySystemWithLongLeastDurationsAndClamping)
{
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

TEST_F(Install, RanksAsTheGoalAsksOrByTheCallersCost)
{
    std::tie(options.goalShare, options.extend.epsilon) = std::pair(0, 0);
    install(*setup, options);
    // The start is (3, 6), heading along x.
    const auto sampler = si->allocDirectedControlSampler();
    EXPECT_NEAR(reach(*sampler, {3, 6, 1.2})[2], 1.2, 0.2);
    EXPECT_NEAR(reach(*sampler, {3, 6, -1.2})[2], -1.2, 0.2);

    System roaming = unicycle();
    roaming.poseGoal = false;
    const auto other = makeSetup(roaming);
    setup->setGoal(other->getGoal());
    const Values ahead = reach(*sampler, {4, 6, 3});
    EXPECT_LT(std::hypot(ahead[0] - 4, ahead[1] - 6), 0.1);

    options.rankingCost = [](const ob::State *end, const ob::State *) { return Floor::position(end)[0]; };
    install(*setup, options);
    EXPECT_LT(reach(*si->allocDirectedControlSampler(), {9, 6, 0})[0], 2.4);
}

TEST_F(Install, FollowsAGoalThatMoves)
{
    std::tie(options.goalShare, options.extend.epsilon) = std::pair(1, 0);
    install(*setup, options);
    const auto sampler = si->allocDirectedControlSampler();
    EXPECT_GT(reach(*sampler, {3, 6, 0})[0], 4);
    Floor::position(setup->getGoal()->as<ob::GoalState>()->getState())[0] = 0.5;
    setup->getProblemDefinition()->addSolutionPath(std::make_shared<oc::PathControl>(si));
    EXPECT_LT(reach(*sampler, {3, 6, 0})[0], 2.5);
}

TEST_F(Install, ProposesAMotionIntoTheGoalAgain)
{
    std::tie(options.goalShare, options.extend.epsilon) = std::pair(1, 0);
    const InstallationPtr installation = install(*setup, options);
    const OwnedState near(si->cloneState(setup->getGoal()->as<ob::GoalState>()->getState()), {si.get()});
    Floor::position(near.get())[0] -= 1;
    const auto sampler = si->allocControlSampler();
    const OwnedState end = newState(*si);
    for (unsigned call = 0; call < 3; ++call)
    {
        sampler->sampleNext(control.get(), control.get(), near.get());
        si->propagate(near.get(), control.get(), static_cast<int>(sampler->sampleStepCount(1, 15)), end.get());
        EXPECT_TRUE(setup->getGoal()->isSatisfied(end.get()));
    }
    EXPECT_EQ(installation->counters().edgesTried, 1U);
}

TEST_F(Install, KnowsANodeByItsValueAndForgetsWhenItKnowsTooMany)
{
    options.bundle.edges = 16;
    const Installed installed(si, options);
    std::unique_ptr<SamplerExtender> extender;
    const OwnedState source = newState(*si);
    si->copyState(source.get(), setup->getProblemDefinition()->getStartState(0));
    for (unsigned call = 0; call < 40; ++call)
        SamplerExtender::current(extender, installed)
            .propose(OwnedState(si->cloneState(source.get()), {si.get()}).get(), control.get());
    EXPECT_EQ(extender->knownNodes(), 1U);
    EXPECT_EQ(installed.counters().edgesTried, 16U);
    for (std::size_t node = 0; node < SamplerExtender::MOST_NODES + 9; ++node)
    {
        Floor::position(source.get())[0] += 1e-6;
        extender->propose(source.get(), control.get());
    }
    EXPECT_EQ(extender->knownNodes(), 10U);
}

TEST_F(Install, SharesOneBundleAcrossClearBenchmarksAndThreadsAndLeavesNothingBehind)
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

    const std::uint64_t before = installation->counters().extensions;
    const auto work = [&]
    {
        const auto sampler = si->allocControlSampler();
        const OwnedControl own = newControl(*si);
        for (unsigned call = 0; call < 500; ++call)
            sampler->sample(own.get(), setup->getProblemDefinition()->getStartState(0));
    };
    std::thread other(work);
    work();
    other.join();
    EXPECT_EQ(installation->counters().extensions, before + 1000);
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

TEST_F(Install, ReportsABlockedNodeAsNoSteps)
{
    install(*setup, options);
    si->setStateValidityChecker([](const ob::State *) { return false; });
    const ob::State *start = setup->getProblemDefinition()->getStartState(0);
    const OwnedState end(si->cloneState(setup->getGoal()->as<ob::GoalState>()->getState()), {si.get()});
    EXPECT_EQ(si->allocDirectedControlSampler()->sampleTo(control.get(), start, end.get()), 0U);
    EXPECT_TRUE(si->equalStates(end.get(), start));
}

TEST_F(Install, RefusesOptionsOutOfRange)
{
    options.goalShare = 1.5;
    EXPECT_THAT([&] { install(*setup, options); }, refuses("goal_share must be a number from 0 to 1, not '1.5'"));
    EXPECT_THAT([] { install(nullptr); }, refuses("null"));
}

TEST_F(Install, SurveysAGoalThatCannotBeSampled)
{
    struct Disc : ob::GoalRegion
    {
        using GoalRegion::GoalRegion;
        double distanceGoal(const ob::State *state) const override
        {
            return std::hypot(Floor::position(state)[0] - 8, Floor::position(state)[1] - 2);
        }
    } disc(si);
    disc.setThreshold(0.05);
    const GoalSurvey survey = surveyGoal(*si, StateLayout(*si->getStateSpace()), disc);
    ASSERT_EQ(survey.targets.size(), 1U);
    EXPECT_NEAR(survey.targets[0][0], 8, 0.01);
    EXPECT_NEAR(survey.slack[1], 0.05, 0.01);
    EXPECT_FALSE(survey.heeds(2));
}
}  // namespace
}  // namespace kite::test
