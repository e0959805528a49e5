#include "models/Scenes.h"
#include "support/Scratch.h"

#include <kite/scene/PlanFile.h>
#include <kite/support/Files.h>

namespace kite::test
{
namespace
{
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

const std::string SCENE = R"(name: site
environment:
  map: floor.yaml
  obstacles:
    - {type: box, center: [4, 5], size: [3, 0.2], angle: 0.4}
    - {type: polygon, points: [[5, 0], [7, 0], [7, 2], [6, 0.4]]}
robots:
  - name: tug 1
    type: kinematic_car
    footprint: [[-0.1, -0.2], [0.45, -0.2], [0.6, 0], [0.45, 0.2], [-0.1, 0.2]]
    start: [1, 3, 0]
    goal: [1.1, 3]
  - {name: "7", type: single_integrator_0, start: [3, 3], goal: [3.05, 3], goal_radius: 0.01}
)";

/// Cells of 2 m, from [0, 0] to [8, 6]. The top left one is unknown, and the one at the bottom left occupied.
struct Building : testing::Test
{
    Building()
    {
        replaceFile(folder / "floor.pgm", "P2 4 3 255  205 254 254 254  254 254 254 254  0 254 254 254");
        replaceFile(folder / "floor.yaml", "{image: floor.pgm, resolution: 2, origin: [0, 0, 0], negate: 0, "
                                           "occupied_thresh: 0.65, free_thresh: 0.196}");
        replaceFile(folder / "grid.map", "type octile\nheight 3\nwidth 4\nmap\n@...\n....\n....\n");
    }

    Scene read(const std::string &content) { return parseScene(content, folder / "site.yaml", 0, &warnings); }

    static Plan oneStepEach(const Team &team)
    {
        return {{std::make_shared<Track>(team.member(0), Values{1, 3, 0, 1.1, 3, 0}, Values{1, 0}),
                 std::make_shared<Track>(team.member(1), Values{3, 3, 3.05, 3}, Values{0.5, 0})}};
    }

    Scratch folder;
    Warnings warnings;
};

TEST_F(Building, ReadsMapsOutlinesAndNamesAndWritesThemBack)
{
    const Scene scene = read(SCENE);
    EXPECT_EQ(scene.max, Point(8, 6, 0));
    EXPECT_EQ(scene.obstacles[0].sin, std::sin(0.4));
    EXPECT_EQ(scene.obstacles[1].corners()[3], Point2(6, 0.4));
    EXPECT_EQ(scene.robots[0].model.footprint[2], Point2(0.6, 0));
    EXPECT_EQ(makeTeam(scene).label(0), "robot tug 1");

    const std::string written = toYaml(scene);
    EXPECT_THAT(written, AllOf(HasSubstr("angle: 0.4}"), HasSubstr("[6, 0.4]]"), HasSubstr("[0.45, -0.2]")));
    EXPECT_EQ(toYaml(parseScene(written)), written);
    EXPECT_EQ(toYaml(read(replaced(replaced(SCENE, "footprint: ", "footprint: '"), "0.2]]\n", "0.2]]'\n"))), written);

    const Scene grid = parseScene(
        toYaml(read(replaced(SCENE, "floor.yaml", "grid.map\n  cell_size: 2\n  max: [7, 5]\n  unknown: free"))));
    EXPECT_EQ(grid.map->max(), Point(8, 6, 0));
    EXPECT_EQ(grid.max, Point(7, 5, 0));
    EXPECT_TRUE(grid.map->unknownIsFree());
    EXPECT_EQ(warnings, Warnings());
}

TEST_F(Building, AFootprintWinsOverASizeAndARadius)
{
    const RobotModel model =
        read(replaced(SCENE, "    start: [1,", "    size: [9, 9]\n    start: [1,")).robots[0].model;
    EXPECT_NEAR(gap(model.shapesAt(Values{0, 0, PI / 2}.data())[0], Shape::ball({0, 1, 0}, 0)), 0.4, 1e-12);
}

TEST_F(Building, RefusesBadInputWithTheLineAndTheCause)
{
    for (const auto &[old, with, cause] :
         {std::tuple{"floor.yaml", "gone.yaml", "gone.yaml: cannot read it"},
          {"[0.6, 0]", "[-0.6, 0]", ":10: the footprint of robot tug 1: the polygon crosses itself"},
          {"[6, 0.4]", "[6, -1]", ":6: obstacle 1: the polygon crosses itself"},
          {"[6, 0.4]", "[6]", ":6: a corner of obstacle 1 needs 2 numbers"},
          {"polygon,", "polygon, angle: 1,", ":6: obstacle 1 is a polygon, which takes no 'angle'"},
          {"[1, 3, 0]", "[1, 5, 0]",
           ":11: at its start, robot tug 1 hits an unknown cell of the map at [1, 5]; the unknown cells of floor.yaml"},
          {"[1, 3, 0]", "[1, 2.3, -1.5]", ":11: at its start, robot tug 1 hits an occupied cell"},
          {"[3.05, 3]", "[1, 1]", ":13: the goal of robot 7 is wholly blocked"},
          {"[3.05, 3]", "[6.7, 0.5]", ":13: the goal of robot 7 is wholly blocked"},
          {"[3.05, 3]", "[5.2, 5.5]", ":13: the goal of robot 7 is wholly blocked"},
          {"[3, 3]", "[1.5, 3]", "robot 7 overlaps robot tug 1"},
          {"  obstacles:", "  min: [0, 0, 0]\n  obstacles:", "2 numbers beside a map"},
          {"  obstacles:", "  unknown: maybe\n  obstacles:", "'unknown' cannot be 'maybe'"}})
        EXPECT_THAT(errorOf([&, content = replaced(SCENE, old, with)] { read(content); }),
                    AllOf(HasSubstr("site.yaml:"), HasSubstr(cause)));
    EXPECT_THAT([&] { readScene(folder / "floor.yaml"); }, refuses("this is a map and not a scene"));

    EXPECT_NO_THROW(read(replaced(SCENE, "[3.05, 3]", "[6, 1]"))) << "within the polygon's box, but free";
    EXPECT_NO_THROW(
        read(replaced(replaced(SCENE, "[1, 3, 0]", "[1, 5, 0]"), "  obstacles:", "  unknown: free\n  obstacles:")));
}

TEST_F(Building, ANameThatTellsNothingIsDroppedWithAWarning)
{
    EXPECT_EQ(read(replaced(SCENE, "\"7\"", "tug 1")).label(1), "robot 1");
    EXPECT_EQ(read(replaced(SCENE, "\"7\"", "\"a\\nb\"")).label(1), "robot 1");
    EXPECT_THAT(warnings, ElementsAre(HasSubstr("named 'tug 1' too"), HasSubstr("must be one line")));
}

TEST_F(Building, AGoalRadiusServesTheRobotsThatStateNone)
{
    const Scene scene = parseScene(SCENE, folder / "site.yaml", 0, nullptr, 0.03);
    EXPECT_EQ(scene.robots[0].goalRadius, 0.03);
    EXPECT_EQ(scene.robots[1].goalRadius, 0.01);
    EXPECT_THAT([] { parseScene(SCENE, "s", 0, nullptr, 0.0); }, refuses("must be above 0"));
}

TEST_F(Building, PlansAndFaultsBearTheNames)
{
    Scene scene = read(SCENE);
    const Team team = makeTeam(scene);
    for (const PlanFormat format : {PlanFormat::Yaml, PlanFormat::Json})
    {
        PlanFile file = parsePlan(formatPlan(oneStepEach(team), {}, format), "plan", &warnings);
        EXPECT_EQ(file.paths.at(0).name, "tug 1");
        EXPECT_FALSE(checkPlan(scene, PlanFile(file).toPlan(team)));
        std::swap(file.paths[0], file.paths[1]);
        EXPECT_THAT([&] { std::move(file).toPlan(team); }, refuses("path 0 is that of robot 7"));
    }
    EXPECT_EQ(warnings, Warnings());
    scene.obstacles.clear();
    scene.map = nullptr;
    scene.rules.clearance = 1.27;
    EXPECT_EQ(checkPlan(scene, oneStepEach(team)).value_or(Fault{}).describe(),
              "robot 7 at 0.1 s: comes too close to robot tug 1");
}

TEST(PlanFile, ReadsDynobenchsSolutionForOneRobot)
{
    Warnings warnings;
    const PlanFile file = parsePlan(
        "time_stamp: 5\ncost: 0.1\nfeasible: 1\nstart: [0,0]\ngoal: [1,0]\nnum_states: 2\nstates:\n  - [0,0]\n"
        "  - [0.05,0]\nnum_actions: 1\nactions:\n  - [0.5,0]\ninfo: \"x=1\"\n",
        "plan", &warnings);
    ASSERT_EQ(file.paths.size(), 1U);
    EXPECT_EQ(file.paths[0].states.values, (Values{0, 0, 0.05, 0}));
    EXPECT_EQ(warnings, Warnings());
}
}  // namespace
}  // namespace kite::test
