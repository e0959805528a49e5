#include "lattice/Traffic.h"

namespace kite
{
void Traffic::cover(const Grid *grid)
{
    if (std::exchange(grid_, grid) == grid)
        return;
    reservations_ = {};
    timeline_.forEachEntry(
        [this](unsigned owner, const Track &track, Interval steps, int start)
        {
            reservations_.add(owner, prepare(track, start == 0 ? steps : Interval()), start,
                              static_cast<int>(timeline_.delay()));
        });
}

Footprint Traffic::prepare(const Track &track, Interval steps) const
{
    return grid_ ? footprintOf(*grid_, track, padding_, steps) : Footprint();
}

void Traffic::add(unsigned owner, const TrackPtr &track, Interval steps, int start, const Footprint &prepared)
{
    timeline_.add(owner, track, steps, start);
    if (grid_)
        reservations_.add(owner, prepared.empty() ? prepare(*track, steps) : prepared, start,
                          static_cast<int>(timeline_.delay()));
}

void Traffic::remove(unsigned owner)
{
    timeline_.remove(owner);
    reservations_.remove(owner);
}
}  // namespace kite
