#pragma once

#include "lattice/Reservations.h"

namespace kite
{
/// A track, and what it covers of a grid, if that is known.
struct Booking
{
    TrackPtr track;
    Footprint footprint = {};
};

/// What a search must keep clear of: a timeline, and once there is a lattice, the same tracks as reservations of its
/// grid.
class Traffic
{
public:
    /// The moving obstacles alone.
    explicit Traffic(const Team &team, const Grid *grid = nullptr)
      : timeline_(team), padding_(team.rules().clearance / 2)
    {
        cover(grid);
    }
    /// A layer over `base`, as in Timeline.
    Traffic(const Traffic &base, const std::vector<unsigned> &hidden, unsigned origin = 0)
      : timeline_(base.timeline_, hidden, origin), reservations_(base.reservations_, hidden), grid_(base.grid_),
        padding_(base.padding_)
    {
    }

    const Timeline &timeline() const { return timeline_; }
    /// Both are null until it covers a grid.
    const Grid *grid() const { return grid_; }
    const Reservations *reservations() const { return grid_ ? &reservations_ : nullptr; }
    /// From now on, keeps the reservations of a grid too, if there is one. Not for a layer.
    void cover(const Grid *grid);

    /// The part of adding a track that any thread can do beforehand.
    Footprint prepare(const Track &track, Interval steps = {}) const;
    /// `steps` are the track's own, and its step 0 falls on the step `start`. `prepared` may be empty.
    void add(unsigned owner, const TrackPtr &track, Interval steps = {}, int start = 0, const Footprint &prepared = {});
    void remove(unsigned owner);
    std::size_t bytes() const { return timeline_.bytes() + reservations_.bytes(); }

private:
    Timeline timeline_;
    Reservations reservations_;
    const Grid *grid_ = nullptr;
    double padding_;
};
}  // namespace kite
