#pragma once

#include "planners/PartialPlan.h"
#include "planners/TeamSearch.h"
#include "search/GuidedSearch.h"
#include "tracking/RouteSearch.h"

namespace kite
{
/// One try of the default planner at the tracks of a robot, or of a few jointly, with a fixed budget. It can be paused
/// by the stop condition. The traffic must not change before it is over.
class Attempt
{
public:
    struct Request
    {
        std::vector<unsigned> robots;
        /// The other robots that it takes to be absent; all of them if there is no list.
        std::optional<std::vector<unsigned>> ignored;
        /// The iterations that a tree search may go without progress.
        unsigned patience;
        std::uint64_t seed;
        /// Whether to go by the roadmap, if the traffic covers one that serves the robot.
        bool usesRoadmap = false;
        /// The steps that a tree search first waits for.
        unsigned delay = 0;
        /// A tree search begins with this track, less its last few edges.
        TrackPtr beginning = nullptr;
    };

    Attempt(Context &context, const Traffic &traffic, Request request);

    /// Goes on until it is over, or the stop condition holds.
    void run(Worker &worker);
    bool isOver() const { return isOver_; }

    const Request &request() const { return request_; }
    /// One for each robot, or none.
    const Tracks &found() const { return found_; }
    /// For adding the first of them to the traffic.
    const Traffic::Prepared &prepared() const { return prepared_; }
    /// After a failure: the robots that were in its way, the worst first.
    const std::vector<unsigned> &blockers() const { return blockers_; }
    /// What its tree search cost, in about the time that one state takes to test.
    double work() const { return work_; }

private:
    void goByRoadmap(Worker &worker);
    void beginTree();
    void growTree(Worker &worker);

    Context &context_;
    Request request_;
    const Traffic traffic_;
    std::optional<RouteSearch> route_;
    std::unique_ptr<PathSearch> tree_;
    GuidedSearch *guided_ = nullptr;
    unsigned iterations_ = 0, runs_ = 0;

    bool isOver_ = false;
    Tracks found_;
    Traffic::Prepared prepared_;
    std::vector<unsigned> blockers_;
    double work_ = 0;
};
}  // namespace kite
