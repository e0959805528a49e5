#include "models/Scenes.h"

#include "files/Text.h"

#include <kite/scene/PlanFile.h>
#include <kite/support/Files.h>

namespace kite::test
{
namespace
{
using testing::HasSubstr;
using testing::StartsWith;

class StoredPlan : public testing::Test
{
protected:
    Plan read(const std::string &content) const { return parsePlan(content, "p.yaml").toPlan(team_); }

    std::string verdictOn(const std::string &content, double tolerance = 1e-6) const
    {
        const std::optional<Fault> fault = checkPlan(scene_, read(content), tolerance);
        return fault ? fault->describe() : "valid";
    }

    std::string with(const std::string &old, const std::string &change) const { return replaced(clean_, old, change); }

    Scene scene_ = readScene(KITE_SOURCE_DIR "/test/files/format1/scene.yaml");
    const Team team_ = makeTeam(scene_);
    const std::string clean_ = readFile(KITE_SOURCE_DIR "/test/files/format1/plan.yaml", 1 << 20);
};

TEST_F(StoredPlan, FormatOneStillReadsTheSame)
{
    const PlanStats stats = parsePlan(clean_).stats;
    EXPECT_EQ(stats.planner, "example");
    EXPECT_EQ(stats.seed, 7U);
    EXPECT_EQ(stats.planningTime, 0.25);
    EXPECT_NEAR(read(clean_).cost(), 0.7, 1e-12);
    EXPECT_EQ(verdictOn(clean_), "valid");
}

TEST_F(StoredPlan, ReadsTheSameHoweverItWasSaved)
{
    const std::string expected = formatPlan(read(clean_), {});
    std::vector<std::string> forms = savedAgain(clean_);
    forms.insert(forms.end(),
                 {with("states", "States"), with("actions:", "'actions' :"), with("      - ", "    - "),
                  with("]\n", "]  # states: [[1]]\n"), with("[1, 0.5]", "[+1, '5e-1']"), with("[1, 0.5]", "[1, 0.5,]"),
                  with("      - [-1, 0]\n      - [-1, 0]", "      - &brake [-1, 0]\n      - *brake"),
                  with("[1, 0.5]", "- 1\n        - 0.5"), with("[1, 0.5]", "\n        - 1.\n        - .5"),
                  with("      - [-1, 0]\n  -", "    # actions:\n      - [-1, 0]\n  -"),
                  with("result:", "feasible: 1\nstatus: solved\nresult:"),
                  formatPlan(read(clean_), {}, PlanFormat::Json),
                  replaced(replaced(formatPlan(read(clean_), {}, PlanFormat::Json), " ", ""), "\n", ""),
                  replaced(formatPlan(read(clean_), {}, PlanFormat::Json), ",", ",\n\t")});
    for (const std::string &form : forms)
        EXPECT_EQ(formatPlan(read(form), {}), expected) << form;
    EXPECT_EQ(verdictOn(with("[1, 3, 0]", "[1, 3, 6.283185307179586]")), "valid");
}

TEST_F(StoredPlan, NamesTheLineAndTheCauseOfBadInput)
{
    const auto refusalOf = [&](const std::string &content) { return errorOf([&] { read(content); }); };
    EXPECT_THAT(refusalOf(with("[0.5, 0]", "[0.5, .nan]")), StartsWith("p.yaml:24: each value in a row"));
    EXPECT_THAT(refusalOf(with("[0.5, 0]", "[0.5]")), StartsWith("p.yaml:24: a row of the actions of robot 1 has 1"));
    EXPECT_THAT(refusalOf(with("      - [0.5, 0]\n", "")), StartsWith("p.yaml:21: robot 1 has 4 states and 2 actions"));
    EXPECT_THAT(refusalOf(with("- [0.5, ", "- [")), StartsWith("p.yaml:21: each of the actions of robot 1 needs 2"));
    EXPECT_THAT(refusalOf(with("actions", "action")), HasSubstr("did you mean 'actions'?"));
    EXPECT_THAT(refusalOf(with("format: 1", "format: 2")), StartsWith("p.yaml:1: the plan is of format 2"));
    EXPECT_THAT(refusalOf(clean_.substr(0, clean_.rfind("  - states"))), HasSubstr("--robots 1"));
    EXPECT_THAT(refusalOf(clean_.substr(0, clean_.size() - 3)), HasSubstr("not valid YAML"));
    EXPECT_THAT(refusalOf("result: [{states: [[1, 1]], actions: []}]"), HasSubstr("at least one row"));
    EXPECT_THAT(refusalOf(""), HasSubstr("needs 'result'"));
}

TEST_F(StoredPlan, ACheckNamesTheRobotTheTimeAndTheFault)
{
    EXPECT_THAT(verdictOn(with("[0.5, 0]", "[0.4, 0]")), StartsWith("robot 1 at 0.3 s: breaks its dynamics"));
    scene_.obstacles.push_back(Shape::ball({1.47, 3, 0}, 0.1));
    EXPECT_EQ(verdictOn(clean_), "robot 1 at 0.2 s: comes within 0.05 m of obstacle 2");
    scene_.obstacles.pop_back();
    scene_.robots[0].goalRadius = 0.2;
    EXPECT_THAT(verdictOn(clean_), StartsWith("robot 0 at 0.4 s: ends outside its goal"));
}

TEST_F(StoredPlan, AToleranceAdmitsFewDigits)
{
    PlanFile file = parsePlan(clean_);
    for (PlanFile::Path &path : file.paths)
        for (double &value : path.states.values)
            value = std::round(value * 1e4) / 1e4;
    const std::string rounded = formatPlan(std::move(file).toPlan(team_), {});
    EXPECT_THAT(verdictOn(rounded), HasSubstr("breaks its dynamics"));
    EXPECT_EQ(verdictOn(rounded, 1e-3), "valid");
}

/// An anchor before a table sends it through the full parser, which the quick reader of tables must agree with.
TEST_F(StoredPlan, TheQuickReaderOfTablesAgreesWithTheParser)
{
    const std::string letters = " \n\n-:,[]#e.01";
    const std::string forms[] = {clean_, formatPlan(read(clean_), {}, PlanFormat::Json),
                                 replaced(replaced(with("- [", "- - "), "]\n", "\n"), ", ", "\n        - ")
                                     .substr(replaced(clean_, ", ", "\n        - ").find("result"))};
    const auto outcomeOf = [&](const std::string &content)
    {
        std::string numbers = "refused";
        errorOf([&] { numbers = formatPlan(read(content), {}); });
        return numbers;
    };
    unsigned readable = 0;
    for (unsigned seed = 0; seed < cases(600); ++seed)
    {
        Random random(seed);
        std::string quick = forms[seed % 3], slow;
        quick.replace(random.below(quick.size()), random.below(2), random.below(2),
                      letters[random.below(letters.size())]);
        for (std::size_t at = 0; at < quick.size(); ++at)
        {
            slow += quick[at];
            if (at > 1 && quick[at] == ':' && (quick[at - 1] == 's' || quick[at - 1] == '"') &&
                std::isspace(quick[at + 1]))
                slow += " &slow";
        }
        ASSERT_EQ(outcomeOf(quick), outcomeOf(slow)) << "seed " << seed << '\n' << quick;
        readable += outcomeOf(quick) != "refused";
    }
    EXPECT_GT(readable, 100U);
}

TEST_F(StoredPlan, TablesMayPassTheLimitOnValues)
{
    constexpr std::size_t STEPS = 310'000;
    const Plan plan{{std::make_shared<Track>(team_.member(0), Values(5 * (STEPS + 1)), Values(2 * STEPS))}};
    for (const PlanFormat format : {PlanFormat::Yaml, PlanFormat::Json})
        EXPECT_EQ(parsePlan(formatPlan(plan, {}, format)).paths.at(0).actions.values.size(), 2 * STEPS);
}

TEST_F(StoredPlan, WritesItsStatsInBothFormats)
{
    const Plan plan = read(clean_);
    EXPECT_THAT(formatPlan(plan, {"kite::KCBS", 3, 2e-5}),
                StartsWith("format: 1\ncost: 0.7\n"
                           "stats: {planner: kite::KCBS, seed: 3, planning_time: 2.0e-05, makespan: 0.4}\nresult:\n"));
    for (const char *ending : {".yaml", ".JSON"})
    {
        const std::filesystem::path path = text(testing::TempDir(), "kite-plan-", ::getpid(), ending);
        writePlan(path, plan, {"odd, \"name\": \\", ~std::uint64_t{0}, 1.5});
        EXPECT_EQ(readFile(path, 1 << 20).front(), ending[1] == 'J' ? '{' : 'f');
        const PlanStats stats = readPlan(path).stats;
        EXPECT_EQ(stats.planner, "odd, \"name\": \\");
        EXPECT_EQ(stats.seed, ~std::uint64_t{0});
        std::filesystem::remove(path);
    }
}

TEST(Numbers, ReadBackExactlyAndAreFloatsToYamlOnePointOne)
{
    std::string row;
    const Values values = {1e-5, -1e20, 1.5e-7, 3, 0.1};
    appendRow(row, values.data(), values.size());
    EXPECT_EQ(row, "[1.0e-05, -1.0e+20, 1.5e-07, 3, 0.1]");
    Random random(1);
    for (unsigned trial = 0; trial < 10'000; ++trial)
    {
        const double value = std::ldexp(random.uniform(-1, 1), static_cast<int>(random.below(2000)) - 1000);
        std::string spelling;
        appendNumber(spelling, value);
        ASSERT_EQ(parseNumber(spelling), value) << spelling;
    }
    EXPECT_EQ(parseNumber("1e-999"), 0.0);
    for (const char *spelling : {"", "+", "+-1", "1,5", "1 2", "0x10", "1e"})
        EXPECT_EQ(parseNumber(spelling), std::nullopt) << spelling;
}

TEST(Text, BecomesUtf8)
{
    EXPECT_EQ(decodeText("caf\xE9", "t"), "caf\xC3\xA9");
    EXPECT_EQ(decodeText("caf\xC3\xA9", "t"), "caf\xC3\xA9");
    EXPECT_EQ(decodeText("\xFF\xFE\xAC\x20\x3D\xD8\x97\xDE", "t"), "\xE2\x82\xAC\xF0\x9F\x9A\x97");
}
}  // namespace
}  // namespace kite::test
