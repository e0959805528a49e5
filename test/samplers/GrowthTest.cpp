// What install makes as the search goes on: the bundle, and the way round obstacles.
#include "bundle/GrowingBundle.h"
#include "samplers/RouteGrid.h"
#include "samplers/Solving.h"

#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/control/planners/rrt/RRT.h>

namespace kite::test
{
namespace
{
class Growth : public Solving
{
protected:
    /// Each test has a seed of its own, and so a bundle that no other has grown.
    Growth() { options.bundle.seed = ++lastSeed; }

    static inline std::uint64_t lastSeed = 1000;
    InstallOptions options;
};

TEST_F(Growth, AnEasyFirstQueryTakesFewStepsOfAnySystem)
{
    for (const auto make : {car, hovercraft, airplane, trailer, puck})
    {
        std::size_t steps = 0;
        const auto setup = makeSetup(make());
        setup->setStatePropagator(
            [&steps, inner = setup->getStatePropagator()](const ob::State *from, const oc::Control *u, double h,
                                                          ob::State *to)
            {
                ++steps;
                inner->propagate(from, u, h, to);
            });
        setup->setPlanner(plannerFor<oc::RRT>(setup->getSpaceInformation()));
        const InstallationPtr installation = install(*setup, options);
        ASSERT_GT(iterationsToSolve(*setup), 0U);
        EXPECT_GT(installation->counters().edgesTried, 0U);
        const std::size_t firstQuery = std::exchange(steps, 0);
        installation->bundle();
        EXPECT_LT(firstQuery, steps / 10) << make().name;
    }
}

TEST_F(Growth, ABundleGrowsWithTheWorkOfAllItsUsersIntoTheWholeOne)
{
    const auto si = makeSystem(trailer());
    GrowingBundle first(*si, options.bundle), second(*si, options.bundle);
    std::vector<std::size_t> sizes{first.current()->size()};
    for (std::uint64_t work = 0; work < 2000000; work += 1000)
        if (first.earn(1000))
        {
            sizes.push_back(first.current()->size());
            EXPECT_GE(work, sizes.back() * si->getMaxControlDuration());
        }
    EXPECT_THAT(sizes, testing::ElementsAre(128, 512, 2048, 8000));
    EXPECT_EQ(second.current(), obtainBundle(*si, options.bundle));
    si->setPropagationStepSize(0.2);
    EXPECT_EQ(GrowingBundle(*si, options.bundle).current()->size(), 128U);
}

TEST_F(Growth, AStatedSizeAndTheCallForTheBundleGiveItWhole)
{
    const auto setup = makeSetup(trailer());
    const oc::SpaceInformation &si = *setup->getSpaceInformation();
    GrowingBundle growing(si, options.bundle);
    EXPECT_EQ(growing.current()->size(), 128U);
    const EdgeBundlePtr whole = install(*setup, options)->bundle();
    EXPECT_EQ(whole->data().controls, generateBundle(si, options.bundle)->data().controls);
    EXPECT_TRUE(growing.earn(1));
    EXPECT_EQ(growing.current(), whole);
    options.bundle.edges = 700;
    EXPECT_EQ(GrowingBundle(si, options.bundle).current()->size(), 700U);
}

/// In a 12 m square, however large the space around it and however far from the origin.
TEST_F(Growth, ANodeBehindAWallIsAimedAtTheWayRound)
{
    for (unsigned seed = 1; seed <= 10; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        ompl::RNG::setSeed(seed);
        for (const auto &[corner, side] : {std::pair(0.0, SIDE), {5e6, SIDE}, {0.0, 1e4}})
        {
            const auto space = reals({{corner, corner + side}, {corner, corner + side}});
            const auto setup = makeSetup(
                {"point", inputs(space, {{-1, 1}, {-1, 1}}), [](const Flat &, const Flat &u) { return u; }, {0, 1}},
                {"wall",
                 {{corner + 6, corner + 6.3, corner - 1, corner + 9}},
                 {{corner + 5, corner + 4, corner + 8, corner + 2}}});
            std::tie(options.goalShare, options.extend.epsilon) = std::pair(1, 0);
            install(*setup, options);
            const oc::SpaceInformation &si = *setup->getSpaceInformation();
            const auto sampler = si.allocDirectedControlSampler();
            const OwnedControl control = newControl(si);
            // A greedy walk, which aiming straight would leave at the wall.
            ob::ScopedState<> at(space, setup->getProblemDefinition()->getStartState(0)), next(at);
            for (unsigned motion = 0; motion < 3000 && !setup->getGoal()->isSatisfied(at.get()); ++motion, at = next)
                sampler->sampleTo(control.get(), at.get(), next.get());
            EXPECT_TRUE(setup->getGoal()->isSatisfied(at.get())) << corner << ", " << side;
        }
    }
}

TEST(RouteGrid, LeadsThroughAWindowAndSaysNothingWhereItKnowsNoBetter)
{
    const auto isFree = [](const Point &p)
    {
        return (std::abs(p.x() - 5) > 0.5 || (p.tail<2>() - Eigen::Vector2d(2, 8)).norm() < 1.2) &&
               std::abs((p - Point(1, 9, 1)).norm() - 2) > 0.5;
    };
    RouteGrid grid({Point::Zero(), Point::Constant(10)}, 20000, isFree, {{9, 8, 2}}, 0.5);
    Point at(2, 5, 5);
    unsigned legs = 0;
    for (std::optional<Point> next; legs < 50 && (next = grid.waypoint(at, 1.5)); at = *next, ++legs)
        EXPECT_TRUE(isFree(*next) && isFree((at + *next) / 2));
    EXPECT_THAT(legs, testing::AllOf(testing::Gt(1U), testing::Lt(10U)));
    EXPECT_GT(at.x(), 4);
    EXPECT_FALSE(grid.waypoint({8, 1, 1}, 1.5)) << "the goal is in sight";
    EXPECT_FALSE(grid.waypoint({1, 9, 1}, 1.5)) << "it is shut in";
    EXPECT_FALSE(grid.waypoint({-3, 5, 5}, 1.5)) << "it is off the grid";
}

TEST(RouteGrid, KeepsToItsCellsInALongThinBox)
{
    std::size_t asked = 0;
    const RouteGrid grid(
        {Point::Zero(), Point(1e6, 0.01, 0)}, 500, [&](const Point &) { return ++asked > 0; }, {Point::Zero()}, 1);
    EXPECT_THAT(asked, testing::AllOf(testing::Gt(250U), testing::Le(750U)));
}
}  // namespace
}  // namespace kite::test
