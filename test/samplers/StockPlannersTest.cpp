// Which of the installed samplers each of OMPL's planners calls.
#include "samplers/Installing.h"

#include <ompl/base/objectives/PathLengthOptimizationObjective.h>
#include <ompl/control/planners/est/EST.h>
#include <ompl/control/planners/kpiece/KPIECE1.h>
#include <ompl/control/planners/pdst/PDST.h>
#include <ompl/control/planners/rrt/RRT.h>
#include <ompl/control/planners/sst/SST.h>
#include <ompl/control/planners/syclop/GridDecomposition.h>
#include <ompl/control/planners/syclop/SyclopEST.h>
#include <ompl/control/planners/syclop/SyclopRRT.h>

namespace kite::test
{
namespace
{
struct Floor : oc::GridDecomposition
{
    Floor() : GridDecomposition(4, 2, boundsOf(Ranges(2, {0, SIDE}))) {}
    void project(const ob::State *state, Values &point) const override
    {
        point.assign(positionOf(state), positionOf(state) + 2);
    }
    void sampleFullState(const ob::StateSamplerPtr &sampler, const Values &point, ob::State *state) const override
    {
        sampler->sampleUniform(state);
        std::copy_n(point.begin(), 2, positionOf(state));
    }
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
}  // namespace
}  // namespace kite::test
