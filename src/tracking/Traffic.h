#pragma once

#include "roadmap/Reservations.h"
#include "tracking/Roadmaps.h"

namespace kite
{
/// What a search must keep clear of: a timeline, and the same tracks as reservations of the roadmaps that are in use.
class Traffic
{
public:
    /// The moving obstacles alone.
    explicit Traffic(const Team &team) : timeline_(team) {}
    /// A layer over `base`, as in Timeline.
    Traffic(const Traffic &base, const std::vector<unsigned> &hidden, unsigned origin = 0);

    const Timeline &timeline() const { return timeline_; }
    /// Null unless it covers that roadmap.
    const Reservations *reservations(const Roadmaps::Kind &kind) const;
    /// From now on, keeps the reservations of a roadmap too. Not for a layer. `reach` is the greatest of any moving
    /// body that is not the team's.
    void cover(const Roadmaps::Kind &kind, const Team &team, double reach = 0);

    /// The part of adding a track that any thread can do beforehand: its entries for each roadmap.
    using Prepared = std::vector<Reservations::Entries>;
    Prepared prepare(const Track &track, Interval steps = {}) const;
    /// `prepared` may be empty.
    void add(unsigned owner, const TrackPtr &track, Interval steps = {}, const Prepared &prepared = {});
    /// A whole track whose step 0 falls on the step `start`.
    void addFrom(unsigned owner, const TrackPtr &track, int start);
    void remove(unsigned owner);
    std::size_t bytes() const;

private:
    Timeline timeline_;
    std::map<unsigned, Reservations> reservations_;  ///< By kind.
};
}  // namespace kite
