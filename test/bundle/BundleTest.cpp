#include "bundle/FlatSystem.h"
#include "bundle/Helpers.h"
#include "bundle/KeyIndex.h"

#include <ompl/base/spaces/DiscreteStateSpace.h>
#include <ompl/base/spaces/SO3StateSpace.h>
#include <ompl/control/spaces/DiscreteControlSpace.h>

#include <algorithm>

namespace kite::test
{
namespace
{
using testing::ElementsAre;
using testing::HasSubstr;
using Rows = std::vector<std::uint32_t>;

TEST(Layout, FlattensNestedSpacesAndCompoundControls)
{
    const auto gear = std::make_shared<ob::DiscreteStateSpace>(1, 3);
    const auto space = compound(
        {compound({gear, poses()}, {1, 1}), std::make_shared<ob::SO3StateSpace>(), reals({{-2, 5}})}, {1, 1, 1});
    const auto controls = std::make_shared<oc::CompoundControlSpace>(space);
    controls->addSubspace(std::make_shared<oc::DiscreteControlSpace>(space, -1, 1));
    controls->addSubspace(inputs(space, {{0, 1}, {0, 2}}));
    const oc::SpaceInformation si(space, controls);

    const StateLayout layout(*space);
    std::string kinds;
    for (const Coordinate &c : layout.coordinates())
        kinds += "RAQI"[static_cast<int>(c.kind)];
    EXPECT_EQ(kinds, "IRRAQQQQR");
    const Values values = {2, 3, 4, 0.5, 0, 0.6, 0, 0.8, -1};
    const OwnedState state = newState(si);
    layout.write(values.data(), state.get());
    EXPECT_EQ(layout.values(state.get()), values);
    EXPECT_EQ(*space->getValueAddressAtIndex(state.get(), 2), 0.5);

    const OwnedControl control = newControl(si);
    Values applied = {-1, 0.25, 1.5}, seen(3);
    ControlLayout(*controls).write(applied.data(), control.get());
    ControlLayout(*controls).read(control.get(), seen.data());
    EXPECT_EQ(seen, applied);
    EXPECT_EQ(control->as<oc::CompoundControl>()->as<oc::DiscreteControlSpace::ControlType>(0)->value, -1);
}

TEST(Symmetry, IsFoundWhereverThePositionSitsAndWhetherOrNotThePropagatorClamps)
{
    const std::map<std::string, std::string> expected = {
        {"car", "0 1; rotation of (0, 1) with heading 2"},
        {"hovercraft", "4 5; rotation of (4, 5) (0, 1) with heading 3"},
        {"airplane", "0 1 2; rotation of (0, 1) with heading 3"},
        {"wheels", "0 1; rotation of (0, 1) with heading 2"},
        {"trailer", "0 1; rotation of (0, 1) 3 with heading 2"},
        {"flyer", "0 1 2; rotation of (0, 1) (7, 8) with the yaw of quaternion 3"},
        {"unicycle", "0 1; rotation of (0, 1) with heading 2"},
        {"puck", "2 3"}};
    for (const auto make : allSystems())
        for (const bool clamps : {false, true})
        {
            System system = make();
            system.clamps = clamps;
            EXPECT_EQ(findSymmetry(*makeSystem(system)).describe(),
                      expected.count(system.name) ? "translation along coordinates " + expected.at(system.name)
                                                  : "no symmetry")
                << system.name << (clamps ? ", clamping" : "");
        }
}

TEST(Symmetry, ASteadyWindLeavesOnlyTranslation)
{
    System windy = unicycle();
    windy.rate = [still = windy.rate](const Flat &x, const Flat &u)
    {
        Flat rate = still(x, u);
        rate[0] += 0.01;
        return rate;
    };
    EXPECT_EQ(findSymmetry(*makeSystem(windy)).describe(), "translation along coordinates 0 1");
}

TEST(Symmetry, AStatementIsUsedIfTrueAndRefusedIfFalse)
{
    const auto si = makeSystem(hovercraft());
    BundleOptions options = small();
    const auto stating = [&](const Symmetry &symmetry)
    {
        options.symmetry = symmetry;
        return [&] { return generateBundle(*si, options); };
    };
    using Turn = Symmetry::Rotation;
    EXPECT_THAT(stating({{4, 5}, Turn{3, {{4, 5}, {0, 1}}, {}}})()->keys().keyed(), ElementsAre(0, 1, 2));
    EXPECT_THAT(stating({{5}, {}})()->keys().keyed(), ElementsAre(0, 1, 2, 3, 4));
    EXPECT_THAT(stating({{0, 1}, {}}), refuses("the motion changes with coordinate 0"));
    EXPECT_THAT(stating({{4, 5}, Turn{3, {{4, 5}}, {}}}), refuses("does not turn with coordinate 3"));
    EXPECT_THAT(stating({{4, 6}, {}}), refuses("names coordinate 6, but a state has 6"));
    EXPECT_THAT(stating({{4, 5}, Turn{3, {}, {}}}), refuses("must be a position"));
    EXPECT_THAT(stating({{4, 5}, Turn{3, {{4, 5}}, {3}}}), refuses("coordinate 3 twice"));
    EXPECT_THAT(stating({{4, 5}, Turn{3, {{4, 5}}, {}, true}}), refuses("isQuaternion"));
}

TEST(Symmetry, ItsAbsenceIsLogged)
{
    const Log log;
    EXPECT_THAT(generateBundle(*makeSystem(pendulum()), small())->keys().keyed(), ElementsAre(0, 1));
    EXPECT_THAT(log.lines, HasSubstr("no symmetry"));
}

TEST(Bundle, AnEdgeMovedAndTurnedIsAMotionOfTheSystem)
{
    for (const auto make : allSystems())
    {
        const auto si = makeSystem(make());
        si->setMinMaxControlDuration(3, 8);
        const EdgeBundlePtr bundle = generateBundle(*si, small(100));
        FlatSystem dynamics(*si);
        Random random(1);
        ASSERT_EQ(bundle->size(), 100U);
        for (std::size_t edge = 0; edge < bundle->size(); ++edge)
        {
            ASSERT_THAT(bundle->steps(edge), testing::AllOf(testing::Ge(3U), testing::Le(8U)));
            Values start(bundle->start(edge), bundle->start(edge) + bundle->stateSize()), predicted = start;
            bundle->data().symmetry.turn(start.data(), random.uniform(-PI, PI));
            for (const unsigned i : bundle->data().symmetry.shifts)
                start[i] = random.uniform(0, SIDE);
            Values end = start, stored(bundle->end(edge), bundle->end(edge) + start.size());
            for (unsigned step = 0; step < bundle->steps(edge); ++step)
                dynamics.step(end.data(), bundle->control(edge), end.data());
            bundle->keys().fromFrame(bundle->keys().frameOf(start.data()), stored.data(), predicted.data());
            for (unsigned i = 0; i < end.size(); ++i)
                ASSERT_NEAR(difference(dynamics.states()[i], predicted[i], end[i]), 0, 1e-4)
                    << make().name << ", edge " << edge << ", coordinate " << i;
        }
    }
}

TEST(Bundle, KeepsToLimitsThatAreNoBoundsAndIsKnownByThem)
{
    const auto si = makeSystem(trailer());
    const StateLayout layout(*si->getStateSpace());
    for (const double hitch : {0.8, 0.3})
    {
        BundleOptions options = small();
        options.feasible = [&](const ob::State *state)
        {
            const Values x = layout.values(state);
            return std::abs(wrapAngle(x[2] - x[3])) <= hitch;
        };
        const EdgeBundlePtr bundle = obtainBundle(*si, options);
        ASSERT_EQ(bundle->size(), options.edges);
        for (std::size_t edge = 0; edge < bundle->size(); ++edge)
            for (const float *x : {bundle->start(edge), bundle->end(edge)})
                ASSERT_LE(std::abs(wrapAngle(x[2] - x[3])), hitch + 1e-6);
    }
}

TEST(Bundle, ItsSeedDecidesIt)
{
    const auto si = makeSystem(car());
    BundleOptions options = small();
    const Values controls = generateBundle(*si, options)->data().controls;
    EXPECT_EQ(generateBundle(*si, options)->data().controls, controls);
    options.seed = 2;
    EXPECT_NE(generateBundle(*si, options)->data().controls, controls);
}

TEST(Bundle, RetargetingEndsADrivenCoordinateWhereTheEdgeDoes)
{
    const auto si = makeSystem(puck());
    const EdgeBundlePtr bundle = generateBundle(*si, small());
    ASSERT_EQ(bundle->data().drives.size(), 2U);
    unsigned shown = 0;
    for (std::size_t edge = 0; edge < bundle->size(); ++edge)
    {
        const Values state = {bundle->start(edge)[0] + 0.05, bundle->start(edge)[1], 0, 0};
        Values control(2);
        bundle->retarget(edge, state.data(), control.data());
        ASSERT_GE(control[0], -1);
        if (control[0] == -1)
            continue;
        EXPECT_NEAR(state[0] + control[0] * 0.1 * bundle->steps(edge), bundle->end(edge)[0], 1e-6);
        ++shown;
    }
    EXPECT_GT(shown, 300U);
}

TEST(Bundle, DriftFollowsAVelocityThatNoControlDrives)
{
    const EdgeBundlePtr bundle = generateBundle(*makeSystem(hovercraft()), small(4000));
    // A key of 1 is 1.5 m/s, which makes 0.15 m in a step, less drag.
    const float forward[] = {1, 0, 0};
    EXPECT_NEAR(bundle->drift(4, forward), 0.13, 0.02);
    EXPECT_NEAR(bundle->drift(5, forward), 0, 0.01);
    EXPECT_EQ(generateBundle(*makeSystem(car()), small())->drift(0, forward), 0);
}

TEST(Bundle, ASystemThatCanGiveNoneIsRefusedAfterFewSteps)
{
    const auto refusal = [](System system, const System::Rate &rate)
    {
        unsigned rates = 0;
        system.rate = [&](const Flat &x, const Flat &u) { return ++rates, rate(x, u); };
        try
        {
            generateBundle(*makeSystem(system));
        }
        catch (const Error &error)
        {
            EXPECT_LT(rates / 4, 10000U);
            return std::string(error.what());
        }
        return std::string();
    };
    EXPECT_THAT(refusal(puck(), [](const Flat &, const Flat &) { return Flat{NAN}; }), HasSubstr("returned NaN"));
    EXPECT_THAT(refusal(puck(),
                        [](const Flat &x, const Flat &) {
                            return Flat{100, 0, x[0]};
                        }),
                HasSubstr("no feasible motion"));
    System open = puck();
    open.controls = inputs(reals({{-1, 1}, {-INFINITY, INFINITY}, {0, 1}, {0, 1}}), {{-1, 1}, {-1, 1}});
    EXPECT_THAT(refusal(open, open.rate), HasSubstr("coordinate 1, which is unbounded"));
    open.controls = inputs(puck().controls->getStateSpace(), {{-1, 1}, {0, INFINITY}});
    EXPECT_THAT(refusal(open, open.rate), HasSubstr("Control 1 is unbounded"));
    const oc::SpaceInformation bare(open.controls->getStateSpace(), open.controls);
    EXPECT_THAT([&] { generateBundle(bare); }, refuses("call setStatePropagator"));
}

/// FLANN squares its radius, leaves out the boundary, and by default stops after 32 checks.
TEST(Index, AgreesWithBruteForce)
{
    constexpr std::uint32_t COUNT = 1500;
    Random random(1);
    for (const unsigned width : {1, 2, 3, 10})
    {
        // On a lattice, many keys are equal and many lie exactly on the boundary.
        std::vector<float> keys(COUNT * width);
        std::generate(keys.begin(), keys.end(), [&] { return static_cast<float>(random.below(9)) / 8; });
        const KeyIndex index(keys, COUNT, width);
        for (unsigned query = 0; query < 24; ++query)
        {
            const float *key = &keys[query * width], radius = static_cast<float>(query % 8) / 8;
            const std::size_t most = query % 3 == 0 ? 40 : COUNT;
            std::vector<std::pair<float, std::uint32_t>> near;
            for (std::uint32_t row = 0; row < COUNT; ++row)
            {
                float sum = 0;
                for (unsigned i = 0; i < width; ++i)
                    sum += (keys[row * width + i] - key[i]) * (keys[row * width + i] - key[i]);
                if (sum <= radius * radius)
                    near.emplace_back(sum, row);
            }
            std::sort(near.begin(), near.end());
            Rows expected, found;
            for (std::size_t i = 0; i < std::min(most, near.size()); ++i)
                expected.push_back(near[i].second);
            std::sort(expected.begin(), expected.end());
            index.within(key, radius, most, found);
            ASSERT_EQ(found, expected) << "width " << width << ", query " << query;
        }
    }
}

TEST(Index, AnglesWrap)
{
    BundleOptions options = small(3000);
    options.rotation = false;
    options.radius = 0.1;
    const EdgeBundlePtr bundle = generateBundle(*makeSystem(unicycle()), options);
    const double state[] = {0, 0, PI - 0.01};
    float key[2];
    bundle->keys().key(state, key);
    Rows expected;
    for (std::uint32_t edge = 0; edge < bundle->size(); ++edge)
        if (2 * std::abs(std::sin((bundle->start(edge)[2] - state[2]) / 2)) <= options.radius)
            expected.push_back(edge);
    Candidates found;
    bundle->retrieve(key, found);
    EXPECT_EQ(found.edges, expected);
    EXPECT_GT(std::count_if(expected.begin(), expected.end(), [&](auto edge) { return bundle->start(edge)[2] < 0; }),
              20);
}

TEST(Index, AnEmptyKeyRetrievesEveryEdge)
{
    const EdgeBundlePtr bundle = generateBundle(*makeSystem(unicycle()));
    ASSERT_EQ(bundle->keys().size(), 0U);
    Candidates found;
    bundle->retrieve(nullptr, found);
    EXPECT_EQ(found.edges.size(), bundle->size());
    EXPECT_EQ(bundle->cell(nullptr).edges, found.edges);
}
}  // namespace
}  // namespace kite::test
