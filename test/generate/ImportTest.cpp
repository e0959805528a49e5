#include "models/Scenes.h"
#include "support/Scratch.h"

#include <kite/scene/Generate.h>
#include <kite/support/Files.h>

#include <set>

namespace kite::test
{
namespace
{
using testing::ElementsAre;
using testing::HasSubstr;

/// A hall, a dead end, and on the right a room with no door.
const std::vector<std::string> ROWS = {"........@..", "........@..", "........@@@",
                                       "...........", "........@@@", "........@@@"};
const std::string SCENARIO =
    "version 1\n0\tmaps/a hall.map\t11\t6\t0\t1\t10\t3\t11.4\n0\tmaps/a hall.map\t11\t6\t2\t5\t3\t0\t5\n";
const std::string CARS = R"(agents:
  - {start: [5, 5, 1.57], name: agent0, goal: [20, 5, 0]}
  - {start: [5, 15, 0], name: agent1, goal: [20, 15, -1]}
map:
  dimensions: [30, 20]
  obstacles: [[-1, -1], [12, 10]]
)";

struct Import : testing::Test
{
    Import()
    {
        std::string map = "type octile\nheight 6\nwidth 11\nmap\n";
        for (const std::string &row : ROWS)
            map += row + '\n';
        replaceFile(folder / "a hall.map", map);
        recipe.robots = 0;
    }

    /// As it reads back from its text.
    Scene from(const std::string &name, const std::string &content = "")
    {
        if (!content.empty())
            replaceFile(folder / name, content);
        recipe.file = folder / name;
        return parseScene(toYaml(generateScene(recipe, &warnings)));
    }

    Scratch folder;
    SceneRecipe recipe;
    Warnings warnings;
};

TEST_F(Import, AScenarioPutsItsRobotsAtTheCentresOfCells)
{
    const Scene scene = from("hall.scen", replaced(SCENARIO, "\n", "\r\n"));
    ASSERT_EQ(scene.robots.size(), 2U);
    EXPECT_EQ(scene.robots[0].start, (Values{0.5, 1.5, 0}));
    EXPECT_EQ(scene.robots[0].goal, (Values{10.5, 3.5}));
    EXPECT_EQ(scene.robots[0].model.radius, 0.35);

    recipe.robots = 1;
    recipe.map.cellSize = 2;
    recipe.types = {"unicycle2_v0"};
    const Scene larger = from("hall.scen");
    EXPECT_EQ(larger.max, Point(22, 12, 0));
    EXPECT_THAT(larger.robots, ElementsAre(testing::Field(&SceneRobot::start, Values{1, 3, 0, 0, 0})));
}

TEST_F(Import, AScenarioIsRefusedWithTheLineAndTheCause)
{
    for (const auto &[old, with, cause] : {std::tuple{"version 1\n", "", "hall.scen:1: a MovingAI scenario begins"},
                                           {"a hall", "other", ":2: cannot find the map"},
                                           {"6\t2\t5", "7\t2\t5", ":3: the row is not for the map"},
                                           {"\t2\t5", "\t2\t6", ":3: the cell 2 6 is outside"},
                                           {"\t2\t5", "\t8\t5", ":3: at its start, robot 1 hits an occupied cell"},
                                           {"\t3\t0\t5", "", ":3: a row needs 9 values"}})
        EXPECT_THAT(errorOf([&, content = replaced(SCENARIO, old, with)] { from("hall.scen", content); }),
                    HasSubstr(cause));
    recipe.robots = 3;
    EXPECT_THAT([&] { from("hall.scen", SCENARIO); }, refuses("3 robots were asked for, but the file has 2"));
}

TEST_F(Import, ClCbsTurnsClockwiseAndCsdoTheOtherWay)
{
    const Scene clCbs = from("cars.yaml", CARS);
    EXPECT_EQ(clCbs.robots[0].start, (Values{5, 5, -1.57}));
    EXPECT_EQ(clCbs.robots[1].goal, (Values{20, 15, 1}));
    EXPECT_EQ(clCbs.robots[1].name, "agent1");
    EXPECT_THAT(clCbs.obstacles, ElementsAre(testing::Field(&Shape::radius, 0.8)));
    const RobotModel &car = clCbs.robots[0].model;
    EXPECT_NEAR(car.wheelbase / std::tan(car.control[1].high), 3, 1e-12);
    EXPECT_EQ(car.shapesAt(Values{0, 0, 0}.data())[0].corners()[2], Point2(2, 1));

    const Scene csdo = from("cars.yaml", replaced(CARS, "[[-1, -1], [12, 10]]", "[[12, 10, 0.5]]"));
    EXPECT_EQ(csdo.robots[0].start[2], 1.57);
    EXPECT_EQ(csdo.obstacles[0].radius, 0.5);
    EXPECT_EQ(warnings, Warnings());

    EXPECT_EQ(from("cars.yaml", replaced(CARS, "[[-1, -1], [12, 10]]", "[]")).robots[0].start[2], 1.57);
    EXPECT_THAT(warnings, ElementsAre(HasSubstr("--headings")));
    recipe.clockwise = true;
    EXPECT_EQ(from("cars.yaml").robots[0].start[2], -1.57);
    EXPECT_THAT([&] { from("cars.yaml", replaced(CARS, "[12, 10]", "[5, 15]")); },
                refuses("cars.yaml:3: at its start, robot agent1 hits obstacle 0"));
    EXPECT_THAT([&] { from("cars.yaml", "robots: []"); }, refuses("neither a ROS map"));
}

/// Whether each robot's cell touches one connected part of the hall that no robot stands in.
bool leavesWaysOpen(const Scene &scene, Values SceneRobot::*place)
{
    using Cell = std::pair<int, int>;
    std::set<Cell> taken, reached;
    for (const SceneRobot &robot : scene.robots)
        taken.emplace((robot.*place)[0], (robot.*place)[1]);
    const auto around = [](Cell at)
    {
        return std::vector<Cell>{
            {at.first + 1, at.second}, {at.first - 1, at.second}, {at.first, at.second + 1}, {at.first, at.second - 1}};
    };
    const auto isOpen = [&](Cell at)
    {
        return at.first >= 0 && at.first < 11 && at.second >= 0 && at.second < 6 && ROWS[at.second][at.first] == '.' &&
               !taken.count(at);
    };
    for (std::vector<Cell> open = around(*taken.begin()); !open.empty();)
    {
        const Cell at = open.back();
        open.pop_back();
        if (!isOpen(at) || !reached.insert(at).second)
            continue;
        open.resize(reached.size() == 1 ? 0 : open.size());
        for (const Cell &next : around(at))
            open.push_back(next);
    }
    return reached.size() + taken.size() == 51 && std::all_of(taken.begin(), taken.end(),
                                                              [&](const Cell &at)
                                                              {
                                                                  const std::vector<Cell> near = around(at);
                                                                  return std::any_of(near.begin(), near.end(), isOpen);
                                                              });
}

TEST_F(Import, RobotsOnAMapShareItsLargestPartAndShutNobodyIn)
{
    recipe.robots = 14;
    for (recipe.seed = 0; recipe.seed < cases(20); ++recipe.seed)
    {
        const Scene scene = from("a hall.map");
        EXPECT_TRUE(leavesWaysOpen(scene, &SceneRobot::start)) << "seed " << recipe.seed;
        EXPECT_TRUE(leavesWaysOpen(scene, &SceneRobot::goal)) << "seed " << recipe.seed;
        EXPECT_EQ(toYaml(from("a hall.map")), toYaml(scene));
    }
    EXPECT_EQ(warnings, Warnings());

    recipe.robots = 51;
    EXPECT_FALSE(leavesWaysOpen(from("a hall.map"), &SceneRobot::start));
    EXPECT_THAT(warnings, ElementsAre(HasSubstr("may stand in the way")));
    recipe.robots = 52;
    EXPECT_THAT([&] { from("a hall.map"); }, refuses("room for about 51 robots"));
}
}  // namespace
}  // namespace kite::test
