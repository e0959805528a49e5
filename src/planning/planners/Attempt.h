#pragma once

#include "lattice/JointRoute.h"
#include "lattice/RobotSearch.h"
#include "planners/TeamSearch.h"

namespace kite
{
/// One try of the default planner at the track of a robot, or at those of a knot of robots: by the lattice, or else by
/// a tree. It can be paused by the stop condition. The traffic must not change before it is over.
class Attempt
{
public:
    struct Request
    {
        RobotSearch::Request search;
        /// Those that are planned together with that robot.
        std::vector<unsigned> partners;
        /// The other robots that a tree takes to be absent; all of them if there is no list.
        std::optional<std::vector<unsigned>> ignored;
        /// That of a joint route, which ignores all other robots. With 0, none is sought.
        double effort = 0;
    };

    Attempt(Context &context, const Traffic &traffic, const Request &request);

    /// Goes on until it is over, or the stop condition holds.
    void run(Worker &worker);
    bool isOver() const { return !found_.empty() || (single_ ? single_->isOver() : !route_ && iterationsLeft_ <= 0); }

    unsigned patience() const { return patience_; }
    unsigned robot() const { return robots_[0]; }
    bool isJoint() const { return robots_.size() > 1; }
    /// By robot. Where it may grow no tree, a joint route counts even though it has lost some of its robots.
    const RobotTracks &found() const { return found_; }
    /// Whether those are clear of all the traffic, as it ignored and evicted nobody.
    bool isClear() const { return ignoresNobody_ && single_ && !single_->evicts(); }
    /// After a failure: the robots that were in its way, the worst first.
    std::vector<unsigned> blockers() const { return single_ ? single_->blockers() : std::vector<unsigned>(); }

private:
    void findJointRoute();
    void growJointTree(Worker &worker);

    Context &context_;
    const unsigned patience_;
    const std::uint64_t seed_;
    const std::vector<unsigned> robots_;
    const bool ignoresNobody_;
    const Traffic traffic_;
    std::optional<RobotSearch> single_;
    std::optional<JointRoute> route_;
    std::unique_ptr<PathSearch> tree_;
    std::int64_t iterationsLeft_;
    RobotTracks found_;
};
}  // namespace kite
