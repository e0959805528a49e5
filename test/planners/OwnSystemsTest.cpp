// What a user's own system says, or does wrong, under every team planner.
#include "planners/Planning.h"

#include <kite/support/Random.h>

#include <random>

namespace kite::test
{
namespace
{
using Status = ob::PlannerStatus;
using testing::HasSubstr;
using testing::ThrowsMessage;

class OwnSystems : public testing::TestWithParam<Recipe>
{
protected:
    /// One robot's own problem.
    oc::SimpleSetupPtr alone(const oc::SpaceInformationPtr &si, const std::vector<std::vector<double>> &starts)
    {
        auto setup = std::make_shared<oc::SimpleSetup>(si);
        for (const std::vector<double> &values : starts)
        {
            ob::ScopedState<> start(si);
            start = values;
            setup->addStartState(start);
        }
        setup->setGoal(std::make_shared<Spot>(si, 0, 8, 2));
        setup->setPlanner(makePlanner(GetParam(), si));
        return setup;
    }
};

double *inputsOf(oc::Control *control)
{
    return control->as<oc::RealVectorControlSpace::ControlType>()->values;
}

/// Changes each control by at most 0.3, with a generator that cannot be seeded from outside if `isOpaque`.
struct Gentle : oc::ControlSampler
{
    Gentle(const oc::ControlSpace *space, bool isOpaque) : ControlSampler(space), isOpaque(isOpaque) {}
    double draw() { return isOpaque ? std::uniform_real_distribution(-1.0, 1.0)(own) : rng_.uniformReal(-1, 1); }
    void sample(oc::Control *control) override
    {
        std::generate_n(inputsOf(control), 2, [this] { return draw(); });
    }
    void sampleNext(oc::Control *control, const oc::Control *last, const ob::State *) override
    {
        for (const int i : {0, 1})
            inputsOf(control)[i] = std::clamp(valuesOf(last)[i] + 0.3 * draw(), -1.0, 1.0);
    }
    bool isOpaque;
    std::mt19937 own{1};
};

/// Few controls, so that equal ones follow each other, each for 4 or 7 steps.
struct Stepped : oc::ControlSampler
{
    using ControlSampler::ControlSampler;
    void sample(oc::Control *control) override
    {
        std::generate_n(inputsOf(control), 2, [this] { return rng_.uniformInt(-1, 1); });
    }
    unsigned sampleStepCount(unsigned, unsigned) override { return rng_.uniformBool() ? 4 : 7; }
};

/// Two that must pass each other.
Team headOn(const oc::SpaceInformationPtr &si)
{
    Team team;
    team.add(roverTrip(si, {3, 5, 0}, 7, 5));
    team.add(roverTrip(si, {7, 5, 3}, 3, 5));
    return team;
}

double greatestChange(const Track &track)
{
    double greatest = 0;
    for (unsigned step = 0; step < track.steps(); ++step)
        for (const int i : {0, 1})
            greatest = std::max(greatest, std::abs(track.control(step)[i] - (step ? track.control(step - 1)[i] : 0)));
    return greatest;
}

TEST_P(OwnSystems, ALimitOnTheChangeOfControlHolds)
{
    for (unsigned seed = 1; seed <= 3; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        for (const bool isOpaque : {false, true})
        {
            const auto si = rover();
            si->getControlSpace()->setControlSamplerAllocator([isOpaque](const oc::ControlSpace *space)
                                                              { return std::make_shared<Gentle>(space, isOpaque); });
            Team team = headOn(si);
            // It has to wait for its goal.
            team.addObstacle(Shape::ball(Point::Zero(), 0.3), {{0, {3, 9, 0}}, {8, {3, 5, 0}}, {12, {3, 0, 0}}});
            Planning planning(team, seeded(GetParam(), seed));
            planning.planner->options().improveRounds = 20;
            ASSERT_TRUE(planning.solves());
            for (const TrackPtr &track : planning.setup.getPlan().tracks)
                EXPECT_LE(greatestChange(*track), 0.3 + 1e-12);
        }
    }
}

TEST(LNS, KeepsThatLimitFromStopToStop)
{
    const auto si = rover();
    si->getControlSpace()->setControlSamplerAllocator([](const oc::ControlSpace *space)
                                                      { return std::make_shared<Gentle>(space, false); });
    Team team;
    for (const double y : {2, 8})
    {
        Robot robot = roverTrip(si, {1, y, 0}, 9, y);
        robot.stops = {{std::make_shared<Spot>(si, 0, 5, 5), 1}};
        team.add(robot);
    }
    for (unsigned seed = 1; seed <= 10; ++seed)
    {
        Planning planning(team, seeded({"LNS"}, seed));
        ASSERT_TRUE(planning.solves()) << "seed " << seed;
        for (const TrackPtr &track : planning.setup.getPlan().tracks)
            EXPECT_LE(greatestChange(*track), 0.3 + 1e-12) << "seed " << seed;
    }
}

TEST_P(OwnSystems, ABrakeIsUsedOnlyWithinThatLimit)
{
    const auto si = puck();
    si->getControlSpace()->setControlSamplerAllocator([](const oc::ControlSpace *space)
                                                      { return std::make_shared<Gentle>(space, false); });
    Robot robot = puckTrip(si, 4, 5, 6, 5);
    robot.atRest = [](const ob::State *state)
    {
        const double *v = state->as<ob::RealVectorStateSpace::StateType>()->values;
        return std::hypot(v[0], v[1]) < 0.15;
    };
    Team team;
    team.add(robot);
    for (unsigned seed = 1; seed <= 3; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        Planning planning(team, seeded(GetParam(), seed));
        ASSERT_TRUE(planning.solves());
        EXPECT_LE(greatestChange(*planning.setup.getPlan().tracks[0]), 0.3 + 1e-12);
    }
}

TEST_P(OwnSystems, TheSamplersDurationsHold)
{
    const auto si = rover();
    si->getControlSpace()->setControlSamplerAllocator([](const oc::ControlSpace *space)
                                                      { return std::make_shared<Stepped>(space); });
    Team team = headOn(si);
    team.add(roverTrip(si, {9, 9, 0}, 9, 9));
    for (unsigned seed = 1; seed <= 5; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        Planning planning(team, seeded(GetParam(), seed));
        planning.planner->options().improveRounds = 40;
        ASSERT_TRUE(planning.solves());
        EXPECT_GT(planning.planner->getCounters().edgesTried, 0U) << "a bundle can keep these";
        for (unsigned robot = 0; robot < team.size(); ++robot)
            EXPECT_THAT(planning.setup.getPlan().path(robot).getControlDurations(),
                        testing::Each(testing::AnyOf(testing::DoubleEq(0.4), testing::DoubleEq(0.7))));
    }
}

void expectTheLeastDuration(const Recipe &recipe, unsigned seeds)
{
    const auto si = rover();
    si->setMinMaxControlDuration(4, 10);
    for (unsigned seed = 1; seed <= seeds; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        Planning planning(headOn(si), seeded(recipe, seed));
        planning.planner->options().improveRounds = 40;
        ASSERT_TRUE(planning.solves());
        for (const unsigned robot : {0, 1})
            EXPECT_THAT(planning.setup.getPlan().path(robot).getControlDurations(), testing::Each(testing::Gt(0.39)));
    }
}

TEST_P(OwnSystems, TheLeastDurationHolds)
{
    expectTheLeastDuration(GetParam(), 10);
}

TEST(LNS, KeepsANarrowRangeOfDurationsAsItLandsImprovesAndMakesStops)
{
    for (const unsigned longest : {5, 6})
        for (unsigned seed = 1; seed <= 6; ++seed)
        {
            SCOPED_TRACE(text("5 to ", longest, " steps, seed ", seed));
            const auto si = rover();
            si->setMinMaxControlDuration(5, longest);
            Robot robot = roverTrip(si, {1, 1, 0}, 9, 9);
            robot.goal->as<Spot>()->setThreshold(0.01);
            robot.stops.resize(seed % 2, {std::make_shared<Spot>(si, 0, 8, 2)});
            Team team;
            team.add(robot);
            Planning planning(team, seeded({"LNS", "improve_rounds=40"}, seed));
            ASSERT_TRUE(planning.solves());
            const Track &track = *planning.setup.getPlan().tracks[0];
            for (unsigned step = 0; step < track.steps(); step += track.stepsHeld(step))
                if (track.control(step)[0] != 0 || track.control(step)[1] != 0)
                {
                    EXPECT_THAT(track.stepsHeld(step), testing::AnyOf(5U, longest)) << "at step " << step;
                }
        }
}

TEST_P(OwnSystems, APropagatorThatGoesWrongInPlaceGetsAValidPlan)
{
    Team team;
    for (const bool isRover : {true, false})
    {
        const auto si = isRover ? rover() : puck();
        si->setStatePropagator(
            [inner = si->getStatePropagator()](const ob::State *from, const oc::Control *u, double h, ob::State *to)
            { inner->propagate(from, u, from == to ? 0.9 * h : h, to); });
        team.add(isRover ? roverTrip(si, {2, 5, 0}, 8, 5, Body::box(0.8, 0.4)) : puckTrip(si, 8, 5, 2, 5));
    }
    Planning planning(team, GetParam());
    planning.planner->options().improveRounds = 20;
    ASSERT_TRUE(planning.solves());
    EXPECT_TRUE(planning.setup.getSolutionPath().check());
}

TEST_P(OwnSystems, APropagatorThatDoesNotRepeatItselfGetsAnError)
{
    const auto si = rover();
    Random random(1);
    si->setStatePropagator([&random, inner = si->getStatePropagator()](const ob::State *from, const oc::Control *u,
                                                                       double h, ob::State *to)
                           { inner->propagate(from, u, h * random.uniform(0.99, 1.01), to); });
    const auto setup = alone(si, {{7, 2, 0}});
    auto &planner = static_cast<TeamPlanner &>(*setup->getPlanner());
    planner.options().extend.method = ExtendOptions::Method::Random;
    planner.setPlanCallback([](const Plan &) { ADD_FAILURE() << "was handed a plan"; });
    EXPECT_THAT([&] { setup->solve(iterations(AMPLE)); }, ThrowsMessage<Error>(HasSubstr("do not replay")));
    EXPECT_FALSE(setup->haveSolutionPath());
}

TEST_P(OwnSystems, AShorterPlanThatDoesNotReplayIsNotHandedOn)
{
    for (const bool listens : {true, false})
    {
        // From the first plan on, it drifts wherever it is driven by a control that the first plan has not used.
        std::vector<double> known;
        unsigned drifted = 0;
        const auto si = rover();
        Random random(1);
        si->setStatePropagator(
            [&, inner = si->getStatePropagator()](const ob::State *from, const oc::Control *u, double h, ob::State *to)
            {
                const bool drifts = !known.empty() && std::count(known.begin(), known.end(), valuesOf(u)[1]) == 0;
                drifted += drifts ? 1 : 0;
                inner->propagate(from, u, drifts ? h * random.uniform(1, 1.2) : h, to);
            });
        Planning planning(headOn(si), GetParam());
        planning.planner->options().improveRounds = 100;
        planning.planner->setPlanCallback(
            [&](const Plan &plan)
            {
                const bool isFirst = known.empty();
                EXPECT_FALSE(validate(planning.setup.getTeam(), plan));
                for (const TrackPtr &track : plan.tracks)
                    for (unsigned step = 0; isFirst && step < track->steps(); ++step)
                        known.push_back(track->control(step)[1]);
                if (!listens)
                    planning.planner->setPlanCallback(nullptr);
            });
        EXPECT_TRUE(planning.solves());
        EXPECT_GT(drifted, 1000U);
    }
}

TEST_P(OwnSystems, ASolveAfterAnExceptionSucceeds)
{
    long countdown = -1;
    const auto tick = [&countdown] { return --countdown == 0 ? throw std::runtime_error("lost") : true; };
    Planning planning(headOn(rover([&](double, double) { return tick(); })), GetParam());
    planning.planner->options().improveRounds = 5;
    planning.planner->setProgressCallback([&](const Progress &) { tick(); });
    unsigned thrown = 0;
    for (long calls = 1; calls < 20000; calls += 1 + calls)
    {
        planning.setup.clear();
        countdown = calls;
        try
        {
            planning.solve();
        }
        catch (const std::runtime_error &)
        {
            ++thrown;
        }
        countdown = -1;
        ASSERT_TRUE(planning.solves()) << "threw at call " << calls;
    }
    EXPECT_GT(thrown, 5U);

    planning.setup.clear();
    planning.planner->setPlanCallback([](const Plan &) { throw std::runtime_error("enough"); });
    EXPECT_THROW(planning.solve(), std::runtime_error);
    EXPECT_FALSE(validate(planning.setup.getTeam(), planning.planner->getPlan()));
    planning.planner->setPlanCallback(nullptr);
    EXPECT_TRUE(planning.solves());
}

TEST_P(OwnSystems, AllValidStartsAreUsed)
{
    // The first is out of bounds, and the second walled in.
    const auto si = rover([](double x, double y) { return std::abs(std::hypot(x - 3, y - 7) - 1) > 0.3; });
    const auto setup = alone(si, {{-5, 1, 0}, {3, 7, 0}, {1, 2, 0}, {3, 8, 0}});
    ASSERT_EQ(setup->solve(iterations(AMPLE)), Status::EXACT_SOLUTION);
    EXPECT_TRUE(setup->getSolutionPath().check());
    EXPECT_TRUE(si->equalStates(setup->getSolutionPath().getState(0), setup->getProblemDefinition()->getStartState(2)));
    EXPECT_EQ(alone(si, {{-5, 1, 0}, {3, 8, 0}})->solve(iterations(AMPLE)), Status::INVALID_START);
}

TEST_P(OwnSystems, LimitsThatChangeAfterAddAreFollowed)
{
    const auto si = rover();
    auto &controls = *si->getControlSpace()->as<oc::RealVectorControlSpace>();
    controls.setBounds(boundsOf({-0.1, -0.1}, {0.1, 0.1}));
    const Team team = headOn(si);
    Planning planning(team, GetParam());
    controls.setBounds(boundsOf({-4, -6}, {4, 6}));
    ASSERT_EQ(planning.solve(), Status::EXACT_SOLUTION);
    const Plan &plan = planning.setup.getPlan();
    EXPECT_GE(plan.tracks[0]->maxSag(), 4 * 6 * 0.1 * 0.1 / 8);
    EXPECT_GE(leastGap(*plan.tracks[0], *plan.tracks[1]), -1e-6);
    EXPECT_FALSE(validate(headOn(si), plan));
}

INSTANTIATE_TEST_SUITE_P(Planners, OwnSystems,
                         testing::Values(Recipe{"LNS"}, Recipe{"KCBS"}, Recipe{"Prioritized"}, Recipe{"JointRRT"}),
                         nameOf);

class ShortSolves : public testing::TestWithParam<Recipe>
{
};

/// Calls of 60 iterations often fail, so the planners must count their failures across solves.
TEST_P(ShortSolves, GiveThePlanOfOneLongOne)
{
    Planning whole(crossing(), GetParam()), sliced(crossing(), GetParam());
    ASSERT_TRUE(whole.solves());
    unsigned solves = 1;
    while (sliced.solve(7) == Status::TIMEOUT && solves < 100000)
        ++solves;
    EXPECT_GT(solves, 5U);
    ASSERT_TRUE(sliced.setup.haveExactSolutionPath());
    EXPECT_EQ(sliced.numbers(), whole.numbers());
    EXPECT_EQ(sliced.planner->getCounters().extensions, whole.planner->getCounters().extensions);
}

INSTANTIATE_TEST_SUITE_P(Planners, ShortSolves,
                         testing::Values(Recipe{"KCBS"}, Recipe{"KCBS", "iterations=60", "merge_bound=0"},
                                         Recipe{"Prioritized", "iterations=60"}, Recipe{"JointRRT"}),
                         nameOf);

TEST(KCBS, MergesAPairWhoseConstraintsLeaveNeitherAPath)
{
    // Two that cannot stop, almost nose to nose. Each finds a path alone that runs into the other at once, and the
    // other cannot get clear of that body in time. Both must turn aside together.
    const auto si = rover();
    si->getControlSpace()->as<oc::RealVectorControlSpace>()->setBounds(boundsOf({0.9, -1}, {1, 1}));
    Team team;
    team.add(roverTrip(si, {4.2, 5, 0}, 7, 5));
    team.add(roverTrip(si, {5.8, 5, -PI}, 3, 5));
    for (unsigned seed = 1; seed <= 10; ++seed)
    {
        Planning planning(team, {"KCBS", "low_level=guided", "iterations=200", "merge_bound=3", text("seed=", seed)});
        EXPECT_EQ(planning.solve(2000000), Status::EXACT_SOLUTION) << "seed " << seed;
    }
}
}  // namespace
}  // namespace kite::test
