#include "models/Scenes.h"

namespace kite::test
{
namespace
{
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

const char *const CLEAN = R"(rules: {arrive: at_rest, clearance: 0.001}
environment:
  min: [0, 0]
  max: [10, 10]
  obstacles:
    - {type: box, center: [5, 5], size: [2, 2]}
    - {type: sphere, center: [8, 2], size: [0.5]}
robots:
  - type: second_order_car
    start: [1, 1, 0, 0, 0]
    goal: [9, 9]
    goal_radius: 0.5
    limits: {v: [-0.2, 1], a: 1}
  - type: unicycle
    start: [1, 9, 1.5]
    goal: [3, 3, 0]
)";

std::string with(const std::string &old, const std::string &change)
{
    return replaced(CLEAN, old, change);
}

std::string refusalOf(const std::string &content)
{
    return errorOf([&] { parseScene(content, "s.yaml"); });
}

std::string repeated(const std::string &piece, std::size_t count)
{
    std::string out;
    while (count-- > 0)
        out += piece;
    return out;
}

TEST(SceneFile, FormatOneStillReadsTheSame)
{
    const Scene scene = readScene(KITE_SOURCE_DIR "/test/files/format1/scene.yaml");
    EXPECT_TRUE(scene.rules.arriveAtRest && scene.rules.continuous && scene.rules.bodyInBounds);
    EXPECT_EQ(scene.rules.clearance, 0.05);
    EXPECT_EQ(scene.max, Point(6, 4, 0));
    ASSERT_EQ(scene.obstacles.size(), 2U);
    EXPECT_EQ(scene.obstacles[0].half, Point(1, 0.25, 0));
    EXPECT_EQ(scene.obstacles[1].radius, 0.4);
    ASSERT_EQ(scene.robots.size(), 2U);
    const RobotModel &car = scene.robots[0].model;
    EXPECT_EQ(car.size, Point(0.6, 0.3, 0));
    EXPECT_EQ(car.wheelbase, 0.5);
    EXPECT_EQ(car.state[3].low, -0.2);
    EXPECT_EQ(car.control[0].low, -1);
    EXPECT_EQ(scene.robots[0].goalRadius, 0.3);
    EXPECT_EQ(scene.robots[1].model.radius, 0.25);
    EXPECT_THAT(scene.robots[1].goal, ElementsAre(1.3, 3, 0.1));
    EXPECT_EQ(scene.robots[1].goalRadius, 0.2);

    const Scene again = parseScene(toYaml(scene));
    EXPECT_TRUE(again.robots[0].model.isLike(car) && again.robots[1].model.isLike(scene.robots[1].model));
    EXPECT_EQ(toYaml(again), toYaml(scene));
}

TEST(SceneFile, ReadsTheSameHoweverItWasSaved)
{
    const char *const json =
        "{\n\t\"rules\":{\"clearance\":1e-3},\n\t\"environment\":{\"min\":[0,0],\"max\":[10,10],\"obstacles\":["
        R"({"type":"box","center":[5,5],"size":[2,2]},{"type":"sphere","center":[8,2],"size":[0.5]}]},"robots":[)"
        R"({"type":"second_order_car","start":[1,1,0,0,0],"goal":[9,9],"goal_radius":0.5,"radius":null,)"
        R"("limits":{"v":[-0.2,1],"a":1}},{"type":"unicycle","start":[1,9,1.5],"goal":[3,3,0]}]})";
    std::vector<std::string> forms = savedAgain(CLEAN);
    forms.insert(forms.end(),
                 {with("second_order_car", "' Second Order Car '"), with("goal_radius", "Goal Radius"),
                  with("robots", "ROBOTS"), with("at_rest", "At-Rest"), with("{v:", "{V:"), with("0.001", "1e-3"),
                  with("0.001", "'+1.0E-03'"), with("-0.2", "\xE2\x88\x92.2"), with("[0.5]", "0.5"),
                  "robot: &r {type: unicycle}\nlimits: &l {a: 1}\n" +
                      replaced(with("type: unicycle", "<<: *r"), "a: 1", "<<: *l"),
                  with("a: 1", "a: [-1, 1]"),
                  with("  - type: unicycle", "  - <<: [{type: unicycle, goal: [7, 7]}, {type: car1_v0}]"),
                  replaced(with("[2, 2]", "[&two 2, *two]"), "[8, 2]", "[8, *two]"), json});
    const std::string expected = toYaml(parseScene(CLEAN));
    for (const std::string &form : forms)
    {
        Warnings warnings;
        EXPECT_EQ(toYaml(parseScene(form, "s.yaml", 0, &warnings)), expected) << form;
        EXPECT_THAT(warnings, ElementsAre());
    }
}

TEST(SceneFile, TakesWhatIsOptional)
{
    const std::string robots = "}\nrobots: [{type: unicycle, start: [1, 1, 7], goal: [2, 2, -7]}]";
    for (const char *obstacles : {"", ", obstacles: []", ", obstacles: ", ", obstacles: null"})
    {
        const Scene scene = parseScene(text("environment: {min: [0, 0], max: [3, 3]", obstacles, robots));
        EXPECT_TRUE(scene.obstacles.empty());
        EXPECT_NEAR(scene.robots[0].start[2], 7 - 2 * PI, 1e-12);
        EXPECT_NEAR(scene.robots[0].goal[2], 2 * PI - 7, 1e-12);
    }
    EXPECT_FALSE(parseScene(with("{arrive: at_rest, clearance: 0.001}", "paper")).rules.continuous);
}

TEST(SceneFile, WarnsOnceOfEachUnknownKey)
{
    Warnings warnings;
    parseScene("title: yard\n" + with("    start:", "    colour: red\n    start:"), "s.yaml", 0, &warnings);
    EXPECT_THAT(warnings, ElementsAre("s.yaml:1: ignoring the unknown key 'title'",
                                      "s.yaml:11: ignoring the unknown key 'colour'"));
}

TEST(SceneFile, KeepsTheFirstRobotsAndJudgesOnlyThose)
{
    EXPECT_EQ(parseScene(with("[1, 9, 1.5]", "[5, 5, 0]"), "s.yaml", 1).robots.size(), 1U);
    EXPECT_THAT(errorOf([] { parseScene(CLEAN, "s.yaml", 3); }), HasSubstr("3 robots were asked for"));
}

TEST(SceneFile, NamesTheLineAndTheCauseOfBadInput)
{
    struct Case
    {
        const char *old, *change;
        unsigned line;
        const char *cause;
    };
    const Case cases[] = {
        {"goal_radius", "goal_raduis", 12, "did you mean 'goal_radius'?"},
        {"at_rest", "resting", 1, "The choices are at_rest, moving"},
        {"type: unicycle", "type: tank", 14, "The known types are unicycle, second_order_car"},
        {"type: unicycle", "type: double_integrator_3d", 14, "moves in 3 dimensions"},
        {"type: box", "type: cone", 6, "The choices are box, sphere"},
        {"[1, 9, 1.5]", "[1, 9]", 15, "needs 3 numbers (x y theta), but has 2"},
        {"[9, 9]", "[9, 9, 0]", 11, "or a position of 2"},
        {"[2, 2]", "[2, 2, 2]", 6, "needs 2 numbers"},
        {"[0, 0]", "[0]", 3, "needs 2 or 3 numbers"},
        {"1.5]", ".nan]", 15, "finite number"},
        {"1.5]", "-.inf]", 15, "finite number"},
        {"1.5]", "1e999]", 15, "finite number"},
        {"1.5]", "1.5m]", 15, "'1.5m'"},
        {"[2, 2]", "[2, -2]", 6, "must not be negative"},
        {"0.001", "-1", 1, "must not be negative"},
        {"0.001", "0,001", 1, "write decimals with a point"},
        {"clearance: ", "clearance:", 1, "needs a space after its colon"},
        {"goal_radius: 0.5", "goal_radius: 0", 12, "must be above 0"},
        {"goal_radius: 0.5", "wheelbase: 0", 12, "within the limits"},
        {"goal_radius: 0.5", "Goal: [8, 8]", 12, "'goal' twice"},
        {"a: 1", "speed: 1", 13, "The choices are x, y, theta, v, phi, a, phi_rate"},
        {"a: 1", "phi: 60", 13, "radians"},
        {"[-0.2, 1]", "[1, -0.2]", 13, "[low, high]"},
        {"[10, 10]", "[10, 0]", 4, "greater than 'min'"},
        {"[10, 10]", "[10, 1e6]", 4, "more than the limit"},
        {"  obstacles:", "obstacles:", 5, "belongs under 'environment'"},
        {"    goal: [3, 3, 0]\n", "", 14, "robot 1 needs 'goal'"},
        {"  - type: unicycle", "    name: \"open\n  - type: unicycle", 17, "not valid YAML"},
        {"  - type: unicycle", "---\n  - type: unicycle", 15, "a second document"},
        {"rules", "```yaml\nrules", 1, "Remove the lines of ```"},
        {"rules", "// mine\nrules", 2, "A comment begins with #"},
        {"  max", "\tmax", 4, "tabs"},
        {"[9, 9]", "&loop [9, *loop]", 11, "inside its own anchor"},
        {"[1, 9, 1.5]", "[6.2, 5, 0]", 15, "hits obstacle 0"},
        {"[1, 9, 1.5]", "[1.5, 1, 0]", 15, "overlaps robot 0"},
        {"[1, 9, 1.5]", "[-1, 9, 0]", 15, "outside the workspace"},
        {"[1, 1, 0, 0, 0]", "[1, 1, 0, 2, 0]", 10, "v = 2, outside its limits"},
        {"[9, 9]", "[10.6, 9]", 11, "outside the workspace"},
        {"[9, 9]", "[5.2, 5]", 11, "wholly blocked"},
        {"[9, 9]", "[9, 9, 0, 4, 0]", 11, "beyond its limits"},
        {"[9, 9]\n    goal_radius: 0.5", "[9, 9, 0, 1, 0]", 11, "needs the rule 'arrive: moving'"},
        {"[9, 9]\n    goal_radius: 0.5", "[3.1, 3]", 15, "goals of robots 0 and 1"},
    };
    for (const auto &[old, change, line, cause] : cases)
    {
        const std::string message = refusalOf(with(old, change));
        EXPECT_THAT(message, HasSubstr(cause)) << change;
        EXPECT_THAT(message, StartsWith(text("s.yaml:", line, ": "))) << change;
    }
}

TEST(SceneFile, AcceptsAGoalThatLeavesAnyRoom)
{
    // Centred outside, centred in an obstacle, shared with another robot, and moving but within the radius of rest.
    for (const char *goal : {"[10.4, 9]", "[5.8, 5]", "[3, 3]", "[9, 9, 0, 1, 0]"})
        EXPECT_EQ(refusalOf(with("[9, 9]", goal)), "no error") << goal;
}

TEST(SceneFile, SeesAGoalThatSeveralObstaclesBlockTogether)
{
    const auto withGap = [](double gap)
    {
        return refusalOf(
            with("robots:", text("    - {type: box, center: [8, 9], size: [", 2 - gap, ", 2]}\n",
                                 "    - {type: box, center: [10, 9], size: [", 2 - gap, ", 2]}\nrobots:")));
    };
    EXPECT_THAT(withGap(0.38), HasSubstr("wholly blocked"));
    EXPECT_EQ(withGap(0.42), "no error");
}

TEST(SceneFile, RefusesWhatIsNoScene)
{
    for (const std::string content : {"", "\n\n", "# nothing", "hello", "[1, 2]", ",", "{", "robots: []", "\xFF\xFE"})
        EXPECT_THAT(refusalOf(content), StartsWith("s.yaml:")) << content;
    EXPECT_THAT(refusalOf("\x89PNG\r\n\x1A\n\x02"), HasSubstr("not text"));
    EXPECT_THAT(refusalOf(widened(CLEAN, 2, false, true) + "x"), HasSubstr("cut off"));
    EXPECT_THAT(errorOf([] { readScene(KITE_SOURCE_DIR "/no such file"); }), HasSubstr("cannot read"));
}

TEST(SceneFile, RefusesWhatIsPastALimit)
{
    EXPECT_THAT(refusalOf(repeated("[", 100'000)), HasSubstr("deeper than the limit"));
    EXPECT_THAT(refusalOf(repeated("- ", 100) + "x"), HasSubstr("deeper than the limit"));
    EXPECT_THAT(refusalOf("[" + repeated("1,", 200'000) + "1]"), HasSubstr("more items than the limit"));
    EXPECT_THAT(refusalOf(repeated("- [1, 1, 1]\n", 700'000)), HasSubstr("more values than the limit"));
    std::string laughs = "a0: &a0 [1, 1]\n", chain = laughs;
    for (unsigned level = 1; level < 100; ++level)
    {
        laughs += text('a', level, ": &a", level, " [*a", level - 1, ", *a", level - 1, "]\n");
        chain += text('a', level, ": &a", level, " {<<: *a", level - 1, "}\n");
    }
    EXPECT_THAT(refusalOf(laughs), HasSubstr("aliases expand"));
    EXPECT_THAT(refusalOf(chain), HasSubstr("deeper than the limit"));
    EXPECT_THAT(refusalOf(CLEAN + repeated("  -\n", 20'000)), HasSubstr("20002 robots, more than the limit"));
    EXPECT_THAT(refusalOf(with("robots:", repeated("    -\n", 100'000) + "robots:")),
                HasSubstr("100002 obstacles, more than the limit"));
}

TEST(SceneFile, ADamagedFileGivesASceneOrAnError)
{
    const std::string letters = " \n\t-:,[]{}&*#!|>'\"?%<e.019\xC3";
    for (unsigned seed = 0; seed < cases(1000); ++seed)
    {
        Random random(seed);
        std::string content = CLEAN;
        for (unsigned edit = random.between(1, 3); edit > 0; --edit)
            content.replace(random.below(content.size()), random.below(3), random.below(2),
                            letters[random.below(letters.size())]);
        const std::string message = errorOf([&] { makeTeam(parseScene(content, "s.yaml")); });
        ASSERT_THAT(message, testing::AnyOf("no error", StartsWith("s.yaml:"))) << "seed " << seed;
    }
}
}  // namespace
}  // namespace kite::test
