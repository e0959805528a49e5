#pragma once

#include "search/PathSearch.h"

namespace kite
{
/// Some robots' tracks, and a timeline that holds them.
class PartialPlan
{
public:
    explicit PartialPlan(SearchContext &context)
      : tracks_(context.team.size()), timeline_(context.team), lease_(context.memory)
    {
    }

    const Tracks &tracks() const { return tracks_; }
    const TrackPtr &operator[](unsigned robot) const { return tracks_[robot]; }
    const Timeline &timeline() const { return timeline_; }
    unsigned placed() const { return placed_; }

    /// With the other robots, the earliest first. Every search keeps clear of the moving obstacles itself.
    std::vector<Conflict> conflicts(const Track &track, unsigned robot) const;

    /// Null takes the robot out, and its reserved start too.
    void set(unsigned robot, TrackPtr track);
    /// Sets each track that differs.
    void setAll(const Tracks &tracks);
    /// Keeps the first steps of a robot without a track free for it: it cannot be gone at once.
    void reserveStart(const MemberPtr &member, unsigned robot, unsigned steps);

private:
    Tracks tracks_;
    Timeline timeline_;
    unsigned placed_ = 0;
    MemoryLease lease_;
};
}  // namespace kite
