#pragma once

#include <kite/scene/SceneFile.h>
#include <kite/support/Random.h>

#include <iomanip>

namespace kite::bench
{
/// A text that changes whenever the scene does. It follows a map's cells, and neither where its file lies nor what
/// the robots are called.
inline std::string describeScene(Scene scene)
{
    for (SceneRobot &robot : scene.robots)
        robot.name.clear();
    const OccupancyMapPtr map = std::move(scene.map);
    if (!map)
        return toYaml(scene);
    const MapInfo &info = map->info();
    std::uint64_t hash = 0;
    for (unsigned y = 0; y < info.height; ++y)
        for (unsigned x = 0; x < info.width; ++x)
            if (map->isBlocked({x, y}))
                hash += mix(y, x);
    return text(toYaml(scene), std::setprecision(17), "map ", info.resolution, ' ', info.origin.x(), ' ',
                info.origin.y(), ' ', hash);
}
}  // namespace kite::bench
