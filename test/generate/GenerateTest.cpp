#include "models/Scenes.h"

#include <kite/scene/Generate.h>

#include <numeric>

namespace kite::test
{
namespace
{
using testing::HasSubstr;

/// Whether a disc gets from each robot's place to one common region, with all the others parked at theirs.
bool isEveryoneFree(const Scene &scene, std::vector<double> SceneRobot::*place, double radius)
{
    constexpr double CELL = 0.05;
    constexpr int FREE = -1, BLOCKED = -2;
    const int columns = static_cast<int>(scene.max.x() / CELL), rows = static_cast<int>(scene.max.y() / CELL);
    // A cell that only one robot blocks holds that robot's number.
    std::vector<int> cells(columns * rows, FREE);
    const auto mark = [&](const Shape &shape, int owner)
    {
        const Point extent = shape.half.array() + shape.radius + radius;
        const Eigen::Array3i low = ((shape.centre - extent) / CELL).cast<int>();
        const Eigen::Array3i high = ((shape.centre + extent) / CELL).cast<int>();
        for (int y = std::max(low.y(), 0); y <= std::min(high.y(), rows - 1); ++y)
            for (int x = std::max(low.x(), 0); x <= std::min(high.x(), columns - 1); ++x)
                if (gap(Shape::ball(CELL * Point(x, y, 0), radius), shape) < 0)
                    cells[y * columns + x] = cells[y * columns + x] == FREE ? owner : BLOCKED;
    };
    for (const Shape &obstacle : scene.obstacles)
        mark(obstacle, BLOCKED);
    std::vector<int> homes;
    for (const SceneRobot &robot : scene.robots)
    {
        const Point centre((robot.*place)[0], (robot.*place)[1], 0);
        mark(Shape::ball(centre, radius), static_cast<int>(homes.size()));
        homes.push_back(static_cast<int>(std::lround(centre.y() / CELL) * columns + std::lround(centre.x() / CELL)));
    }
    const auto flood = [&](int from, int owner)
    {
        std::vector<char> seen(cells.size());
        for (std::vector<int> open = {from}; !open.empty();)
        {
            const int cell = open.back(), x = cell % columns, y = cell / columns;
            open.pop_back();
            const bool isInside = std::min({x, y, columns - x, rows - y}) * CELL >= radius;
            if (seen[cell] || !isInside || (cells[cell] != FREE && cells[cell] != owner))
                continue;
            seen[cell] = 1;
            open.insert(open.end(), {cell - 1, cell + 1, cell - columns, cell + columns});
        }
        return seen;
    };
    const std::vector<char> first = flood(homes[0], 0);
    for (int robot = 1; robot < static_cast<int>(homes.size()); ++robot)
    {
        const std::vector<char> own = flood(homes[robot], robot);
        if (std::inner_product(own.begin(), own.end(), first.begin(), 0) <
            std::count(cells.begin(), cells.end(), FREE) / 2)
            return false;
    }
    return true;
}

class EachKind : public testing::TestWithParam<std::string>
{
protected:
    static bool isInSpace() { return GetParam().find("3d") != std::string::npos; }
};

std::vector<std::string> kindNames()
{
    std::vector<std::string> names;
    for (const SceneKind &kind : sceneKinds())
        names.push_back(kind.name);
    return names;
}
INSTANTIATE_TEST_SUITE_P(Generate, EachKind, testing::ValuesIn(kindNames()),
                         [](const auto &info) { return info.param; });

TEST_P(EachKind, GivesScenesThatLoadForAnyTeamAndRules)
{
    std::map<double, std::vector<std::string>> typesOfStep;
    for (const std::string &type : RobotModel::types())
        if (const RobotModel model = RobotModel::named(type);
            model.hasPosition() && (model.dimensions() == 3) == isInSpace())
            typesOfStep[model.step].push_back(type);
    std::vector<SceneRecipe> recipes;
    for (const unsigned robots : {1, 2, 31, 1000})
        recipes.push_back({GetParam(), robots, {}, Rules::paper(), robots});
    for (const auto &[step, types] : typesOfStep)
    {
        for (const std::string &type : types)
            recipes.push_back({GetParam(), 9, {type}, Rules::paper(), 1});
        recipes.push_back({GetParam(), 40, types, {true, true, true, 0.5}, 1});
    }
    for (const SceneRecipe &recipe : recipes)
    {
        const std::string content = toYaml(generateScene(recipe));
        const Scene scene = parseScene(content);
        EXPECT_EQ(scene.robots.size(), recipe.robots);
        EXPECT_EQ(toYaml(scene), content);
    }
}

TEST_P(EachKind, FollowsItsSeed)
{
    const auto make = [](std::uint64_t seed) { return toYaml(generateScene({GetParam(), 8, {}, {}, seed})); };
    EXPECT_EQ(make(1), make(1));
    EXPECT_NE(make(1), make(2));
}

TEST(Generate, StartsRotorsInAHoverAndRefusesWhatCannotShareAScene)
{
    for (const auto &[kind, type] : {std::pair{"small_cluttered", "quad2dpole_v0"}, {"cluttered_3d", "quad3d_v0"}})
    {
        const Scene scene = generateScene({kind, 3, {type}, {}, 1});
        Rig rig(scene);
        EXPECT_TRUE(rig->atRest(rig.state(rig->start))) << type;
    }
    EXPECT_THAT(errorOf(
                    [] {
                        generateScene({"swap", 2, {"acrobot_v0"}, {}, 1});
                    }),
                testing::HasSubstr("fixed at the origin"));
    EXPECT_THAT(errorOf(
                    [] {
                        generateScene({"swap", 2, {"unicycle", "quad2d_v0"}, {}, 1});
                    }),
                testing::HasSubstr("quad2d_v0 has a step of 0.01 s, but unicycle has one of 0.1 s"));
}

TEST(Generate, ParkedRobotsShutNobodyIn)
{
    for (const char *kind : {"swap", "corridor", "small_cluttered", "large_cluttered", "warehouse"})
        for (unsigned seed = 0; seed < cases(1); ++seed)
        {
            const Scene scene = generateScene({kind, 20, {"unicycle"}, {}, seed});
            EXPECT_TRUE(isEveryoneFree(scene, &SceneRobot::start, 0.4)) << kind << ", seed " << seed;
            EXPECT_TRUE(isEveryoneFree(scene, &SceneRobot::goal, 0.4)) << kind << ", seed " << seed;
        }
    Scene plugged = generateScene({"corridor", 3, {}, {}, 1});
    plugged.robots[2].start = {3.2, plugged.max.y() / 2, 0};
    EXPECT_FALSE(isEveryoneFree(plugged, &SceneRobot::start, 0.4));
}

TEST(Generate, AislesAndDoorsPassOneRobotAndLieOnLoops)
{
    for (const char *kind : {"aisles", "rooms"})
        for (const unsigned robots : {5, 60})
        {
            Scene scene = generateScene({kind, robots, {}, {}, robots});
            EXPECT_LT(scene.max.x() * scene.max.y(), 120 + 9 * robots) << kind << " is not dense";
            const std::vector<SceneRobot> team = scene.robots;
            // The least gap between two walls that do not meet holds one disc of 0.4 m, and not two.
            double narrowest = INFINITY;
            for (const Shape &a : scene.obstacles)
                for (const Shape &b : scene.obstacles)
                    if (gap(a, b) > 0.3)
                        narrowest = std::min(narrowest, gap(a, b));
            EXPECT_THAT(narrowest, testing::AllOf(testing::Gt(0.8), testing::Lt(1.6))) << kind;
            // A robot that stands in an aisle or before a door cuts no other off.
            for (unsigned robot = 1; robot < robots; robot += 7)
            {
                scene.robots = {team[0], team[robot]};
                EXPECT_TRUE(isEveryoneFree(scene, &SceneRobot::goal, 0.4)) << kind << ", robot " << robot;
            }
        }
}

TEST(Generate, RefusesWhatItCannotMake)
{
    const auto refusalOf = [](const SceneRecipe &recipe) { return errorOf([&] { generateScene(recipe); }); };
    EXPECT_THAT(refusalOf({"warehose", 3, {}, {}, 1}), HasSubstr("did you mean 'warehouse'?"));
    EXPECT_THAT(refusalOf({"swap", 0, {}, {}, 1}), HasSubstr("1 to 20000 robots"));
    EXPECT_THAT(refusalOf({"swap_3d", 3, {"unicycle"}, {}, 1}), HasSubstr("has 3 dimensions"));
    EXPECT_THAT(refusalOf({"swap", 3, {}, {true, true, false, 9}, 1}), HasSubstr("clearance"));
}

TEST(Generate, TheDemoScenesLoad)
{
    unsigned count = 0;
    for (const auto &file : std::filesystem::directory_iterator(KITE_SOURCE_DIR "/demos/scenes"))
    {
        Warnings warnings;
        count += !readScene(file.path(), 0, &warnings).robots.empty();
        EXPECT_EQ(warnings, Warnings());
    }
    EXPECT_GE(count, 7U);
}
}  // namespace
}  // namespace kite::test
