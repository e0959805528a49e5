#pragma once

#include "planners/Context.h"
#include "team/Timeline.h"

#include <kite/planners/LowLevel.h>

namespace kite
{
using Tracks = std::vector<TrackPtr>;

/// A low-level search: for the paths of one robot, or of a few together, that keep clear of a timeline.
class PathSearch
{
public:
    PathSearch() = default;
    PathSearch(const PathSearch &) = delete;
    PathSearch &operator=(const PathSearch &) = delete;
    virtual ~PathSearch() = default;

    /// Goes on for that many iterations, or until the context says stop. Returns a track for each of its robots, or
    /// none. Every call must give a timeline with the same content.
    virtual Tracks run(Worker &worker, const Timeline &timeline, unsigned iterations) = 0;
    /// A search that starts with those of this one's motions that keep clear of `added`, which is present `during`
    /// those steps only. Null if this kind of search is better begun afresh.
    virtual std::unique_ptr<PathSearch> pruned(Worker &, const Timeline & /*added*/, Interval /*during*/,
                                               std::uint64_t /*seed*/) const
    {
        return nullptr;
    }
    virtual std::size_t bytes() const = 0;
};

/// The search that the options name for one robot, and the joint RRT for several. A robot that cannot be
/// guided, as no state of its goal is known or probing never saw it move, gets the RRT.
std::unique_ptr<PathSearch> makePathSearch(Context &context, const std::vector<unsigned> &robots,
                                           const LowLevelOptions &options, std::uint64_t seed);
}  // namespace kite
