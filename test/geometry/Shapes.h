#pragma once

#include <kite/geometry/OccupancyMap.h>
#include <kite/support/Angle.h>
#include <kite/support/Random.h>

namespace kite::test
{
/// A simple polygon, often not convex, that runs either way round `centre` and stays within `reach` of it.
inline std::vector<Point2> drawStar(Random &random, const Point2 &centre, double reach)
{
    const unsigned count = random.between(3, 9);
    const double phase = random.uniform(-PI, PI), way = random.chance(0.5) ? 1 : -1;
    std::vector<Point2> corners;
    for (unsigned corner = 0; corner < count; ++corner)
    {
        const double angle = phase + way * 2 * PI * (corner + random.uniform(0, 0.4)) / count;
        corners.emplace_back(centre + reach * random.uniform(0.2, 1) * Point2(std::cos(angle), std::sin(angle)));
    }
    return corners;
}

/// Each cell is blocked by chance.
inline OccupancyMapPtr drawMap(Random &random, const MapInfo &info, double share)
{
    std::vector<std::int8_t> cells(std::size_t{info.width} * info.height);
    for (std::int8_t &cell : cells)
        cell = random.chance(share) ? 100 : 0;
    return std::make_shared<OccupancyMap>(info, cells);
}

inline std::vector<Shape> blockedCells(const OccupancyMap &map)
{
    std::vector<Shape> squares;
    for (unsigned y = 0; y < map.info().height; ++y)
        for (unsigned x = 0; x < map.info().width; ++x)
            if (map.isBlocked({x, y}))
                squares.push_back(Shape::box(map.centreOf({x, y}), map.info().resolution * Point(1, 1, 0)));
    return squares;
}
}  // namespace kite::test
