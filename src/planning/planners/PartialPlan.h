#pragma once

#include "lattice/Traffic.h"
#include "search/PathSearch.h"

namespace kite
{
/// Some robots' tracks, and the traffic that they make.
class PartialPlan
{
public:
    explicit PartialPlan(SearchContext &context)
      : team_(context.team), tracks_(team_.size()), footprints_(team_.size()), traffic_(team_), lease_(context.memory)
    {
    }

    const Tracks &tracks() const { return tracks_; }
    const TrackPtr &operator[](unsigned robot) const { return tracks_[robot]; }
    Booking booking(unsigned robot) const { return {tracks_[robot], footprints_[robot]}; }
    const Traffic &traffic() const { return traffic_; }
    const Timeline &timeline() const { return traffic_.timeline(); }
    unsigned placed() const { return placed_; }

    /// With the other robots, the earliest first. Every search keeps clear of the moving obstacles itself.
    std::vector<Conflict> conflicts(const Track &track, unsigned robot) const;

    /// Null takes the robot out, and its reserved start too.
    void set(unsigned robot, TrackPtr track, const Footprint &footprint = {});
    /// Sets each track that differs.
    void setAll(const Tracks &tracks);
    /// Keeps the first steps of a robot without a track free for it: it cannot be gone at once.
    void reserveStart(const MemberPtr &member, unsigned robot, unsigned steps);
    void cover(const Grid *grid) { traffic_.cover(grid); }

private:
    const Team &team_;
    Tracks tracks_;
    std::vector<Footprint> footprints_;
    Traffic traffic_;
    unsigned placed_ = 0;
    std::size_t trackBytes_ = 0;
    MemoryLease lease_;
};
}  // namespace kite
