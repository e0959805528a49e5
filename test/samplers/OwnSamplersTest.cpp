// What a program has said about its controls still holds after install.
#include "samplers/Solving.h"

#include <kite/planners/TeamSetup.h>
#include <kite/registry/WithKite.h>
#include <kite/support/Random.h>
#include <ompl/base/spaces/SE2StateSpace.h>
#include <ompl/control/SimpleDirectedControlSampler.h>
#include <ompl/control/SteeredControlSampler.h>
#include <ompl/control/planners/est/EST.h>
#include <ompl/control/planners/kpiece/KPIECE1.h>
#include <ompl/control/planners/pdst/PDST.h>
#include <ompl/control/planners/rrt/RRT.h>
#include <ompl/control/planners/syclop/GridDecomposition.h>
#include <ompl/control/planners/syclop/SyclopEST.h>
#include <ompl/control/planners/syclop/SyclopRRT.h>
#include <ompl/control/spaces/RealVectorControlSpace.h>

namespace kite::test
{
namespace
{
using testing::ElementsAre;
using testing::HasSubstr;
using Pose2 = ob::SE2StateSpace::StateType;

double *inputsOf(const oc::Control *control)
{
    return control->as<oc::RealVectorControlSpace::ControlType>()->values;
}

struct Uniform : oc::RealVectorControlUniformSampler
{
    using RealVectorControlUniformSampler::RealVectorControlUniformSampler;
};

struct Gentle : Uniform
{
    using Uniform::Uniform;
    void sampleNext(oc::Control *control, const oc::Control *last, const ob::State *) override
    {
        for (const int i : {0, 1})
            inputsOf(control)[i] = std::clamp(inputsOf(last)[i] + rng_.uniformReal(-0.3, 0.3), -0.5, 1.0);
    }
};

/// Keeps to half speed on the far half of the floor.
struct Zoned : Uniform
{
    using Uniform::Uniform;
    void sampleNext(oc::Control *control, const oc::Control *, const ob::State *state) override
    {
        sample(control);
        inputsOf(control)[0] *= state->as<Pose2>()->getX() > SIDE / 2 ? 0.5 : 1;
    }
};

/// Holds a turn to the left for 3 steps, and any other control for 8.
struct Timed : Uniform
{
    using Uniform::Uniform;
    void sample(oc::Control *control) override
    {
        Uniform::sample(control);
        turnsLeft = inputsOf(control)[1] > 0;
    }
    unsigned sampleStepCount(unsigned, unsigned) override { return turnsLeft ? 3 : 8; }
    bool turnsLeft = false;
};

struct Quarters : oc::GridDecomposition
{
    Quarters() : GridDecomposition(2, 2, boundsOf(Ranges(2, {0, SIDE}))) {}
    void project(const ob::State *state, Values &point) const override
    {
        point = {state->as<Pose2>()->getX(), state->as<Pose2>()->getY()};
    }
    void sampleFullState(const ob::StateSamplerPtr &sampler, const Values &point, ob::State *state) const override
    {
        sampler->sampleUniform(state);
        state->as<Pose2>()->setXY(point[0], point[1]);
    }
};

template <class Syclop>
ob::PlannerPtr onQuarters(const oc::SpaceInformationPtr &si)
{
    return std::make_shared<Syclop>(si, std::make_shared<Quarters>());
}

class OwnSamplers : public Solving
{
protected:
    template <class Sampler>
    void sampleBy()
    {
        si->getControlSpace()->setControlSamplerAllocator([](const oc::ControlSpace *space)
                                                          { return std::make_shared<Sampler>(space); });
    }
    /// The paths of all seeds that are solved, of which there must be `least`.
    std::vector<oc::PathControl> solveBy(ob::PlannerPtr (*planner)(const oc::SpaceInformationPtr &),
                                         unsigned least = RUNS)
    {
        std::vector<oc::PathControl> paths;
        std::vector<unsigned> unsolved;
        for (unsigned seed = 1; seed <= RUNS; ++seed)
        {
            ompl::RNG::setSeed(seed);
            setup->clear();
            setup->setPlanner(planner(si));
            if (iterationsToSolve(*setup, 20000) > 0)
                paths.push_back(setup->getSolutionPath());
            else
            {
                EXPECT_FALSE(setup->haveExactSolutionPath()) << "the path of seed " << seed << " does not replay";
                unsolved.push_back(seed);
            }
        }
        EXPECT_GE(paths.size(), least) << setup->getPlanner()->getName() << " left seeds "
                                       << testing::PrintToString(unsolved);
        return paths;
    }

    static constexpr unsigned RUNS = 10;
    oc::SimpleSetupPtr setup = makeSetup(unicycle(), clutter());
    oc::SpaceInformationPtr si = setup->getSpaceInformation();
};

TEST_F(OwnSamplers, ALimitOnTheChangeOfControlHoldsAndIsToldOnce)
{
    sampleBy<Gentle>();
    install(*setup);
    // Under such a limit, EST and KPIECE1 are either quick or stuck.
    for (const auto &[planner, least] : {std::pair(&plannerFor<oc::RRT>, RUNS),
                                         {plannerFor<oc::EST>, 6},
                                         {plannerFor<oc::KPIECE1>, 6},
                                         {plannerFor<oc::PDST>, RUNS}})
        for (oc::PathControl &path : solveBy(planner, least))
        {
            const std::vector<oc::Control *> &controls = path.getControls();
            for (std::size_t motion = 1; motion < controls.size(); ++motion)
                for (const int i : {0, 1})
                    EXPECT_LE(std::abs(inputsOf(controls[motion])[i] - inputsOf(controls[motion - 1])[i]), 0.3 + 1e-12)
                        << setup->getPlanner()->getName();
        }
    EXPECT_THAT(warnings, ElementsAre(HasSubstr("your ControlSampler")));
}

TEST_F(OwnSamplers, ALimitThatDependsOnTheStateHolds)
{
    sampleBy<Zoned>();
    install(*setup);
    for (const oc::PathControl &path : solveBy(plannerFor<oc::RRT>))
    {
        Values nearHalf, farHalf;
        for (unsigned motion = 0; motion < path.getControlCount(); ++motion)
            (path.getState(motion)->as<Pose2>()->getX() > SIDE / 2 ? farHalf : nearHalf)
                .push_back(inputsOf(path.getControl(motion))[0]);
        EXPECT_THAT(nearHalf, testing::Contains(testing::Gt(0.5)));
        EXPECT_THAT(farHalf, testing::AllOf(testing::SizeIs(testing::Gt(3U)), testing::Each(testing::Le(0.5))));
    }
}

TEST_F(OwnSamplers, TheBundleKeepsTheSamplersDurations)
{
    sampleBy<Uniform>();
    install(*setup)->bundle();
    sampleBy<Timed>();
    const InstallationPtr installation = install(*setup);
    for (const auto planner : {plannerFor<oc::RRT>, plannerFor<oc::EST>})
    {
        for (const oc::PathControl &path : solveBy(planner))
            for (unsigned motion = 0; motion < path.getControlCount(); ++motion)
                EXPECT_NEAR(path.getControlDuration(motion), inputsOf(path.getControl(motion))[1] > 0 ? 0.3 : 0.8,
                            1e-9);
        installation->bundle();
    }
    EXPECT_GT(installation->counters().edgesTried, 0U);
    EXPECT_THAT(warnings, testing::IsEmpty());
}

TEST_F(OwnSamplers, ADirectedSamplerOfTheUsersOwnStaysWithItsOwnControls)
{
    struct Own : oc::SimpleDirectedControlSampler
    {
        using SimpleDirectedControlSampler::SimpleDirectedControlSampler;
    };
    si->setDirectedControlSamplerAllocator([](const oc::SpaceInformation *system)
                                           { return std::make_shared<Own>(system, 10); });
    install(*setup);
    const InstallationPtr installation = install(*setup);
    solveBy(plannerFor<oc::RRT>);
    EXPECT_TRUE(std::dynamic_pointer_cast<Own>(si->allocDirectedControlSampler()));
    EXPECT_EQ(installation->counters().extensions, 0U);
    EXPECT_THAT(warnings, ElementsAre(HasSubstr("your DirectedControlSampler stays")));
    // Each such planner warns once.
    setup->clear();
    setup->setPlanner(plannerFor<WithKite<oc::RRT>>(si));
    EXPECT_GT(iterationsToSolve(*setup, 20000), 0U);
    EXPECT_THAT(warnings, ElementsAre(testing::_, HasSubstr("does not use your DirectedControlSampler")));
}

TEST_F(OwnSamplers, APropagatorThatSteersStillDoes)
{
    struct Steering : oc::StatePropagator
    {
        using StatePropagator::StatePropagator;
        void propagate(const ob::State *, const oc::Control *, double, ob::State *) const override {}
        bool canSteer() const override { return true; }
    };
    install(*setup);
    si->setStatePropagator(std::make_shared<Steering>(si.get()));
    for (int run = 0; run < 2; ++run)
        EXPECT_TRUE(std::dynamic_pointer_cast<oc::SteeredControlSampler>(si->allocDirectedControlSampler()));
    EXPECT_THAT(warnings, ElementsAre(HasSubstr("can steer")));
}

TEST_F(OwnSamplers, TheLineWorksAfterSetupAndAfterASolve)
{
    for (const auto planner :
         {onQuarters<oc::SyclopRRT>, onQuarters<oc::SyclopEST>, plannerFor<oc::RRT>, plannerFor<oc::KPIECE1>})
    {
        setup = makeSetup(unicycle(), clutter());
        si = setup->getSpaceInformation();
        setup->setPlanner(planner(si));
        setup->setup();
        iterationsToSolve(*setup, 3);
        setup->getProblemDefinition()->clearSolutionPaths();
        const InstallationPtr installation = install(*setup);
        EXPECT_TRUE(si->isSetup());
        iterationsToSolve(*setup, 300);
        EXPECT_GT(installation->counters().edgesTried, 0U) << setup->getPlanner()->getName();
    }
}

/// As LTLPlanner does, it wraps the state, and asks for durations.
TEST_F(OwnSamplers, AStateThatHoldsOneOfItsOwnIsNotRead)
{
    for (const auto make : {unicycle, car, puck})
    {
        const auto own = makeSetup(make());
        const InstallationPtr installation = install(*own);
        const ob::ScopedState<> product(compound({own->getStateSpace(), angle()}, {1, 1}));
        const auto sampler = own->getControlSpace()->allocControlSampler();
        const OwnedControl control = newControl(*own->getSpaceInformation());
        for (int call = 0; call < 3; ++call)
        {
            sampler->sample(control.get(), product.get());
            sampler->sampleStepCount(1, 15);
        }
        EXPECT_EQ(installation->counters().extensions, 0U);
    }
    EXPECT_THAT(warnings, testing::AllOf(testing::SizeIs(3), testing::Each(HasSubstr("another space"))));
}

TEST_F(OwnSamplers, APartOfACompoundControlDoesNotReadTheWholeState)
{
    // The whole state begins just as the car's does.
    const auto own = makeSetup(car());
    const InstallationPtr installation = install(*own);
    const auto space = compound({poses(), reals({{-1, 1}}), poses()}, {1, 1, 1});
    const auto controls = std::make_shared<oc::CompoundControlSpace>(space);
    controls->addSubspace(inputs(space, {{-1, 1}}));
    controls->addSubspace(own->getControlSpace());
    const oc::SpaceInformation whole(space, controls);
    const auto sampler = whole.allocControlSampler();
    const OwnedControl control = newControl(whole);
    for (int call = 0; call < 3; ++call)
    {
        sampler->sample(control.get(), ob::ScopedState<>(space).get());
        sampler->sampleStepCount(1, 15);
    }
    EXPECT_EQ(installation->counters().extensions, 0U);
}

TEST_F(OwnSamplers, InATeamsJointSpaceEachSamplerGetsItsOwnRobotsState)
{
    sampleBy<Zoned>();
    const InstallationPtr installation = install(si);
    Team team;
    for (const double x : {1.0, 11.0})
        team.add({si, std::vector{x, 1.0, 0.0}, setup->getGoal(), Body::disc(0.3)});
    const TeamSetup joint(team);
    const auto sampler = joint.getSpaceInformation()->allocControlSampler();
    const OwnedControl control = newControl(*joint.getSpaceInformation());
    double fastest[2] = {};
    for (int call = 0; call < 50; ++call)
    {
        sampler->sampleNext(control.get(), control.get(), joint.getProblemDefinition()->getStartState(0));
        for (const int robot : {0, 1})
            fastest[robot] =
                std::max(fastest[robot], inputsOf(control->as<oc::CompoundControl>()->components[robot])[0]);
    }
    EXPECT_THAT(fastest, ElementsAre(testing::Gt(0.5), testing::Le(0.5)));
    EXPECT_EQ(installation->counters().extensions, 0U);
}

TEST_F(OwnSamplers, APlannerWithKiteReturnsNoPathThatDoesNotReplay)
{
    solveBy(plannerFor<WithKite<oc::RRT>>);
    EXPECT_TRUE(si->isSetup());
    Random random(1);
    si->setStatePropagator([&random, inner = si->getStatePropagator()](const ob::State *from, const oc::Control *u,
                                                                       double h, ob::State *to)
                           { inner->propagate(from, u, h * random.uniform(0.99, 1.01), to); });
    setup->clear();
    EXPECT_THAT([&] { iterationsToSolve(*setup, 2000); }, testing::ThrowsMessage<Error>(HasSubstr("do not replay")));
    EXPECT_FALSE(setup->haveSolutionPath());
}
}  // namespace
}  // namespace kite::test
