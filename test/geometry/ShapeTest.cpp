#include <kite/support/Angle.h>
#include <kite/support/Random.h>
#include <kite/team/Shape.h>

#include <gtest/gtest.h>

#include <cstdlib>

namespace kite
{
namespace
{
Shape randomShape(Random &random, bool spatial)
{
    const auto draw = [&](double low, double high) {
        return Point{random.uniform(low, high), random.uniform(low, high), spatial ? random.uniform(low, high) : 0};
    };
    if (random.chance(0.3))
        return Shape::ball(draw(-1, 1), random.uniform(0.05, 0.5));
    Shape box = Shape::box(draw(-1, 1), draw(0.01, 1.2), random.uniform(-PI, PI));
    box.radius = random.chance(0.2) ? 0.1 : 0;
    return box;
}

unsigned cases()
{
    const char *count = std::getenv("KITE_TEST_CASES");
    return count ? static_cast<unsigned>(std::stoul(count)) : 4000;
}

TEST(Shape, GapsHaveTheirKnownValues)
{
    const Shape square = Shape::box({0, 0, 0}, {2, 2, 0});
    EXPECT_DOUBLE_EQ(gap(Shape::ball({0, 0, 0}, 1), Shape::ball({3, 4, 0}, 2)), 2);
    EXPECT_DOUBLE_EQ(gap(square, Shape::ball({4, 5, 0}, 1)), 4);
    EXPECT_DOUBLE_EQ(gap(square, Shape::box({5, 6, 0}, {2, 2, 0})), 5);
    EXPECT_NEAR(gap(square, Shape::box({4, 0, 0}, {2, 2, 0}, PI / 4)), 3 - std::sqrt(2), 1e-12);
    EXPECT_DOUBLE_EQ(gap(Shape::box({0, 0, 0}, {2, 2, 2}), Shape::box({5, 0, 6}, {2, 2, 2})), 5);
    EXPECT_DOUBLE_EQ(gap(Shape::box({0, 0, 0}, {2, 2, 2}), Shape::box({0, 0, 3}, {2, 2, 2}, 1)), 1);
}

TEST(Shape, OverlapsAreNegative)
{
    const Shape bar = Shape::box({0, 0, 0}, {4, 0.2, 0});
    EXPECT_LT(gap(bar, Shape::box({0, 0, 0}, {4, 0.2, 0}, PI / 2)), 0) << "a cross holds none of the other's corners";
    EXPECT_LT(gap(bar, Shape::ball({1, 0, 0}, 0)), 0);
    EXPECT_LT(gap(Shape::ball({1, 1, 1}, 0.1), Shape::ball({1, 1, 1}, 0.1)), 0);
}

TEST(Shape, TouchingIsNoContact)
{
    const Shape a = Shape::box({0, 0, 0}, {1, 1, 0}), b = Shape::box({1, 0, 0}, {1, 1, 0});
    EXPECT_TRUE(areApart(a, b, 0));
    EXPECT_FALSE(areApart(a, b, 1e-3));
    const auto leaving = [&b](double t) { return b.placed({0.1 * t * t, 0, 0}, 0); };
    EXPECT_TRUE(stayApart({a, a}, {b, leaving(1), 0.2 / 8, leaving}, 0));
}

TEST(Shape, AreApartAgreesWithGap)
{
    for (unsigned seed = 0; seed < cases(); ++seed)
    {
        Random random(seed);
        const Shape a = randomShape(random, seed % 2), b = randomShape(random, seed % 2);
        const double clearance = random.chance(0.5) ? 0 : random.uniform(0, 0.5);
        ASSERT_NEAR(gap(a, b), gap(b, a), 1e-12) << "seed " << seed;
        ASSERT_EQ(areApart(a, b, clearance), gap(a, b) >= clearance - TOUCH) << "seed " << seed;
    }
}

TEST(Shape, ABallDoesNotJumpAThinWall)
{
    const Shape wall = Shape::box({0, 0, 0}, {0.001, 5, 0});
    const auto ball = [](double t) { return Shape::ball({2 * t - 0.7, 0, 0}, 0.01); };
    EXPECT_FALSE(stayApart({ball(0), ball(1), 0, ball}, {wall, wall}, 0));
}

/// A shape that accelerates and turns evenly over one step.
struct Flight
{
    Flight(Random &random, bool spatial)
      : shape(randomShape(random, spatial)), velocity(randomShape(random, spatial).centre),
        acceleration(randomShape(random, spatial).centre), turn(random.uniform(-1.5, 1.5))
    {
        std::swap(origin, shape.centre);
    }
    Shape operator()(double t) const
    {
        return shape.placed(origin + t * velocity + t * t / 2 * acceleration, t * turn);
    }
    double sag() const { return (acceleration.norm() + turn * turn * shape.half.norm()) / 8; }

    Shape shape;
    Point origin = Point::Zero(), velocity, acceleration;
    double turn;
};

TEST(Shape, TheSweptTestAgreesWithDenseSampling)
{
    unsigned passed = 0, caughtBetween = 0;
    for (unsigned seed = 0; seed < cases(); ++seed)
    {
        Random random(seed);
        const Flight a(random, seed % 2), b(random, seed % 2);
        const double clearance = seed % 3 == 0 ? 0.1 : 0;
        double least = INFINITY;
        for (int sample = 0; sample <= 400; ++sample)
            least = std::min(least, gap(a(sample / 400.0), b(sample / 400.0)) - clearance);
        const bool apart = stayApart({a(0), a(1), a.sag(), a}, {b(0), b(1), b.sag(), b}, clearance);
        ASSERT_TRUE(!apart || least >= -TOUCH) << "passed a contact, seed " << seed;
        ASSERT_TRUE(apart || least < 0.01) << "refused a clear motion, seed " << seed;
        passed += apart ? 1 : 0;
        caughtBetween += !apart && areApart(a(0), b(0), clearance) && areApart(a(1), b(1), clearance) ? 1 : 0;
    }
    EXPECT_GT(passed, cases() / 10);
    EXPECT_GT(caughtBetween, cases() / 100);
}
}  // namespace
}  // namespace kite
