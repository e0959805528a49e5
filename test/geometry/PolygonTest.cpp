#include "geometry/Shapes.h"
#include "soak/Solid.h"
#include "support/Scratch.h"

#include <kite/team/Body.h>

namespace kite::test
{
namespace
{
using Corners = std::vector<Point2>;
using soak::Solid;

/// Open at the top, with a slot from x = 1 to 2.
const Corners CUP = {{0, 0}, {3, 0}, {3, 3}, {2, 3}, {2, 1}, {1, 1}, {1, 3}, {0, 3}};

double areaOf(const Corners &ring)
{
    double twice = 0;
    for (std::size_t index = 2; index < ring.size(); ++index)
    {
        const Point2 a = ring[index - 1] - ring[0], b = ring[index] - ring[0];
        twice += a.x() * b.y() - a.y() * b.x();
    }
    return std::abs(twice) / 2;
}

Shape drawShape(Random &random)
{
    const Point at(random.uniform(-1, 1), random.uniform(-1, 1), 0);
    if (random.chance(0.2))
        return Shape::ball(at, random.uniform(0, 0.4));
    if (random.chance(0.2))
        return Shape::box(at, {random.uniform(0, 1.5), random.uniform(0, 0.5), 0}, random.uniform(-PI, PI));
    return Shape::polygon(drawStar(random, {0.2, 0}, 0.8)).placed(at, random.uniform(-PI, PI));
}

Solid solidOf(const Shape &shape)
{
    return shape.isBall() ? Solid::box(shape.centre, Point::Zero(), 0, shape.radius)
                          : Solid::placed(shape.corners(), Point::Zero(), 0);
}

TEST(Polygon, IsAPlainValueThatOutlivesItsCorners)
{
    static_assert(std::is_trivially_destructible_v<Shape> && sizeof(Shape) <= 80);
    const Shape cup = Shape::polygon(Corners(CUP));
    EXPECT_EQ(cup.corners(), CUP);
    EXPECT_EQ(cup.centre, Point(1.5, 1.5, 0));
    EXPECT_EQ(cup.half, Point(1.5, 1.5, 0));
    EXPECT_EQ(Shape::polygon(CUP).outline, cup.outline) << "making it again must keep nothing more";
    EXPECT_EQ(Shape::polygon({{-1, -1}, {2, -1}, {2, 1}, {0, 1}, {-1, 1}, {-1, -1}}).outline, nullptr);
}

TEST(Polygon, GapsHaveTheirKnownValues)
{
    const Shape cup = Shape::polygon(CUP), wedge = Shape::polygon({{1.5, 1.25}, {1.7, 2}, {1.3, 2}});
    EXPECT_NEAR(gap(cup, Shape::ball({1.5, 2.5, 0}, 0.1)), 0.4, 1e-12);
    EXPECT_NEAR(gap(cup, wedge), 0.25, 1e-12);
    EXPECT_NEAR(gap(Shape::box({7, 8, 0}, {2, 2, 0}), cup), 5, 1e-12);
    EXPECT_LT(gap(cup, Shape::ball({0.5, 2, 0}, 0.01)), 0);
    EXPECT_LT(gap(Shape::polygon({{-50, -50}, {90, -50}, {-50, 90}}), cup), 0) << "one holds the other";
    EXPECT_TRUE(areApart(cup, Shape::box({1.5, 2, 0}, {1, 2, 0}), 0)) << "touching is no contact";
    EXPECT_NEAR(wedge.extent(-Point::UnitY()), 0.375, 1e-12);
    EXPECT_NEAR(Body::footprint({{1, 0}, {3, 4}, {1, 1}}).reach, 5, 1e-12);
}

TEST(Polygon, AgreesWithAnotherMethodOnRandomPairs)
{
    unsigned overlaps = 0;
    for (unsigned seed = 0; seed < 3000; ++seed)
    {
        Random random(seed);
        const Shape a = drawShape(random), b = drawShape(random);
        const double found = gap(a, b);
        overlaps += found < 0;
        ASSERT_TRUE(soak::areNearer(solidOf(a), solidOf(b), std::max(found, 0.0) + 1e-9)) << "seed " << seed;
        ASSERT_TRUE(found <= 0 || !soak::areNearer(solidOf(a), solidOf(b), found - 1e-9)) << "seed " << seed;
        ASSERT_EQ(areApart(a, b, 0.1), found >= 0.1 - TOUCH) << "seed " << seed;
    }
    EXPECT_THAT(overlaps, testing::AllOf(testing::Gt(300U), testing::Lt(2700U)));
}

TEST(Polygon, PiecesFillAwkwardOutlinesExactly)
{
    Corners comb = {{0, -1}}, spiral, inner;
    for (int tooth = 0; tooth < 200; ++tooth)
        comb.insert(comb.end(), {{tooth, 5}, {tooth + 0.5, 5}, {tooth + 0.5, 0}, {tooth + 1, 0}});
    comb.emplace_back(200, -1);
    for (int step = 0; step < 400; ++step)
    {
        const Point2 way(std::cos(0.1 * step), std::sin(0.1 * step));
        spiral.emplace_back((2 + 0.05 * step) * way);
        inner.emplace_back((1 + 0.05 * step) * way);
    }
    spiral.insert(spiral.end(), inner.rbegin(), inner.rend());
    for (const Corners &outline : {CUP, comb, spiral})
        for (const auto &[scale, shift, turn] : {std::tuple{1.0, 0.0, 0.0}, {1e-4, 0.0, 0.3}, {1.0, 5e6, 0.7}})
        {
            Corners ring;
            for (const Point2 &corner : outline)
                ring.emplace_back(Shape::ball({scale * corner.x(), scale * corner.y(), 0}, 0)
                                      .placed({shift, shift, 0}, turn)
                                      .centre.head<2>());
            double area = 0;
            for (const Shape &piece : Shape::polygon(ring).convexPieces())
                area += areaOf(piece.corners());
            EXPECT_NEAR(area / areaOf(ring), 1, 1e-8) << outline.size() << " corners, turned by " << turn;
        }
}

TEST(Polygon, ASweepSeesWhatBothOfItsEndsMiss)
{
    const Shape cup = Shape::polygon(CUP), pin = Shape::ball({1.5, 2, 0}, 0.01);
    const auto slide = [&](const Point &way)
    {
        const auto at = [&](double fraction) { return cup.placed(fraction * way, 0); };
        return stayApart({at(0), at(1), 0, at}, {pin, pin}, 0);
    };
    EXPECT_TRUE(slide({0, -4, 0}));
    EXPECT_FALSE(slide({4, 0, 0}));
    EXPECT_FALSE(slide({0, 4, 0}));
}

TEST(Polygon, RefusesWhatIsNotSimple)
{
    const auto make = [](const Corners &corners) { return [corners] { Shape::polygon(corners); }; };
    EXPECT_THAT(make({{0, 0}, {1, 1}, {1, 0}, {0, 1}}), refuses("crosses itself: its side from [0, 0] to [1, 1]"));
    EXPECT_THAT(make({{0, 0}, {4, 0}, {4, 4}, {2, 0}, {0, 4}}), refuses("crosses itself"));
    EXPECT_THAT(make({{0, 0}, {1, 0}, {2, 0}}), refuses("doubles back"));
    EXPECT_THAT(make({{0, 0}, {1, 1}, {1, 1}, {0, 0}}), refuses("at least 3"));
    EXPECT_THAT(make({{0, 0}, {1, 0}, {0, NAN}}), refuses("finite"));
    EXPECT_THAT(make(Corners(1001, Point2::Zero())), refuses("limit of 1000"));
}
}  // namespace
}  // namespace kite::test
