#include "geometry/Shapes.h"
#include "support/Scratch.h"

#include <algorithm>

namespace kite::test
{
namespace
{
using Cells = std::vector<std::int8_t>;
using Occupancy = OccupancyMap::Occupancy;

/// Sizes about those of a word of bits, and places near the origin and far from it.
MapInfo drawInfo(Random &random)
{
    const double offset = random.chance(0.3) ? 5e6 : 1;
    return {std::array{1U, 63U, 64U, 65U, 150U}[random.below(5)], random.between(1, 70),
            std::array{0.01, 0.05, 0.37, 1.0}[random.below(4)],
            offset * Point2(random.uniform(-1, 1), random.uniform(-1, 1))};
}

/// On the map or a little beyond it.
Point drawPlace(Random &random, const OccupancyMap &map)
{
    return map.min() + map.info().resolution * Point(random.uniform(-5, map.info().width + 5),
                                                     random.uniform(-5, map.info().height + 5), 0);
}

TEST(OccupancyMap, TakesCellsAsAnOccupancyGridHoldsThem)
{
    const Cells data = {0, 25, 26, 64, 65, 100, -1, 0};
    const OccupancyMap map({4, 2, 0.5, {10, 20}}, data), open({4, 2, 0.5, {10, 20}}, data, {25, 65, true});
    EXPECT_EQ(map.max(), Point(12, 21, 0));
    EXPECT_EQ(map.at({1, 0}), Occupancy::Free);
    EXPECT_EQ(map.at({3, 0}), Occupancy::Unknown);
    EXPECT_EQ(map.at({0, 1}), Occupancy::Occupied);
    EXPECT_EQ(open.at({2, 1}), Occupancy::Unknown);
    const Shape probe = Shape::ball({11.25, 20.75, 0}, 0.2);
    EXPECT_EQ(map.describe(map.findContact(probe).value_or(OccupancyMap::Cell{})),
              "an unknown cell of the map at [11.25, 20.75]");
    EXPECT_FALSE(open.findContact(probe));
    EXPECT_TRUE(open.findContact(probe, 0.06));

    EXPECT_THAT([&] { OccupancyMap({4, 3, 1, {0, 0}}, data); }, refuses("was given 8 values"));
    EXPECT_THAT([&] { OccupancyMap({4, 2, 0, {0, 0}}, data); }, refuses("resolution above 0"));
    EXPECT_THAT([] { OccupancyMap({25'000, 25'001, 1, {0, 0}}, {}); }, refuses("limit of 625000000 cells"));
    EXPECT_NO_THROW(OccupancyMap::checkSize(25'000, 25'000));
}

TEST(OccupancyMap, ItsDistanceBoundIsSafeAndClose)
{
    for (unsigned seed = 0; seed < 40; ++seed)
    {
        Random random(seed);
        const OccupancyMapPtr map = drawMap(random, drawInfo(random), seed % 2 ? 0.0003 : 0.02);
        const std::vector<Shape> cells = blockedCells(*map);
        const double side = map->info().resolution;
        for (unsigned trial = 0; trial < 100; ++trial)
        {
            const Point place = drawPlace(random, *map);
            double distance = INFINITY;
            for (const Shape &cell : cells)
                distance = std::min(distance, std::max(gap(Shape::ball(place, 0), cell), 0.0));
            ASSERT_LE(map->distanceBound(place), distance + 1e-8) << "seed " << seed;
            const bool isInside = (place - map->min()).cwiseMin(map->max() - place).minCoeff() >= 0;
            ASSERT_TRUE(!isInside || map->distanceBound(place) > std::min(distance, 127 * side) - 2 * side)
                << "seed " << seed;
        }
    }
}

TEST(OccupancyMap, JudgesShapesAndSweepsAsItsCellsDoOneByOne)
{
    unsigned standing = 0, between = 0, clear = 0;
    for (unsigned seed = 0; seed < 60; ++seed)
    {
        Random random(seed);
        const OccupancyMapPtr map = drawMap(random, drawInfo(random), 0.02);
        const std::vector<Shape> cells = blockedCells(*map);
        const double side = map->info().resolution, size = side * random.uniform(0.1, 6),
                     clearance = seed % 4 ? 0 : side / 3;
        const Shape body =
            std::array{Shape::ball(Point::Zero(), size), Shape::box({size, 0, 0}, {2 * size, size / 2, 0}),
                       Shape::polygon(drawStar(random, {0, 0}, size))}[seed % 3];
        for (unsigned trial = 0; trial < 150; ++trial)
        {
            const Point start = drawPlace(random, *map),
                        way = 4 * side * Point(random.uniform(-1, 1), random.uniform(-1, 1), 0);
            const double heading = trial % 2 ? PI / 2 * random.below(4) : random.uniform(-PI, PI),
                         turn = trial % 3 ? 0 : random.uniform(-1, 1);
            const auto at = [&](double fraction)
            { return body.placed(start + fraction * way, heading + fraction * turn); };
            const Shape from = at(0), to = at(1);
            const Sweep sweep{from, to, (body.centre.norm() + body.half.norm()) * turn * turn / 8, at};
            const auto isClear = [&](const auto &test) { return std::all_of(cells.begin(), cells.end(), test); };
            const auto contact = map->findContact(to, clearance);
            ASSERT_EQ(!contact, isClear([&](const Shape &cell) { return areApart(to, cell, clearance); }))
                << "seed " << seed << ", trial " << trial;
            ASSERT_TRUE(!contact || map->isBlocked(*contact));
            const bool passes = !map->findContact(sweep, clearance);
            ASSERT_EQ(passes, isClear(
                                  [&](const Shape &cell) {
                                      return stayApart(sweep, {cell, cell}, clearance);
                                  }))
                << "seed " << seed << ", trial " << trial;
            ++(passes ? clear : contact || map->findContact(from, clearance) ? standing : between);
        }
    }
    EXPECT_GT(std::min({standing, between, clear}), 50U);
}

TEST(OccupancyMap, LetsABodyTouchAWallButNoPointSlipBetweenItsCells)
{
    const OccupancyMap block({2, 2, 1, {0, 0}}, Cells(4, 100));
    const auto passes = [&](const Point &from, const Point &to, double radius)
    {
        const auto at = [&](double fraction) { return Shape::ball(from + fraction * (to - from), radius); };
        return !block.findContact({at(0), at(1), 0, at});
    };
    EXPECT_TRUE(passes({-1, 2.5, 0}, {3, 2.5, 0}, 0.5));
    EXPECT_FALSE(passes({-1, 2.5, 0}, {3, 2.5, 0}, 0.50001));
    EXPECT_TRUE(passes({-1, 2, 0}, {3, 2, 0}, 0));
    EXPECT_FALSE(passes({-1, 1, 0}, {3, 1, 0}, 0));
    EXPECT_FALSE(passes({1, -1, 0}, {1, 3, 0}, 0));
    EXPECT_TRUE(block.findContact(Shape::box({1, 1, 7}, {0.1, 0.1, 0.1}))) << "walls have no top";
    EXPECT_FALSE(block.findContact(Shape::ball({1e300, -1e300, 0}, 1)));
}
}  // namespace
}  // namespace kite::test
