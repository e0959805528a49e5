#pragma once

#include "roadmap/Pibt.h"
#include "search/TimedRollout.h"
#include "search/Tree.h"
#include "tracking/Roadmaps.h"

namespace kite
{
/// Drives a sequence of moves under the robots' true dynamics, all robots at once. It keeps the order, not the clock:
/// a robot goes as far as it can without coming near the part of an earlier move that another has yet to drive. So
/// nobody stops unless somebody is in the way, and the earliest move that is left can always be made. Under a delay,
/// each takes the others to be where they were that long ago.
///
/// Each step is tested against static obstacles. Robots keep apart only by their margins, so the caller must test that.
class OrderedDrive
{
public:
    /// `robots` gives the robot for each agent of the moves. The roadmaps must serve them all. `careful` says for each
    /// agent how it follows its path, as in PathFollower.
    OrderedDrive(SearchContext &context, const Roadmaps &roadmaps, const std::vector<unsigned> &robots,
                 const std::vector<Move> &moves, const std::vector<char> &careful);

    /// Goes on until the stop condition holds. Returns whether all robots are done.
    bool run(Worker &worker);
    /// Whether one of an agent's steps was refused.
    bool hasCrashed(unsigned agent) const { return drivers_[agent].hasCrashed; }
    /// An agent's track, and whether that ends in its goal.
    std::pair<TrackPtr, bool> result(unsigned agent) const;

private:
    /// One leg of one driver, and its place in the order of moves.
    struct Leg
    {
        unsigned agent, index, rank;
    };
    /// How far a driver has got: its leg, or past them all, and its distance along the path.
    struct Headway
    {
        std::size_t leg;
        double progress;
    };
    struct Driver
    {
        unsigned robot;
        double radius;
        PathFollower follower;
        Tree tree;
        std::vector<unsigned> ranks;  ///< Of its legs.
        /// For each of its legs before `examined`, the earlier legs of others that come near and are not yet driven.
        std::vector<std::pair<unsigned, Leg>> waitsFor = {};
        unsigned examined = 0;
        bool isDone = false, hasArrived = false, hasCrashed = false;
        /// At each step of the delay, the earliest first. Others go by that one.
        std::deque<Headway> recent = {{0, 0}};
    };

    void noteHeadway(Driver &driver);
    bool isDriven(const Leg &leg) const;
    void examine(unsigned agent);
    double limitOf(unsigned agent);
    bool advance(Driver &driver, double limit, TimedRollout &rollout, FlatSystem &system);

    SearchContext &context_;
    const Roadmaps &roadmaps_;
    const Timeline noTraffic_;
    std::deque<Driver> drivers_;
    double largestRadius_ = 0;
    /// The legs that are near each place, the latest first. Those that are driven are dropped from the end.
    BucketGrid<Leg> legs_;
    unsigned time_ = 0, lastProgress_ = 0, patience_ = 0;
    MemoryLease lease_;
};
}  // namespace kite
