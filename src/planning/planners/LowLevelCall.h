#pragma once

#include "search/PathSearch.h"

namespace kite
{
/// Runs a low-level search for a number of iterations in all, however often the stop condition interrupts it. So a call
/// fails after the same work in many short solves as in one long one.
class LowLevelCall
{
public:
    /// The tracks; no tracks if the call has failed; or nothing, if it was interrupted and must be made again.
    std::optional<Tracks> run(PathSearch &search, std::size_t robots, Worker &worker, const Timeline &timeline,
                              unsigned iterations);

private:
    std::uint64_t extensions_ = 0;  ///< So far. An iteration makes about one for each robot.
};
}  // namespace kite
