#include "bench/Isolate.h"
#include "bench/OmplLog.h"
#include "bench/Report.h"
#include "bench/Sweep.h"

#include <kite/support/Files.h>

#include <ompl/base/PlannerStatus.h>

#include <gmock/gmock.h>
#include <unistd.h>

namespace kite::bench
{
namespace
{
using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

Trial solved(unsigned seed, double time, double pathTime)
{
    Trial trial;
    trial.scene = "swap";
    trial.robots = 4;
    trial.planner = "KCBS";
    trial.seed = seed;
    trial.status = Trial::Status::Solved;
    trial.planningTime = trial.firstPlanTime = time;
    trial.pathTime = trial.makespan = pathTime;
    trial.setup = "s0123456789ab";
    return trial;
}

std::string replaced(std::string text, char from, const std::string &to)
{
    for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
        text.replace(at, 1, to);
    return text;
}

class Files : public testing::Test
{
protected:
    void TearDown() override { std::filesystem::remove(path_); }

    const std::filesystem::path &fileOf(const std::string &content) const
    {
        replaceFile(path_, content);
        return path_;
    }

    const std::filesystem::path path_ = testing::TempDir() + text("kite-bench-", getpid(), ".yaml");
};

TEST(Csv, TextThatASpreadsheetWouldRunIsDefusedAndReadsBack)
{
    for (const auto &[name, field] :
         std::vector<std::pair<std::string, std::string>>{{"=SUM(A1)", "'=SUM(A1)"},
                                                          {"+1", "'+1"},
                                                          {"-1", "'-1"},
                                                          {"@x", "'@x"},
                                                          {"'x", "''x"},
                                                          {"a; =1", "\"a;' =1\""},
                                                          {"\"=1\",b", "\"'\"\"=1\"\",b\""},
                                                          {"KCBS extend=random", "KCBS extend=random"}})
    {
        Trial trial = solved(1, 1, 1);
        trial.scene = name;
        EXPECT_THAT(toCsvRow(trial), testing::StartsWith(field + ",4,"));
        EXPECT_EQ(parseCsv(toCsv({trial}), "trials").at(0).scene, name);
    }
    EXPECT_EQ(oneLine("\t=a\r\nb\xE9 "), "=a  bé");
}

TEST(Csv, ReadsWhatASpreadsheetSaves)
{
    const std::string csv = toCsv({solved(7, 0.25, 12.5)});
    const std::string european = replaced(replaced(replaced(csv, ',', ";"), '.', ","), '\n', ";;\r\n");
    EXPECT_EQ(toCsv(parseCsv("\xEF\xBB\xBF" + european + ";;;\r\n", "trials")), csv);
    EXPECT_THAT([&] { parseCsv(replaced(csv, '7', "x"), "trials"); },
                ThrowsMessage<Error>(HasSubstr("trials:2: seed must be a whole number, not 'x'")));
    EXPECT_THAT([&] { parseCsv("mine," + csv, "trials"); }, ThrowsMessage<Error>(HasSubstr("added column 'mine'")));
    EXPECT_THAT([&] { parseCsv("a,b\n", "trials"); },
                ThrowsMessage<Error>(HasSubstr("trials:1: this is not the header")));
}

TEST_F(Files, ARowCutAnywhereIsLeftOut)
{
    Trial last = solved(2, 0.5, 30);
    last.note = "é, \"so\"";
    const std::string whole = toCsv({solved(1, 1, 20)}), row = toCsvRow(last);
    for (std::size_t length = 1; length + 1 < row.size(); ++length)
    {
        Warnings warnings;
        EXPECT_EQ(toCsv(readCsv(fileOf(whole + row.substr(0, length)), warnings)), whole) << length;
        EXPECT_THAT(warnings, ElementsAre(HasSubstr("cut short")));
    }
}

TEST(Results, MeansAndStandardErrorsAreOfTheSolvedTrials)
{
    Suite suite{"test", {{"swap", 4, {}, {}, {}, {}}}, {{"KCBS", "KCBS", {}, {}}}, firstSeeds(5)};
    Trial failed = solved(4, 100, 100), foreign = solved(9, 100, 100);
    failed.status = Trial::Status::Invalid;
    const Results results(suite, {solved(3, 6, 30), solved(1, 1, 10), failed, solved(2, 2, 20), foreign});
    EXPECT_EQ(results.missing(), 1U);
    // sqrt(0.75 * 0.25 / 4), sqrt(7 / 3) and sqrt(100 / 3).
    EXPECT_THAT(results.markdown(),
                testing::ContainsRegex("\\| 4 +\\| 75 ± 22 +\\| 3.00 ± 1.53 \\| 20.0 ± 5.8 +\\| – "));
    EXPECT_THAT(report(results), testing::AllOf(HasSubstr("seed 4: invalid"), HasSubstr("1 of its trials have not"),
                                                HasSubstr("3 solved; least 1.00 s, median 2.00 s, most 6.00 s")));
    EXPECT_THAT(omplLog(results, 0, "swap_4"), HasSubstr("\n0; 0; 0; 4; 100; "));
    std::string statuses = "\nstatus";
    for (int status = 0; status < ompl::base::PlannerStatus::TYPE_COUNT; ++status)
        statuses += '|' + ompl::base::PlannerStatus(ompl::base::PlannerStatus::StatusType(status)).asString();
    EXPECT_THAT(omplLog(results, 0, "swap_4"), HasSubstr(statuses + '\n'));
    EXPECT_DOUBLE_EQ(quantile({1, 2, 4, 8}, 0.75), 5);
}

TEST(Results, OneFailureInAThousandIsNotFullSuccess)
{
    Cell cell{std::vector(1000, solved(1, 1, 1))};
    const Measure success{"", nullptr};
    EXPECT_EQ(success.spell(cell).first, "100");
    cell.trials[0].status = Trial::Status::Timeout;
    EXPECT_EQ(success.spell(cell).first, "99");
}

TEST(OmplLog, ExperimentsGetDistinctNamesThatStayInTheirFolder)
{
    Suite suite;
    for (const char *name : {"../a b", "__/a/b"})
        suite.problems.push_back({name, 2, {}, {}, {}, {}});
    EXPECT_THAT(experimentNames(suite), ElementsAre("___a_b_2", "___a_b_2.2"));
}

TEST_F(Files, ListsInASuiteMultiply)
{
    const Suite suite = readSuite(fileOf(R"(
seeds: [7, 3]
set: {epsilon: 0.5}
scenes:
  - one.yaml
  - {generate: {kind: swap, type: unicycle, rules: {arrive: moving}, seed: 5}, robots: [2, 4], set: {bundle_size: 900}}
planners:
  - LNS
  - {name: KCBS, set: {extend: [kite, random], epsilon: 0}}
  - {name: KCBS, label: Skip, set: {skip: [1, 2], ranking: off}}
)"));
    EXPECT_THAT(suite.seeds, ElementsAre(7, 3));
    ASSERT_EQ(suite.problems.size(), 3U);
    EXPECT_EQ(suite.problems[0].file, path_.parent_path() / "one.yaml");
    const Problem &last = suite.problems[2];
    EXPECT_EQ(std::tuple(last.name, last.robots, last.recipe.seed, last.recipe.rules.arriveAtRest),
              std::tuple("swap unicycle", 4, 5, false));
    std::vector<std::string> labels(suite.variants.size());
    std::transform(suite.variants.begin(), suite.variants.end(), labels.begin(), std::mem_fn(&Variant::label));
    EXPECT_THAT(labels, ElementsAre("LNS", "KCBS extend=kite epsilon=0", "KCBS extend=random epsilon=0", "Skip skip=1",
                                    "Skip skip=2"));
    EXPECT_THAT(settingsOf(last, suite.variants.at(4)),
                ElementsAre("bundle_size=900", "skip=2", "ranking=off", "epsilon=0.5"));
}

TEST_F(Files, ABadSuiteGetsItsLineAndCause)
{
    for (const auto &bad : std::vector<std::pair<std::string, std::string>>{
             {"scenes: a\nplanners: [LNS, LNS]", ":2: two planners are called 'LNS'"},
             {"scenes: a\nplanners: []", ":2: planners is an empty list"},
             {"scenes: {robots: 3}\nplanners: LNS", ":1: a scene needs either 'file' or 'generate'"},
             {"scenes: {file: a, robots: [2, 2]}\nplanners: LNS", ":1: robots lists 2 twice"},
             {"scenes: a\nplanners: LNS\nseeds: 2.5", ":3: seeds must be a whole number"},
             {"scenes: a\nplanners: LNS\ntime: 0", ":3: time must be positive"},
             {"scenes: a\nplanners: LNS\nset: {seed: 3}", ":3: give seeds with"}})
        EXPECT_THAT([&] { readSuite(fileOf(bad.first)); }, ThrowsMessage<Error>(HasSubstr(bad.second)));
}

TEST(Shard, IsOneOfN)
{
    EXPECT_EQ(Shard::parse("2/8").count, 8U);
    for (const char *bad : {"0/2", "3/2", "2", "1/", "-1/2", "1/2/3", "1 2", "1/99999999999"})
        EXPECT_THROW(Shard::parse(bad), Error) << bad;
}

TEST(Isolate, TellsHowAJobEnded)
{
    const auto expect = [](const Ending &ending, Ending::Kind kind, const std::string &words)
    {
        EXPECT_EQ(ending.kind, kind);
        EXPECT_THAT(ending.text, HasSubstr(words));
    };
    const auto hold = []() -> std::string
    {
        const std::string ballast(100 << 20, 'x');
        pause();
        return ballast.substr(getpid());
    };
    expect(isolate([] { return std::string(1 << 20, 'a') + 'z'; }, 600), Ending::Kind::Returned, "az");
    expect(isolate([]() -> std::string { throw Error("no good"); }, 600), Ending::Kind::Threw, "no good");
    expect(isolate([]() -> std::string { std::abort(); }, 600), Ending::Kind::Died, "signal 6");
    expect(isolate([]() -> std::string { _exit(0); }, 600), Ending::Kind::Died, "exited early");
    expect(isolate(hold, 0.01), Ending::Kind::Died, "still running");
    const Ending greedy = isolate(hold, 600, 90);
    expect(greedy, Ending::Kind::OutOfMemory, "more than 90 MB");
    EXPECT_GT(greedy.peakMemory, 85);
}
}  // namespace
}  // namespace kite::bench
