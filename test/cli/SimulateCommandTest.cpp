#include "cli/RunKite.h"

#include <kite/scene/PlanFile.h>

#include <gmock/gmock.h>

namespace kite::test
{
namespace
{
const char *const ERRANDS = KITE_SOURCE_DIR "/demos/scenes/errands.yaml";

TEST(SimulateCommand, WritesAShiftThatPassesTheCheckAndAPage)
{
    const TempFolder folder;
    const Finished done = runKite(
        {"simulate", ERRANDS, "--overstay", "8", "--out", folder / "shift.json", "--view", folder / "shift.html"});
    ASSERT_EQ(done.status, 0) << done.err;
    EXPECT_THAT(done.out, testing::ContainsRegex("^33 errands in .* a minute.*replans: median"));
    EXPECT_EQ(runKite({"check", ERRANDS, folder / "shift.json"}).status, 0);
    EXPECT_THAT(folder.read("shift.html"), testing::HasSubstr(R"("stations": [[6.5,5.2,0])"));
    const PlanStats stats = readPlan(folder / "shift.json").stats;
    EXPECT_GT(stats.replans, 33U);
    EXPECT_GT(stats.replanTimeMedian, 0);
    EXPECT_GE(stats.replanTimeMax, stats.replanTimeMedian);
}

TEST(SimulateCommand, StopsLastUpToTheOverstayLonger)
{
    const TempFolder folder;
    const std::string scene = folder.write("scene.yaml", R"(environment: {min: [0, 0], max: [4, 4]}
robots: [{type: unicycle, start: [1, 1, 0], stops: [[2, 1], [3, 1], [2, 1]], goal: [1, 1]}])");
    const auto stepsWith = [&](const char *overstay)
    {
        EXPECT_EQ(runKite({"simulate", scene, "--overstay", overstay, "--out", folder / "shift.yaml"}).status, 0);
        return readPlan(folder / "shift.yaml").paths.at(0).actions.values.size() / 2;
    };
    const std::size_t more = stepsWith("20") - stepsWith("0");
    EXPECT_GT(more, 50U);
    EXPECT_LE(more, 3 * 201U);
}

TEST(SimulateCommand, NamesARobotThatCannotGoOn)
{
    const TempFolder folder;
    const Finished done = runKite({"simulate", folder.write("scene.yaml", R"(
environment: {min: [0, 0], max: [6, 3], obstacles: [{type: box, center: [3, 1.5], size: [0.5, 4]}]}
robots: [{name: tug, type: unicycle, start: [1, 1, 0], stops: [[1, 2], [5, 1]], goal: [1, 1]}])")});
    EXPECT_EQ(done.status, 1);
    EXPECT_THAT(done.err, testing::HasSubstr("robot tug, bound for its stop 1, finds no way"));
}

TEST(SimulateCommand, APlannerThatCannotServeStopsSaysSo)
{
    for (const char *planner : {"KCBS", "RRT"})
    {
        const Finished done = runKite({"plan", ERRANDS, "--robots", "1", "--planner", planner});
        EXPECT_EQ(done.status, 2);
        EXPECT_THAT(done.err, testing::HasSubstr("cannot serve stops"));
    }
}
}  // namespace
}  // namespace kite::test
