#include "geometry/Shapes.h"
#include "models/Scenes.h"

namespace kite::test
{
namespace
{
/// The obstacles and the blocked cells, each with the radius of a ball that holds it.
using Fixtures = std::vector<std::pair<Shape, double>>;

Fixtures fixturesOf(const Scene &scene)
{
    Fixtures fixtures;
    for (const std::vector<Shape> &shapes :
         {scene.obstacles, scene.map ? blockedCells(*scene.map) : std::vector<Shape>()})
        for (const Shape &shape : shapes)
            fixtures.emplace_back(shape, shape.reach());
    return fixtures;
}

/// By how much a state keeps the rules on obstacles and the border, found with no index. It is at most `least`.
double marginOf(const Scene &scene, const Fixtures &fixtures, const Values &state, double least)
{
    const auto keepInside = [&](const Point &point, double radius)
    {
        for (unsigned axis = 0; axis < scene.dimensions && scene.robots[0].model.hasPosition(); ++axis)
            least = std::min({least, point[axis] - radius - scene.min[axis], scene.max[axis] - point[axis] - radius});
    };
    const std::vector<Shape> shapes = scene.robots[0].model.shapesAt(state.data());
    keepInside({state[0], state[1], scene.dimensions == 3 ? state[2] : 0}, 0);
    for (const Shape &shape : shapes)
    {
        const double reach = shape.reach() + scene.rules.clearance;
        for (const auto &[fixture, radius] : fixtures)
        {
            const double *a = shape.centre.data(), *b = fixture.centre.data();
            if (std::hypot(a[0] - b[0], a[1] - b[1]) - reach - radius <= std::max(least, 0.0))
                least = std::min(least, gap(shape, fixture) - scene.rules.clearance);
        }
        if (shape.outline && scene.rules.bodyInBounds)
            for (const Point2 &corner : shape.corners())
                keepInside({corner.x(), corner.y(), 0}, 0);
        for (unsigned corner = 0; corner < 8 && scene.rules.bodyInBounds && !shape.outline; ++corner)
        {
            const Point arm =
                shape.half.cwiseProduct(Point(corner & 1 ? 1 : -1, corner & 2 ? 1 : -1, corner & 4 ? 1 : -1));
            keepInside(shape.centre + Point(shape.cos * arm.x() - shape.sin * arm.y(),
                                            shape.sin * arm.x() + shape.cos * arm.y(), arm.z()),
                       shape.radius);
        }
    }
    return least;
}

Point drawPoint(Random &random, unsigned dimensions, double low, double high)
{
    return {random.uniform(low, high), random.uniform(low, high), dimensions == 3 ? random.uniform(low, high) : 0};
}

/// A fast robot among thin walls, pins and stray cells.
Scene drawScene(const char *type, Random &random)
{
    RobotModel model = hastened(RobotModel::named(type), random.chance(0.3) ? 1 : 8);
    if (model.dimensions() == 2 && model.hasPosition() && random.chance(0.5))
    {
        model.radius = 0;
        model.size = {random.uniform(0.1, 1.5), random.uniform(0.02, 0.2), 0};
    }
    if (model.dimensions() == 2 && model.hasPosition() && random.chance(0.3))
        model.footprint = drawStar(random, Point2::Zero(), 0.5);
    Scene scene = sceneFor(model, 2);
    if (model.dimensions() == 2 && random.chance(0.4))
        scene.map = drawMap(random, {12, 12, 0.3, {-1.9, -1.7}}, 0.03);
    if (model.dimensions() == 2)
        scene.obstacles.push_back(Shape::polygon(drawStar(random, drawPoint(random, 2, -2, 2).head<2>(), 0.6)));
    scene.rules.bodyInBounds = random.chance(0.5);
    scene.rules.clearance = random.chance(0.7) ? 0 : 0.03;
    for (unsigned count = 0; count < 8; ++count)
    {
        const Point centre = drawPoint(random, scene.dimensions, -2, 2);
        Point size = drawPoint(random, scene.dimensions, 0.01, 1);
        size[random.below(scene.dimensions)] = random.chance(0.5) ? 0 : 0.001;
        scene.obstacles.push_back(count % 2 ? Shape::box(centre, size, count % 4 == 1 ? random.uniform(-PI, PI) : 0)
                                            : Shape::ball(centre, 0.005));
    }
    return scene;
}

class SweptTest : public testing::TestWithParam<const char *>
{
};
INSTANTIATE_TEST_SUITE_P(Models, SweptTest,
                         testing::Values("unicycle", "second_order_car", "double_integrator_3d", "unicycle1_v0",
                                         "unicycle2_v0", "double_integrator_0", "car1_v0", "kinematic_car", "car2_v0",
                                         "car_first_order_0", "single_integrator_0", "quad2d_v0", "quad2dpole_v0",
                                         "quad3d_v0", "acrobot_v0"),
                         [](const auto &info) { return std::string(info.param); });

TEST_P(SweptTest, NeverPassesAMotionThatDenseSamplingFindsInContact)
{
    unsigned passed = 0, caughtBetweenSteps = 0;
    for (unsigned seed = 0; seed < cases(40); ++seed)
    {
        Random random(seed);
        const Scene scene = drawScene(GetParam(), random);
        const RobotModel &model = scene.robots[0].model;
        const Fixtures fixtures = fixturesOf(scene);
        Rig rig(scene);
        for (unsigned trial = 0; trial < 800; ++trial)
        {
            const Values from = drawState(model, random, 2), control = draw(model.control, random);
            if (!rig.isValid(from) || !rig.isValid(rig.advance(from, control)) ||
                marginOf(scene, fixtures, from, 0.31) > 0.3)
                continue;
            const bool isValid = rig.isStepValid(from, control);
            const unsigned samples = isValid ? 40 : 2000;
            double least = 0.01;
            for (unsigned sample = 0; sample <= samples && least > -1e-3; ++sample)
                least = marginOf(scene, fixtures, rig.advance(from, control, model.step * sample / samples), least);
            if (isValid)
                ASSERT_GE(least, -2 * TOUCH) << "seed " << seed << ", trial " << trial;
            else
                ASSERT_LT(least, 1e-3) << "refused for nothing: seed " << seed << ", trial " << trial;
            ++(isValid ? passed : caughtBetweenSteps);
        }
    }
    EXPECT_GT(passed, 500U);
    EXPECT_GT(caughtBetweenSteps, 0U);
}

TEST_P(SweptTest, NeverCallsAPlaceBlockedThatAValidStepComesNear)
{
    unsigned blocked = 0;
    for (unsigned seed = 0; seed < cases(40); ++seed)
    {
        Random random(seed);
        Scene scene = drawScene(GetParam(), random);
        scene.rules.continuous = seed % 3 != 0;
        const RobotModel &model = scene.robots[0].model;
        Rig rig(scene);
        for (unsigned trial = 0; trial < 300; ++trial)
        {
            const Values from = drawState(model, random, 2), control = draw(model.control, random);
            const Point offset = drawPoint(random, scene.dimensions, -0.1, 0.1) * (trial % 2);
            const Point passed = rig->position(rig.advance(from, control, random.uniform(0, model.step)).data());
            if (!rig->stepChecker->isBlocked(passed + offset, offset.norm()))
                continue;
            ++blocked;
            ASSERT_FALSE(rig.isValid(from) && rig.isStepValid(from, control)) << "seed " << seed << ", trial " << trial;
        }
    }
    // The acrobot never leaves the origin, which is seldom blocked.
    EXPECT_TRUE(blocked > 100 || !RobotModel::named(GetParam()).hasPosition()) << blocked;
}

TEST(Checker, ProvesPlacesBlockedBesideAndDeepInsideWhatIsSolid)
{
    Scene boxed = sceneFor(RobotModel::named("unicycle")), mapped = boxed;
    boxed.obstacles = {Shape::box({2, 0, 0}, {4, 4, 0})};
    mapped.map = std::make_shared<OccupancyMap>(MapInfo{80, 80, 0.05, {0, -2}}, std::vector<std::int8_t>(6400, 100));
    for (Scene scene : {boxed, mapped})
    {
        const auto isBlocked = [&](double x, double radius) {
            return Rig(scene)->stepChecker->isBlocked({x, 0, 0}, radius);
        };
        EXPECT_TRUE(isBlocked(-0.29, 0.1));
        EXPECT_FALSE(isBlocked(-0.31, 0.1));
        EXPECT_TRUE(isBlocked(1, 1.39));
        EXPECT_FALSE(isBlocked(1, 1.41));
        EXPECT_TRUE(isBlocked(-5.2, 0.1));
        scene.rules.continuous = false;
        EXPECT_FALSE(isBlocked(-0.29, 0.1));
    }
}

TEST(Checker, FindsTheSameObstaclesAsAFullScan)
{
    for (unsigned seed = 0; seed < cases(12); ++seed)
    {
        Random random(seed);
        // A dense cluster, in workspaces up to the largest, with a few obstacles that are huge or outside.
        Scene scene = sceneFor(RobotModel::named(seed % 2 ? "car1_v0" : "double_integrator_3d"),
                               std::array{20.0, 1e3, 5e4}[seed % 3]);
        for (unsigned count = 0; count < 300; ++count)
        {
            const Point centre = drawPoint(random, scene.dimensions, -22, 22);
            const Point size = drawPoint(random, scene.dimensions, 0, scene.dimensions == 3 ? 6 : 1);
            scene.obstacles.push_back(count % 3 ? Shape::box(centre, size, count % 2 ? random.uniform(-PI, PI) : 0)
                                                : Shape::ball(centre, size.x()));
        }
        scene.obstacles.push_back(Shape::box({0, 0, 0}, {1e4, 0.2, scene.dimensions == 3 ? 1e4 : 0}, 0.7));
        if (scene.dimensions == 2)
            scene.obstacles.push_back(Shape::polygon(drawStar(random, {-8, 5}, 8)));
        scene.obstacles.push_back(Shape::box({3, 0, 0}, {0.5, 1e7, scene.dimensions == 3 ? 1e7 : 0}));
        scene.obstacles.push_back(Shape::ball({0, 1e6 + 15, 0}, 1e6));
        const Fixtures fixtures = fixturesOf(scene);
        Rig rig(scene);
        unsigned valid = 0;
        for (unsigned trial = 0; trial < 1000; ++trial)
        {
            const Values state = drawState(scene.robots[0].model, random, 23);
            ASSERT_EQ(rig.isValid(state), marginOf(scene, fixtures, state, 0) >= -TOUCH)
                << "seed " << seed << ", trial " << trial;
            valid += rig.isValid(state);
        }
        EXPECT_THAT(valid, testing::AllOf(testing::Gt(100U), testing::Lt(900U)));
    }
}

TEST(Checker, SeesATurnedBoxWhereItIs)
{
    for (const char *type : {"unicycle", "unicycle1_v0", "double_integrator_3d"})
    {
        Scene scene = sceneFor(RobotModel::named(type));
        scene.obstacles = {Shape::box({0, 0, 0}, {8, 0.2, scene.dimensions == 3 ? 1.0 : 0.0}, PI / 2)};
        Rig rig(scene);
        Values along = scene.robots[0].start, across = along;
        along[1] = across[0] = 3;
        EXPECT_FALSE(rig.isValid(along)) << type;
        EXPECT_TRUE(rig.isValid(across)) << type;
    }
}

TEST(Checker, NamesAPolygonByItsNumberWhicheverPieceIsHit)
{
    Scene scene = sceneFor(RobotModel::named("single_integrator_0"));
    scene.obstacles = {Shape::polygon({{0, 0}, {3, 0}, {3, 3}, {2, 3}, {2, 1}, {1, 1}, {1, 3}, {0, 3}}),
                       Shape::ball({-3, 0, 0}, 1)};
    Rig rig(scene);
    EXPECT_TRUE(rig.isStepValid({1.5, 2}, {0, -0.5}));
    EXPECT_EQ(rig.faultOf({1.12, 2}, {-0.5, 0}), "hits obstacle 0");
    EXPECT_EQ(rig.faultOf({1.88, 2}, {0.5, 0}), "hits obstacle 0");
    EXPECT_EQ(rig.faultOf({-1.88, 0}, {-0.5, 0}), "hits obstacle 1");
}

TEST(Checker, SeesAThinWallOnlyUnderTheContinuousRule)
{
    RobotModel model = RobotModel::named("integrator2_2d_v0");
    model.state[2].high = 10;
    Scene scene = sceneFor(model);
    scene.obstacles = {Shape::ball({3, 3, 0}, 1), Shape::box({0.5, 0, 0}, {0, 2, 0})};
    EXPECT_EQ(Rig(scene).faultOf({0, 0, 10, 0}, {0, 0}), "hits obstacle 1");
    scene.rules.continuous = false;
    EXPECT_TRUE(Rig(scene).isStepValid({0, 0, 10, 0}, {0, 0}));
}

TEST(Checker, SeesTheBorderCrossedAndRegainedWithinAStep)
{
    Rig rig(sceneFor(RobotModel::named("double_integrator_3d")));
    EXPECT_EQ(rig.faultOf({0, 0, 4.999, 0, 0, 0.1}, {0, 0, -2}), "is outside the workspace");
    EXPECT_TRUE(rig.isStepValid({0, 0, 4.997, 0, 0, 0.1}, {0, 0, -2}));
}

TEST(Checker, LetsARobotLeaveOrFollowWhatItTouches)
{
    Scene scene = sceneFor(RobotModel::named("second_order_car"));
    scene.obstacles = {Shape::box({0, -1.2, 0}, {4, 2, 0})};
    Rig rig(scene);
    EXPECT_TRUE(rig.isStepValid({-5, -5, 0.5, 0, 0}, {2, 0.5}));
    EXPECT_TRUE(rig.isStepValid({-4, 5, 0, 1, 0}, {0, 0}));
    EXPECT_TRUE(rig.isStepValid({0, 0, 0, 1, 0}, {0, 0}));
    EXPECT_TRUE(rig.isStepValid({0, 0.15, PI / 2, 0, 0}, {2, 0}));
    EXPECT_FALSE(rig.isStepValid({0, 0.15, PI / 2, 0, 0}, {-2, 0}));
    scene.rules.bodyInBounds = true;
    EXPECT_TRUE(Rig(scene).isStepValid({-4.65, 3, 0, 0, 0}, {2, 0}));
    EXPECT_EQ(Rig(scene).faultOf({-4.65, 3, 0, 0, 0}, {-2, 0}), "has part of its body outside the workspace");
}

TEST(Checker, HoldsLimitsWithSlackForRounding)
{
    const Scene scene = sceneFor(RobotModel::named("second_order_car"));
    Rig rig(scene), lenient(scene, 1e-3);
    for (const auto &[speed, valid] : {std::pair{1 + 1e-10, true}, {1 + 1e-8, false}, {NAN, false}})
    {
        EXPECT_EQ(rig.isValid({0, 0, 0, speed, 0}), valid);
        EXPECT_EQ(rig->si->satisfiesBounds(rig.state({0, 0, 0, speed, 0})), valid);
    }
    EXPECT_TRUE(lenient.isValid({5.0005, 0, 0, 1.0005, 0}));
    EXPECT_FALSE(lenient.isValid({5.002, 0, 0, 0, 0}));
    EXPECT_FALSE(rig.isValid({NAN, 0, 0, 0, 0}));
    EXPECT_EQ(rig.faultOf({0, 0, 0, 1, 0}, {2, 0}), "has v = 1.2, outside its limits [-1, 1]");
}

TEST(Checker, MindsTheTrailerAndItsHitch)
{
    Scene scene = sceneFor(RobotModel::named("car1_v0"));
    scene.obstacles = {Shape::ball({-0.7, 0, 0}, 0.1)};
    scene.rules.clearance = 0.05;
    Rig rig(scene);
    EXPECT_EQ(rig.faultOf({0, 0, 0, 0}, {0, 0}), "comes within 0.05 m of obstacle 0");
    EXPECT_TRUE(rig.isValid({0, 0, 3, -3}));
    EXPECT_EQ(rig.faultOf({2, 2, 0.75, 0}, {0.5, 1}), "bends its hitch past pi/4");
}
}  // namespace
}  // namespace kite::test
