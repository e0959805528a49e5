#pragma once

#include "lattice/Lattice.h"
#include "lattice/Sipp.h"
#include "lattice/Traffic.h"
#include "search/GuidedSearch.h"

namespace kite
{
/// Whether a robot's routes are much worse than its trees: they ignore a running cost, and are far slower than repairs.
bool prefersTree(SearchContext &context, unsigned robot);

/// One try at one robot's track, with a fixed budget: by a route on the lattice, or else by a tree. A robot that
/// prefers a tree takes them in the other order. It can be paused by the stop condition.
class RobotSearch
{
public:
    struct Request
    {
        unsigned robot;
        std::uint64_t seed;
        /// Null for a tree alone.
        Trip *trip = nullptr;
        /// Of the route. Where that has a price for other robots, the track may run into them.
        Sipp::Query route = {};
        /// The iterations that a tree may go without progress. With 0, none is grown.
        unsigned patience = 0;
        /// Whether a tree is grown even though the lattice has a way, which others block.
        bool triesGaps = true;
        /// Whether a tree that fails leaves better guidance behind, which is costly, and tries once more with that.
        bool refinesGuidance = true;
        /// The steps that a tree first waits for, and a track near the goal that it first tries to finish.
        unsigned delay = 0;
        TrackPtr beginning = nullptr;
    };

    /// The traffic must not change before it is over.
    RobotSearch(SearchContext &context, const Lattice &lattice, const Traffic &traffic, Request request);

    /// Goes on until it is over, or the stop condition holds. It has no track unless it has found one.
    const Booking &run(Worker &worker);
    bool isOver() const { return found_.track || (isRouteOver_ && isTreeOver_); }

    /// Whether its track runs into robots that the route has paid for.
    bool evicts() const { return evicts_; }
    /// After a failure: whether the lattice has a way but for other robots and moving obstacles, and the robots that
    /// were in the way of the tree, the worst first.
    bool isBlocked() const { return isBlocked_; }
    std::vector<unsigned> blockers() const;

private:
    void findRoute();
    void growTree(Worker &worker);
    void beginTree();

    SearchContext &context_;
    const Lattice &lattice_;
    const Traffic &traffic_;
    Request request_;

    Lattice::GraphLease graph_;
    std::optional<Sipp> sipp_;
    unsigned drives_ = 0;

    std::unique_ptr<PathSearch> tree_;
    GuidedSearch *guided_ = nullptr;
    unsigned runs_ = 0;

    bool isRouteOver_, isTreeOver_, isBlocked_ = false, evicts_ = false;
    Booking found_;
};
}  // namespace kite
