#pragma once

#include "planners/Context.h"
#include "search/PathSearch.h"

#include <kite/planners/LowLevel.h>

namespace kite
{
/// A team planner's search for a first plan. It keeps its state, so that another run goes on where the last stopped.
class TeamSearch
{
public:
    virtual ~TeamSearch() = default;
    /// Returns no plan only when the context's stop condition holds, or it has proved that there is none.
    virtual std::optional<Plan> run() = 0;
    virtual std::vector<Unplaced> unplaced() const = 0;
};

/// The low-level search that the options name for one robot, and the joint RRT for several. A robot that cannot be
/// guided gets the RRT.
std::unique_ptr<PathSearch> makePathSearch(SearchContext &context, const std::vector<unsigned> &robots,
                                           const LowLevelOptions &options, std::uint64_t seed);
}  // namespace kite
