#pragma once

#include "search/PathSearch.h"
#include "tracking/Traffic.h"

namespace kite
{
/// Some robots' tracks, and the traffic that they make.
class PartialPlan
{
public:
    explicit PartialPlan(SearchContext &context)
      : team_(context.team), tracks_(team_.size()), traffic_(team_), lease_(context.memory)
    {
    }

    const Tracks &tracks() const { return tracks_; }
    const TrackPtr &operator[](unsigned robot) const { return tracks_[robot]; }
    const Traffic &traffic() const { return traffic_; }
    const Timeline &timeline() const { return traffic_.timeline(); }
    unsigned placed() const { return placed_; }

    /// With the other robots, the earliest first. Every search keeps clear of the moving obstacles itself.
    std::vector<Conflict> conflicts(const Track &track, unsigned robot) const;

    /// Null takes the robot out, and its reserved start too.
    void set(unsigned robot, TrackPtr track, const Traffic::Prepared &prepared = {});
    /// Sets each track that differs.
    void setAll(const Tracks &tracks);
    /// Keeps the first steps of a robot without a track free for it: it cannot be gone at once.
    void reserveStart(const MemberPtr &member, unsigned robot, unsigned steps);
    /// Has its traffic cover the roadmap of this robot's kind, if that has been built.
    void cover(const Roadmaps &roadmaps, unsigned robot);

private:
    const Team &team_;
    Tracks tracks_;
    Traffic traffic_;
    unsigned placed_ = 0;
    std::size_t trackBytes_ = 0;
    MemoryLease lease_;
};
}  // namespace kite
