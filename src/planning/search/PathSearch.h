#pragma once

#include "search/WorkerPool.h"
#include "team/Timeline.h"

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

    /// Goes on for that many iterations, or until the stop condition holds. Returns a track for each of its robots, or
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
}  // namespace kite
