// What a user's own threads may share.
#include "planners/Planning.h"
#include "support/Scratch.h"

#include <kite/support/Files.h>
#include <kite/support/Random.h>

#include <future>
#include <set>
#include <thread>

namespace kite::test
{
namespace
{
constexpr unsigned THREADS = 3;

/// Calls `work` with the number of each of several new threads, once all have started, and gives the results.
template <class Work>
auto onEachThread(const Work &work)
{
    std::atomic<unsigned> started{0};
    const auto together = [&](unsigned thread)
    {
        for (++started; started < THREADS;)
            std::this_thread::yield();
        return work(thread);
    };
    std::vector<std::future<decltype(work(0U))>> running(THREADS);
    for (unsigned thread = 0; thread < THREADS; ++thread)
        running[thread] = std::async(std::launch::async, together, thread);
    std::vector<decltype(work(0U))> results(THREADS);
    std::transform(running.begin(), running.end(), results.begin(), [](auto &each) { return each.get(); });
    return results;
}

TEST(Sharing, ThreadsThatAskForOneBundleGetOneAndCacheItOnce)
{
    const Scratch folder;
    BundleOptions options;
    options.edges = 2000;
    options.cacheFolder = folder.path();
    const auto si = puck();
    const std::vector<EdgeBundlePtr> bundles = onEachThread([&](unsigned) { return obtainBundle(*si, options); });
    EXPECT_THAT(bundles, testing::Each(bundles[0]));
    ASSERT_EQ(folder.files().size(), 1U);
    EXPECT_EQ(loadBundle(folder.files()[0], *si)->data().controls, bundles[0]->data().controls);
}

TEST(Sharing, ThreadsFillTheCellsOfOneBundle)
{
    BundleOptions options;
    options.edges = 2000;
    const auto edgesByCell = [](const EdgeBundle &bundle)
    {
        std::vector<std::vector<std::uint32_t>> edges;
        for (int x = -5; x <= 5; ++x)
            for (int y = -5; y <= 5; ++y)
                edges.push_back(bundle.cell(std::array{x / 5.F, y / 5.F}.data()).edges);
        return edges;
    };
    const EdgeBundlePtr shared = generateBundle(*puck(), options);
    ASSERT_EQ(shared->keys().size(), 2U);
    const auto expected = edgesByCell(*generateBundle(*puck(), options));
    EXPECT_GT(std::set(expected.begin(), expected.end()).size(), 10U);
    EXPECT_THAT(onEachThread([&](unsigned) { return edgesByCell(*shared); }), testing::Each(expected));
}

TEST(Sharing, TheSamplersOfOneInstallationGrowOneBundleAndAreAllCounted)
{
    constexpr unsigned CALLS = 1500;
    const Robot robot =
        roverTrip(rover([](double x, double y) { return std::abs(x - 5) > 0.3 || y > 7; }), {2, 2, 0}, 8, 2);
    oc::SimpleSetup setup(robot.si);
    ob::ScopedState<> start(robot.si);
    start = robot.start;
    setup.setStartState(start);
    setup.setGoal(robot.goal);
    const InstallationPtr installation = install(setup);
    robot.si->setup();
    const auto stepsOfEach = onEachThread(
        [&](unsigned thread)
        {
            const auto directed = robot.si->allocDirectedControlSampler();
            const auto undirected = robot.si->allocControlSampler();
            const OwnedControl control = newControl(*robot.si);
            ob::ScopedState<> from(robot.si), to(robot.si);
            Random random(thread);
            unsigned steps = 0;
            for (unsigned call = 0; call < CALLS; ++call)
            {
                from = std::vector{random.uniform(1, 4), random.uniform(1, 9), 0.0};
                to = std::vector{random.uniform(1, 9), random.uniform(1, 9), 0.0};
                steps += directed->sampleTo(control.get(), from.get(), to.get());
                undirected->sample(control.get(), from.get());
            }
            return steps;
        });
    EXPECT_THAT(stepsOfEach, testing::Each(testing::Gt(CALLS)));
    EXPECT_EQ(installation->counters().extensions, 2 * THREADS * CALLS);
}

TEST(Sharing, PlannersOnSeveralThreadsPlanForOneTeam)
{
    const Team team = crossing();
    const auto plan = [&](unsigned)
    {
        Planning planning(team, {"LNS"});
        EXPECT_EQ(planning.solve(), ob::PlannerStatus::EXACT_SOLUTION);
        return planning.numbers();
    };
    const auto plans = onEachThread(plan);
    EXPECT_THAT(plans, testing::Each(plan(0)));
}

TEST(Sharing, ThreadsThatMakeOnePolygonShareIt)
{
    const auto outlines = onEachThread(
        [](unsigned)
        {
            std::vector<const void *> made(50);
            for (std::size_t size = 0; size < made.size(); ++size)
                made[size] = Shape::polygon({{0, 0}, {1.0 + size, 0}, {0.2, 0.2}, {0, 1}}).outline;
            return made;
        });
    EXPECT_EQ(std::set(outlines[0].begin(), outlines[0].end()).size(), 50U);
    EXPECT_THAT(outlines, testing::Each(outlines[0]));
}

TEST(Sharing, WritersOfOneFileNeverMix)
{
    constexpr std::size_t SIZE = 100000;
    const Scratch folder;
    const auto isAlwaysWhole = [&](unsigned thread)
    {
        bool isWhole = true;
        for (int round = 0; round < 10; ++round)
        {
            replaceFile(folder / "file", std::string(SIZE, static_cast<char>('a' + thread)));
            const std::string seen = readFile(folder / "file", SIZE);
            isWhole &= seen == std::string(SIZE, seen[0]);
        }
        return isWhole;
    };
    EXPECT_THAT(onEachThread(isAlwaysWhole), testing::Each(true));
    EXPECT_EQ(folder.files().size(), 1U);
}
}  // namespace
}  // namespace kite::test
