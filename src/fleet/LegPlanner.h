#pragma once

#include "fleet/Timetable.h"

namespace kite
{
struct LegOptions
{
    ExtendOptions extend;
    bool usesRoadmaps = true;
    /// For building roadmaps.
    unsigned threads = 1;
    /// In bytes, for one search.
    double memoryLimit = INFINITY;
    bool lands = true;
};

/// One robot's way from any state, at any time, to rest in a goal.
struct Leg
{
    /// The robot alone, with that start and goal, and a robot of its kind in the planner's team.
    Team team;
    unsigned kind;
    Time departure;
    /// Where in the goal to make for, if that is known.
    std::optional<Point> target;
    /// The owners that it takes to be absent, the robot itself among them.
    std::vector<unsigned> hidden;
    /// How often such a leg has failed. It tries harder each time.
    unsigned failures;
    std::uint64_t seed;
};

/// Plans legs under a timetable: on the roadmap of the robot's kind if it has one, and otherwise by a tree search.
class LegPlanner
{
public:
    /// The team has a robot of each kind, and `bundles` one for each of those.
    LegPlanner(Team team, std::vector<EdgeBundlePtr> bundles, const LegOptions &options);

    /// Builds the roadmaps. Returns false if it was stopped; another call goes on from there.
    bool prepare(const ob::PlannerTerminationCondition &ptc);
    /// Null if it found none.
    TrackPtr plan(const Leg &leg, const Timetable &timetable, const ob::PlannerTerminationCondition &ptc);

    const Team &team() const { return site_.team; }
    const Roadmaps &roadmaps() const { return roadmaps_; }
    const Counters &counters() const { return counters_; }

private:
    struct Search;
    TrackPtr goByRoadmap(Search &search, const Track &braking, const Timetable &timetable);
    bool isBlockedForGood(const Search &search, const Timetable &timetable) const;
    TrackPtr growTree(Search &search) const;

    const LegOptions options_;
    SearchContext site_;
    WorkerPool workers_;
    Roadmaps roadmaps_;
    Counters counters_;
};
}  // namespace kite
