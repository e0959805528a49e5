#pragma once

#include "planners/Context.h"
#include "roadmap/Lacam.h"
#include "tracking/OrderedDrive.h"

namespace kite
{
/// Plans for all robots that their roadmaps serve at once: LaCAM settles who passes where in what order, and the robots
/// drive that order. It ignores the other robots and moving obstacles, and can be paused by the stop condition.
class CrowdSearch
{
public:
    struct Result
    {
        unsigned robot;
        TrackPtr track;
        /// Otherwise the track is only a beginning.
        bool arrives;
    };

    /// Each `retry` lets LaCAM take more rounds, and most use roadmaps of their own with more detail.
    CrowdSearch(Context &context, std::uint64_t seed, unsigned retry);

    /// Goes on until the stop condition holds. Returns whether it is over.
    bool run();
    /// Empty if it failed. The tracks have not been tested against each other.
    std::vector<Result> results() const;

private:
    bool buildRoadmaps();
    bool makeAgents();
    bool findOrder();
    bool takeMoreCare();

    Context &context_;
    const std::uint64_t seed_;
    const double effort_;
    std::optional<Roadmaps> finer_;
    Roadmaps &roadmaps_;
    std::vector<unsigned> robots_;
    std::vector<Agent> agents_;
    std::optional<Lacam> lacam_;
    double roundsLeft_ = 0;
    std::vector<Move> moves_;
    std::vector<char> isCareful_;
    std::optional<OrderedDrive> drive_;
    MemoryLease lease_;
};
}  // namespace kite
