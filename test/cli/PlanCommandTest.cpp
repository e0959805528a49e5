#include "cli/RunKite.h"

#include <kite/scene/PlanFile.h>

#include <gmock/gmock.h>

#include <csignal>

namespace kite::test
{
namespace
{
namespace fs = std::filesystem;
using testing::HasSubstr;
using Words = std::vector<std::string>;

class PlanCommand : public testing::Test
{
protected:
    Finished plan(Words words, const Words &environment = {}) const
    {
        words.insert(words.begin(), {"plan", scene_});
        return runKite(words, environment, folder_.path());
    }

    std::vector<double> statesIn(const std::string &name) const
    {
        std::vector<double> all;
        for (const PlanFile::Path &path : readPlan(folder_ / name).paths)
            all.insert(all.end(), path.states.values.begin(), path.states.values.end());
        return all;
    }

    TempFolder folder_;
    std::string scene_ = folder_.write("scene.yaml", R"(
environment: {min: [0, 0], max: [8, 8], obstacles: [{type: sphere, center: [4, 4], size: [1]}]}
robots:
  - {type: unicycle, start: [1, 1, 0], goal: [7, 7], goal_radius: 0.5}
  - {type: unicycle, start: [7, 7, 3], goal: [1, 1], goal_radius: 0.5}
)");
};

TEST_F(PlanCommand, WritesACheckedPlanAndASummary)
{
    const Finished run = plan({"--out", "plan.json", "--seed", "5", "--view", "plan.html"});
    ASSERT_EQ(run.status, 0) << run.err;
    EXPECT_EQ(run.out, "");
    EXPECT_THAT(run.err, testing::StartsWith("kite::LNS planned for 2 robots in "));
    EXPECT_EQ(folder_.read("plan.json").front(), '{');
    EXPECT_THAT(folder_.read("plan.html"), HasSubstr("</html>"));

    PlanFile file = readPlan(folder_ / "plan.json");
    EXPECT_EQ(file.stats.planner, "kite::LNS");
    EXPECT_EQ(file.stats.seed, 5U);
    EXPECT_GT(file.stats.planningTime, 0);
    const Scene scene = readScene(scene_);
    EXPECT_FALSE(checkPlan(scene, std::move(file).toPlan(makeTeam(scene))));
}

TEST_F(PlanCommand, ThePlanDependsOnTheSeedAndNotOnTheThreadsOrTheCache)
{
    // The first plan of a smaller team takes one thread.
    ASSERT_EQ(runKite({"scene", "large_cluttered", "--robots", "45", "--out", scene_}).status, 0);
    ASSERT_EQ(plan({"--out", "a", "--threads", "1"}, {"XDG_CACHE_HOME=" + folder_ / "cache"}).status, 0);
    EXPECT_FALSE(fs::is_empty(folder_ / "cache/ompl_kite"));
    ASSERT_EQ(plan({"--out", "b", "--threads", "3"}, {"XDG_CACHE_HOME=" + folder_ / "cache"}).status, 0);
    const Finished uncached = plan({"--out", "c"}, {"XDG_CACHE_HOME=" + scene_});
    ASSERT_EQ(uncached.status, 0);
    EXPECT_THAT(uncached.err, HasSubstr("kite: warning: "));
    ASSERT_EQ(plan({"--out", "d", "--seed=2"}).status, 0);
    EXPECT_EQ(statesIn("a"), statesIn("b"));
    EXPECT_EQ(statesIn("a"), statesIn("c"));
    EXPECT_NE(statesIn("a"), statesIn("d"));
}

TEST_F(PlanCommand, OutOfTimeLeavesAnOldPlanAlone)
{
    folder_.write("plan.yaml", "old");
    const Finished run = plan({"--time", "0", "--out", "plan.yaml"});
    EXPECT_EQ(run.status, 1);
    EXPECT_THAT(run.err, HasSubstr("kite::LNS found no plan in 0 s\n  robot 0: "));
    EXPECT_EQ(folder_.read("plan.yaml"), "old");
}

TEST_F(PlanCommand, SaysSoWhereThereIsProvablyNoPlan)
{
    folder_.write("scene.yaml", R"(
environment: {min: [0, 0], max: [6, 4], obstacles: [{type: box, center: [3, 2], size: [0.5, 6]}]}
robots: [{name: tug, type: unicycle, start: [1, 1, 0], goal: [5, 3]}]
)");
    const Finished run = plan({});
    EXPECT_EQ(run.status, 1);
    EXPECT_THAT(run.err, HasSubstr("kite::LNS found that there is no plan\n  robot tug: has no path: obstacles part"));
}

TEST_F(PlanCommand, NamesTheMemoryLimitInItsFirstLine)
{
    const Finished run = plan({"--set", "memory_limit=0.001"});
    EXPECT_EQ(run.status, 1);
    EXPECT_THAT(run.err.substr(0, run.err.find('\n')), HasSubstr("no plan within the memory limit of 0.001 MB"));
}

TEST_F(PlanCommand, APlannerForOneRobotSaysSo)
{
    const Finished team = plan({"--planner", "control::rrt"});
    EXPECT_EQ(team.status, 2);
    EXPECT_THAT(team.err, HasSubstr("control::RRT plans for one robot, and this is a team of 2"));
    EXPECT_EQ(plan({"--planner", "control::rrt", "--robots", "1"}).status, 0);
}

TEST_F(PlanCommand, ShowsProgressOnATerminalAndCtrlCWritesTheBestPlan)
{
    const int terminal = ::posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    ASSERT_TRUE(terminal >= 0 && ::grantpt(terminal) == 0 && ::unlockpt(terminal) == 0);
    const Process process({"sh", "-c", R"(exec "$@" 2>"$0")", ::ptsname(terminal), KITE_COMMAND, "plan", scene_,
                           "--improve", "600", "--out", folder_ / "plan.yaml"});
    std::string shown;
    for (char letter = 0;
         shown.find("Ctrl-C keeps this plan") == std::string::npos && ::read(terminal, &letter, 1) == 1;)
        shown += letter;
    ::kill(process.id(), SIGINT);
    EXPECT_EQ(process.wait().status, 0);
    ::close(terminal);
    EXPECT_THAT(shown, HasSubstr("Ctrl-C keeps this plan"));
    EXPECT_EQ(readPlan(folder_ / "plan.yaml").paths.size(), 2U);
}

TEST_F(PlanCommand, BadUsageGivesStatusTwoAndTheCause)
{
    // With no time, a mistake that was noticed only after planning would give status 1.
    for (auto [words, cause] : std::vector<std::pair<Words, std::string>>{
             {{"--out", "lost/plan.yaml"}, "lost/plan.yaml: cannot write it: No such file or directory"},
             {{"--out", "scene.yaml/plan.yaml"}, "cannot write it: Not a directory"},
             {{"--out", "."}, "it is a folder"},
             {{"--out", "./scene.yaml"}, "would replace"},
             {{"--out", "p.html", "--view", "p.html"}, "would replace"},
             {{"--view", "plan.png"}, ".html"},
             {{"--planer", "KCBS"}, "unknown option --planer; did you mean --planner?"},
             {{"--planner", "KCSB"}, "did you mean kite::KCBS?"},
             {{"--set", "epsilom=0.1"}, "did you mean epsilon?"},
             {{"--set", "epsilon=2"}, "epsilon must be"},
             {{"--seed", "-1"}, "--seed takes a whole number"},
             {{"--seed", "1", "--seed", "2"}, "--seed is given twice"},
             {{"--improve", "nan"}, "--improve takes a number"},
             {{"--robots", "0"}, "--robots must be at least 1"},
             {{"--threads", "0"}, "--threads must be from 1"},
             {{"other.yaml"}, "unexpected argument 'other.yaml'"}})
    {
        words.insert(words.begin(), {"--time", "0"});
        const Finished run = plan(words);
        EXPECT_EQ(run.status, 2) << cause;
        EXPECT_THAT(run.err, HasSubstr(cause));
    }
    EXPECT_THAT(runKite({"plan"}).err, HasSubstr("SCENE is missing"));
    EXPECT_THAT(runKite({"plan", "lost.yaml"}).err, HasSubstr("lost.yaml: cannot read it"));
}

TEST(Command, AnswersHelpAndSuggestsACommand)
{
    EXPECT_THAT(runKite({"--version"}).out, testing::StartsWith("kite 1."));
    EXPECT_THAT(runKite({"--help"}).out, HasSubstr("  planners "));
    EXPECT_THAT(runKite({"help", "plan"}).out, HasSubstr("--improve SECONDS"));
    EXPECT_EQ(runKite({"plan", "--help"}).status, 0);
    EXPECT_EQ(runKite({}).status, 2);
    EXPECT_THAT(runKite({"paln"}).err, HasSubstr("did you mean plan?"));
}

TEST(Command, ListsEachParameterWithItsDefaultAndRange)
{
    const Finished run = runKite({"planners"});
    EXPECT_EQ(run.err, "");
    EXPECT_THAT(run.out, testing::ContainsRegex("goal_bias=0.05 +a number from 0 to 1\n"));
    EXPECT_THAT(run.out, testing::ContainsRegex("extend=kite +kite or random\n"));
    EXPECT_THAT(run.out, testing::Not(testing::AnyOf(HasSubstr("cannot be shown"), HasSubstr("any text"))));
}

TEST(Command, BashCompletesCommandsOptionsPlannersAndParameters)
{
    const auto complete = [](const std::string &typed)
    {
        const char *script = R"(source "$0"; COMP_WORDS=("$1") COMP_LINE="kite $2"; COMP_POINT=${#COMP_LINE}
                                COMP_WORDBREAKS=' :='; _kite; echo "${COMPREPLY[*]}")";
        return Process({"bash", "-c", script, text(KITE_SOURCE_DIR, "/scripts/completion.bash"), KITE_COMMAND, typed})
            .wait()
            .out;
    };
    EXPECT_EQ(complete("pl"), "plan planners\n");
    EXPECT_EQ(complete("plan --im"), "--improve\n");
    EXPECT_EQ(complete("plan a.yaml --planner KC"), "KCBS\n");
    EXPECT_EQ(complete("plan a.yaml --planner control::SS"), "SST\n");
    EXPECT_EQ(complete("plan a.yaml --planner control::RRT --set go"), "goal_bias=\n");
    EXPECT_EQ(complete("export a.yaml b.yaml --format c"), "crazyswarm csv\n");
    EXPECT_EQ(complete("plan "), "\n");
}
}  // namespace
}  // namespace kite::test
