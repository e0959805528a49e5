#pragma once

#include "extend/Systems.h"
#include "support/Scratch.h"

#include <kite/extend/Install.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/control/spaces/RealVectorControlSpace.h>

namespace kite::test
{
inline double *positionOf(const ob::State *state)
{
    return state->as<ob::CompoundState>()->components[0]->as<ob::RealVectorStateSpace::StateType>()->values;
}

/// A unicycle in an empty world.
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
}  // namespace kite::test
