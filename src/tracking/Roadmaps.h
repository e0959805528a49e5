#pragma once

#include "roadmap/Landmarks.h"
#include "roadmap/RoadmapBuilder.h"
#include "search/WorkerPool.h"
#include "tracking/PathFollower.h"

namespace kite
{
/// A roadmap for each kind of robot that can follow one, made when it is first asked for. Robots are of one kind if
/// they share a space information and their bodies reach equally far.
class Roadmaps
{
public:
    struct Kind
    {
        unsigned index;
        std::vector<unsigned> robots;
        /// Both are empty until the kind is built, and stay so if its robots cannot follow straight lines.
        std::optional<Actuation> actuation = {};
        std::optional<Roadmap> map = {};
        /// Only for a large map.
        std::optional<Landmarks> landmarks = {};
    };

    /// Each level of detail has closer vertices and keeps smaller margins, for tight places.
    /// With `anyTrip`, each covers all of the workspace if that is not too large, and has a spare trip.
    explicit Roadmaps(SearchContext &context, unsigned detail = 0, bool anyTrip = false);

    /// About how many states building the roadmap of this robot's kind would test.
    double cost(unsigned robot) const;
    /// Builds it if need be. Returns false if the stop condition held first; another call goes on from there.
    /// Other threads may only build other kinds meanwhile, once all goals have been surveyed.
    bool build(unsigned robot, Worker &worker);
    bool isBuilt(unsigned robot) const { return builds_[kindOf_[robot]].isDone; }

    /// Whether the robot's roadmap has been built, and leads from its start to its goal.
    bool serves(unsigned robot) const
    {
        return isBuilt(robot) && kind(robot).map && kind(robot).map->connects(trip(robot));
    }
    const Kind &kind(unsigned robot) const { return kinds_[kindOf_[robot]]; }
    /// For moving its spare trip. Null if the kind has none.
    Roadmap *map(unsigned robot)
    {
        std::optional<Roadmap> &map = kinds_[kindOf_[robot]].map;
        return map ? &*map : nullptr;
    }
    std::size_t kinds() const { return kinds_.size(); }
    /// Its number on its roadmap.
    unsigned trip(unsigned robot) const { return tripOf_[robot]; }

    /// A follower that takes a served robot along some corners, and into its goal at the last.
    PathFollower follower(unsigned robot, const std::vector<Point> &corners, bool careful) const;

private:
    struct Build
    {
        std::unique_ptr<RoadmapBuilder> builder;
        unsigned attempt = 0;
        bool isDone = false;
        std::optional<MemoryLease> lease;
    };

    bool begin(Kind &kind, Build &build);
    Roadmap::Trip tripOf(unsigned robot) const;
    Box windowOf(const Kind &kind, unsigned widenings) const;

    SearchContext &context_;
    const unsigned detail_;
    const bool anyTrip_;
    std::deque<Kind> kinds_;
    std::deque<Build> builds_;
    std::vector<unsigned> kindOf_, tripOf_;
};

/// A follower that takes a robot along some corners, and into its goal at the last.
PathFollower followerFor(const Member &robot, const GoalProfile &goal, const Actuation &actuation,
                         const std::vector<Point> &corners, bool careful);
}  // namespace kite
