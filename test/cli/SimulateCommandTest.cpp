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

/// A room with four pillars, in which a quarter of the floor is taken.
std::string busyRoom()
{
    std::string yaml = "rules: {bounds: body}\nenvironment:\n  min: [0, 0]\n  max: [14, 14]\n  obstacles:\n";
    for (const char *centre : {"4, 4", "4, 10", "10, 4", "10, 10"})
        yaml += text("  - {type: box, center: [", centre, "], size: [2, 2]}\n");
    std::string stations = "stations:\n", robots = "robots:\n";
    for (const double y : {0.5, 6.5, 7.5, 13.5})
        for (int column = 1; column < 13; ++column)
        {
            const std::string place = text(column + 0.5, ", ", y);
            stations += text("- [", place, "]\n");
            robots += text("- {type: unicycle, radius: 0.35, limits: {v: [0, 1], omega: 1.5}, start: [", place,
                           ", 0], goal: [", place, "], goal_radius: 0.1}\n");
        }
    return yaml + stations + robots;
}

TEST(SimulateCommand, AnEndlessShiftDoesMoreErrandsWithMoreRobotsAndPlotsThem)
{
    const TempFolder folder;
    const std::string scene = folder.write("room.yaml", busyRoom());
    const auto errandsOf = [&](const char *robots)
    {
        const Finished done =
            runKite({"simulate", scene, "--endless", "120", "--robots", robots, "--view", folder / "shift.html"});
        EXPECT_EQ(done.status, 0) << done.err;
        EXPECT_THAT(done.out, testing::ContainsRegex("errands in 120.0 s: .* the longest took .*, checked"));
        return std::stod(done.out);
    };
    const double few = errandsOf("8");
    EXPECT_GT(few, 50);
    EXPECT_GT(errandsOf("32"), 1.8 * few);
    EXPECT_THAT(folder.read("shift.html"), testing::ContainsRegex(R"("errands": \[[0-9].*"waits": \[\[)"));
}

TEST(SimulateCommand, AnEndlessShiftNeedsStationsAndATime)
{
    const TempFolder folder;
    const std::string bare = folder.write("bare.yaml", R"(environment: {min: [0, 0], max: [4, 4]}
robots: [{type: unicycle, start: [1, 1, 0], goal: [3, 1]}])");
    EXPECT_THAT(runKite({"simulate", bare, "--endless", "10"}).err, testing::HasSubstr("at least 2 'stations'"));
    EXPECT_THAT(runKite({"simulate", folder.write("room.yaml", busyRoom()), "--endless", "0"}).err,
                testing::HasSubstr("--endless must be above 0"));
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
