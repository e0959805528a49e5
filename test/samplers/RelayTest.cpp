// The one line on a drone, which no tree of single controls takes to a hover.
#include "samplers/Solving.h"

#include <kite/planners/Simplify.h>
#include <ompl/control/planners/est/EST.h>
#include <ompl/control/planners/kpiece/KPIECE1.h>
#include <ompl/control/planners/pdst/PDST.h>
#include <ompl/control/planners/rrt/RRT.h>

namespace kite::test
{
namespace
{
/// In a vertical plane, with drag, and a motor that lags. It must end within 0.1 of a hover.
oc::SimpleSetupPtr droneSetup(std::size_t trip)
{
    const auto space = compound({poses(), reals({{-3, 3}, {-3, 3}, {-3, 3}, {0, 20}})}, {1, 0.3});
    space->registerDefaultProjection(std::make_shared<ob::SubspaceProjectionEvaluator>(space.get(), 0));
    const System::Rate rate = [](const Flat &x, const Flat &u)
    {
        return Flat{x[3],
                    x[4],
                    x[5],
                    -x[6] * std::sin(x[2]) - 0.3 * x[3],
                    x[6] * std::cos(x[2]) - 9.8 - 0.3 * x[4],
                    u[1],
                    4 * (u[0] - x[6])};
    };
    const System drone{"drone", inputs(space, {{0, 20}, {-8, 8}}), rate, {0, 1}, {0, 0, 0, 0, 0, 0, 9.8}, true};
    oc::SimpleSetupPtr setup = makeSetup(drone, clutter(), trip);
    setup->getGoal()->as<ob::GoalRegion>()->setThreshold(0.1);
    return setup;
}

struct RelayCase
{
    const char *name;
    ob::PlannerPtr (*make)(const oc::SpaceInformationPtr &);
};

std::ostream &operator<<(std::ostream &out, const RelayCase &planner)
{
    return out << planner.name;
}

class Relaying : public Solving, public testing::WithParamInterface<RelayCase>
{
};

TEST_P(Relaying, TakesADroneToAHover)
{
    for (std::size_t trip = 0; trip < clutter().trips.size(); ++trip)
    {
        const oc::SimpleSetupPtr setup = droneSetup(trip);
        setup->getSpaceInformation()->setMinMaxControlDuration(1 + trip % 2, 15);
        setup->setPlanner(GetParam().make(setup->getSpaceInformation()));
        install(*setup);
        ASSERT_GT(iterationsToSolve(*setup), 0U) << "trip " << trip;
        EXPECT_LT(setup->getSolutionPath().length(), 10) << "trip " << trip;
    }
}

INSTANTIATE_TEST_SUITE_P(, Relaying,
                         testing::Values(RelayCase{"RRT", plannerFor<oc::RRT>}, RelayCase{"EST", plannerFor<oc::EST>},
                                         RelayCase{"KPIECE1", plannerFor<oc::KPIECE1>},
                                         RelayCase{"PDST", plannerFor<oc::PDST>}),
                         [](const auto &info) { return info.param.name; });

TEST_F(Solving, ADroneWithNoWayToItsGoalStillGrowsATree)
{
    const oc::SimpleSetupPtr setup = droneSetup(0);
    const ob::StateValidityCheckerPtr walls = setup->getStateValidityChecker();
    setup->setStateValidityChecker([&](const ob::State *state)
                                   { return walls->isValid(state) && !setup->getGoal()->isSatisfied(state); });
    setup->setPlanner(plannerFor<oc::RRT>(setup->getSpaceInformation()));
    install(*setup);
    EXPECT_EQ(iterationsToSolve(*setup, 3000), 0U);
    ob::PlannerData tree(setup->getSpaceInformation());
    setup->getPlannerData(tree);
    EXPECT_GT(tree.numVertices(), 300U);
}
}  // namespace
}  // namespace kite::test
