#include "generate/Floors.h"

namespace kite
{
namespace
{
/// Up to a multiple of 4 cm, so that edges and middles all lie on the even centimetres that scenes keep.
double snapped(double length)
{
    return std::ceil(length / 0.04 - 1e-9) * 0.04;
}
}  // namespace

Floor layOutAisles(const FloorSizes &sizes, std::size_t places, Random &)
{
    constexpr unsigned PLACES_ALONG = 8;
    constexpr double SHELF_DEPTH = 0.8;
    const double aisle = snapped(sizes.gap), cross = snapped(sizes.corner), pitch = snapped(sizes.pitch);
    const Point2 shelf(PLACES_ALONG * pitch, SHELF_DEPTH), block = shelf + Point2(cross, aisle);
    // About as wide as it is long.
    const double aisles = std::ceil(static_cast<double>(places) / PLACES_ALONG);
    const auto columns = static_cast<unsigned>(std::max(1.0, std::round(std::sqrt(aisles * block.y() / block.x()))));
    const auto rows = static_cast<unsigned>(std::max(3.0, std::ceil(aisles / columns)));

    Floor floor;
    floor.size = {columns * block.x() + cross, rows * block.y() + SHELF_DEPTH, 0};
    for (unsigned row = 0; row <= rows; ++row)
        for (unsigned column = 0; column < columns; ++column)
        {
            const Point2 low(cross + column * block.x(), row * block.y());
            floor.walls.emplace_back(low, low + shelf);
            for (unsigned seat = 0; row < rows && seat < PLACES_ALONG; ++seat)
                floor.places.emplace_back(low.x() + (seat + 0.5) * pitch, low.y() + SHELF_DEPTH + aisle / 2, 0);
        }
    return floor;
}

Floor layOutRooms(const FloorSizes &sizes, std::size_t places, Random &random)
{
    constexpr unsigned PLACES_ALONG = 5;
    constexpr double WALL = 0.2;
    const double door = snapped(sizes.gap), pitch = snapped(sizes.pitch);
    const double margin = snapped(std::max(door - pitch, 0.0) / 2 + WALL), room = PLACES_ALONG * pitch + 2 * margin;
    const double rooms = std::ceil(static_cast<double>(places) / (PLACES_ALONG * PLACES_ALONG));
    const auto columns = static_cast<unsigned>(std::max(2.0, std::ceil(std::sqrt(rooms))));
    const auto rows = static_cast<unsigned>(std::max(2.0, std::ceil(rooms / columns)));

    Floor floor;
    floor.size = {columns * (room + WALL) - WALL, rows * (room + WALL) - WALL, 0};
    // Before the room at `low` along an axis, with a door away from the corners.
    const auto addPartition = [&](const Point2 &low, int axis)
    {
        const Point2 across = Point2::Unit(axis), along = Point2::Unit(1 - axis);
        const double opening = margin + (random.between(1, PLACES_ALONG - 2) + 0.5) * pitch - door / 2;
        const double overhang = low[1 - axis] > 0 ? WALL : 0;
        floor.walls.emplace_back(low - WALL * across - overhang * along, low + opening * along);
        floor.walls.emplace_back(low - WALL * across + (opening + door) * along, low + room * along);
    };
    for (unsigned row = 0; row < rows; ++row)
        for (unsigned column = 0; column < columns; ++column)
        {
            const Point2 low = (room + WALL) * Point2(column, row);
            if (column > 0)
                addPartition(low, 0);
            if (row > 0)
                addPartition(low, 1);
            for (unsigned y = 0; y < PLACES_ALONG; ++y)
                for (unsigned x = 0; x < PLACES_ALONG; ++x)
                    floor.places.emplace_back(low.x() + margin + (x + 0.5) * pitch,
                                              low.y() + margin + (y + 0.5) * pitch, 0);
        }
    return floor;
}
}  // namespace kite
