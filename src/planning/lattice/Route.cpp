#include "lattice/Route.h"

namespace kite
{
Footprint footprintOf(const Grid &grid, const Move &start, const Route &route)
{
    Footprint footprint;
    Move standing = start;
    const auto standUntil = [&](int step)
    {
        if (standing.manoeuvre && step > standing.departure - start.departure)
            for (const Patch &patch : standing.manoeuvre->footprint)
                footprint.push_back({patch.tile + tileShift(grid, standing.cell), patch.mask,
                                     standing.departure - start.departure, step, patch.times});
    };
    for (const auto &[manoeuvre, cell, departure] : route)
    {
        const int step = departure - start.departure;
        standUntil(step);
        for (const Patch &patch : manoeuvre->footprint)
            footprint.push_back(
                {patch.tile + tileShift(grid, cell), patch.mask, step + patch.first, step + patch.last, patch.times});
        standing = {manoeuvre->wait, cell + manoeuvre->shift, departure + manoeuvre->steps};
    }
    standUntil(ALWAYS);
    return footprint;
}
}  // namespace kite
