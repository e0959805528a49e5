#pragma once

#include "lattice/Distances.h"
#include "lattice/Reservations.h"

#include <queue>

namespace kite
{
/// Safe-interval search over the places alone, as if the robot could set out in any direction at once. That has far
/// fewer states than a lattice, and tells a search on the lattice which way is quickest among the traffic, whom to
/// evict for it, and by when it must have passed each place.
class CoarseSipp
{
public:
    struct Query
    {
        std::vector<NearPlace> starts, goals;
        /// The first and the last step at which the robot may leave its start, and the last at which it may arrive.
        int departure, lastDeparture;
        float deadline;
        /// In steps, for evicting a robot that has parked. None is evicted if it is empty.
        std::function<float(unsigned owner)> price;
    };
    /// The steps for which a place stays free. The last may instead be those for which a robot is parked there.
    struct SafeInterval
    {
        Vertex vertex;
        int first, last;
        unsigned parked;
        /// From the start: the earliest arrival, the price of the evictions, and the interval before.
        float arrival = INFINITY, price = 0;
        std::uint32_t parent = 0;
        bool isClosed = false;
        /// To the goal: the latest step to leave at, and the steps that the robot then moves for.
        float latest = -INFINITY, steps = 0;
    };

    /// `toGoal` has the query's goals for its sources. All but the query must outlive it.
    CoarseSipp(LatticeGraph &graph, const Reservations &reservations, Distances &toGoal, Query query);

    /// For the quickest route that keeps `gap` steps behind other robots, and sets out `lag` steps late if it can, to a
    /// goal that `opens` at some step. Gives its arrival, or infinity.
    float searchForwards(int gap, float lag, float opens);
    const std::vector<unsigned> &evicted() const { return evicted_; }
    /// From an arrival, over the places within `width` of that route.
    void searchBackwards(float arrival, int width);
    /// For a robot that can get to a place between two steps: the first interval from which it arrives as aimed, or
    /// else the last from which it could have. Null if there is neither.
    const SafeInterval *intervalAt(Vertex vertex, int first, int last) const;

private:
    static constexpr unsigned NOBODY = ~0U;
    struct Place
    {
        std::uint32_t begin = 0, end = 0;
        /// The last backward search whose band holds it, and the soonest that this expects the robot there.
        unsigned band = 0;
        float soonest = 0;
    };
    using Queue = std::priority_queue<std::pair<float, std::uint32_t>>;

    void offer(std::uint32_t index, float arrival, float price, std::uint32_t parent, Queue &open);
    void markBand(int width);
    Place &placeOf(Vertex vertex)
    {
        Place &place = places_[vertex];
        return place.end != 0 ? place : place = findIntervals(vertex);
    }
    Place findIntervals(Vertex vertex);
    /// The first interval of a place that lasts beyond a step.
    std::uint32_t firstAfter(const Place &place, float step) const;
    float firstOf(const SafeInterval &interval) const
    {
        return static_cast<float>(interval.first + (interval.first > query_.departure ? gap_ : 0));
    }
    bool cutsCorner(Vertex from, Vertex to, float step);
    bool isUsable(const SafeInterval &interval) const;

    LatticeGraph &graph_;
    const Reservations &reservations_;
    Distances &toGoal_;
    const Query query_;

    CellMap<Place> places_;
    std::vector<SafeInterval> intervals_;
    std::vector<float> lasts_;  ///< Of the intervals.
    std::vector<Reservations::Block> blocks_;
    int gap_ = 0;
    float lag_ = 0, opens_ = 0;
    unsigned band_ = 0;
    std::vector<std::uint32_t> route_;  ///< Its intervals, from the last.
    std::vector<unsigned> evicted_;
};
}  // namespace kite
