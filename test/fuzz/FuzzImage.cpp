#include "Fuzz.h"

#include "files/Image.h"

#include <kite/geometry/OccupancyMap.h>

/// An image that is accepted must make a map, on which a blocked cell is found where it lies.
void kite::fuzz::tryInput(std::string_view bytes)
{
    const Legend legend(Legend::Mode::Trinary, false, 0.5, 0.5);
    const std::optional<Raster> raster = unlessRefused([&] { return decodeImage(bytes, legend); });
    if (!raster)
        return;
    const OccupancyMap map({raster->width, raster->height, 1, {0, 0}}, raster->cells);
    const OccupancyMap::Cell last{raster->width - 1, raster->height - 1};
    if (map.findContact(Shape::ball(map.centreOf(last), 0.4)).has_value() != (raster->cells.back() == 100))
        throw Error("the map differs from its image");
}
