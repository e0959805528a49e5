#pragma once

#include "roadmap/RoadmapDistances.h"
#include "roadmap/Sipp.h"
#include "search/TimedRollout.h"
#include "search/Tree.h"
#include "tracking/Roadmaps.h"

namespace kite
{
/// One robot's track by its roadmap: SIPP finds a route and says when each part of it is free, corners that are not
/// needed are cut, and a follower drives it. Each step is tested as in any other search.
class RouteSearch
{
public:
    struct Settings
    {
        /// Of SIPP's heuristic.
        double weight;
        /// In steps. It looks for no route that would take longer.
        double deadline = INFINITY;
        /// For a robot that is moving: the steps that it takes to the start of its trip, which lies ahead of it.
        double leadIn = 0;
    };

    /// The roadmaps must serve the robot. All arguments must outlive it unchanged.
    RouteSearch(SearchContext &context, const Roadmaps &roadmaps, unsigned robot, const Timeline &timeline,
                const Reservations &reservations, const Settings &settings)
      : RouteSearch(context, roadmaps.kind(robot), roadmaps.trip(robot), robot, timeline, reservations, settings)
    {
    }
    /// The same for any trip of a roadmap. It sets out at the timeline's origin.
    RouteSearch(SearchContext &context, const Roadmaps::Kind &kind, unsigned trip, unsigned robot,
                const Timeline &timeline, const Reservations &reservations, const Settings &settings);

    /// Null if it failed, or if the stop condition held; in that case another call goes on from there.
    TrackPtr run(Worker &worker);

    /// After a failure: whether SIPP found a route, and the beginning of the drive that got furthest along one.
    bool foundRoute() const { return furthest_ != nullptr; }
    const TrackPtr &furthest() const { return furthest_; }
    /// After a failure: the robots that most likely caused it.
    std::vector<unsigned> culprits();
    /// Those of the shortest route at top speed.
    double leastSteps() { return toGoal_(kind_.map->start(trip_)) / kind_.actuation->pace.speed; }
    /// The owners of the tracks that cross the shortest route when the robot would be there if it were alone, the
    /// earliest first. With `parkedOnly`, those that stand on it for good.
    std::vector<unsigned> blockers(bool parkedOnly);

private:
    struct Drive
    {
        TimedRoute route;
        PathFollower follower;
        Tree tree;
        double patience;  ///< The step after which it is given up.
    };

    bool begin();
    TimedRoute straightened(const TimedRoute &route, double slowness);
    TrackPtr drive(Worker &worker);
    double limitAt(unsigned time) const;
    Point facing() const;

    SearchContext &context_;
    const unsigned trip_, robot_;
    const Member &member_;
    const Roadmaps::Kind &kind_;
    const Timeline &timeline_;
    const Reservations &reservations_;
    const Settings settings_;
    RoadmapDistances toGoal_;
    Sipp sipp_;

    unsigned attempt_ = 0;
    std::optional<Drive> drive_;
    TrackPtr furthest_;
};
}  // namespace kite
