#include "planners/TeamSearch.h"

#include "planners/LowLevelCall.h"
#include "search/GuidedSearch.h"
#include "search/JointSearch.h"
#include "search/RrtSearch.h"

#include <kite/support/Parameter.h>

namespace kite
{
void LowLevelOptions::declareIn(ob::ParamSet &set)
{
    declare(set, "low_level", search, {"rrt", "guided"},
            "One robot's search: the paper's RRT, or best first on a field");
    declare(set, "goal_bias", goalBias, 0, 1, "The share of the RRT's targets that lie in the goal");
    declare(set, "iterations", iterations, 1, 1000000000, "Of one low-level call");
}

std::optional<Tracks> LowLevelCall::run(PathSearch &search, std::size_t robots, Worker &worker,
                                        const Timeline &timeline, unsigned iterations)
{
    const auto spent = static_cast<unsigned>(std::min<std::uint64_t>(extensions_ / robots, iterations));
    const std::uint64_t before = worker.counters().extensions;
    Tracks found = search.run(worker, timeline, iterations - spent);
    extensions_ += worker.counters().extensions - before;
    if (found.empty() && worker.context.stop.hasHeld() && spent < iterations)
        return std::nullopt;
    extensions_ = 0;
    return found;
}

std::unique_ptr<PathSearch> makePathSearch(SearchContext &context, const std::vector<unsigned> &robots,
                                           const LowLevelOptions &options, std::uint64_t seed)
{
    if (robots.size() > 1)
        return std::make_unique<JointSearch>(context, robots, options.goalBias, seed);
    if (options.search == LowLevelOptions::Search::Guided && context.guidance.canGuide(robots[0]))
        return std::make_unique<GuidedSearch>(context, robots[0], seed);
    return std::make_unique<RrtSearch>(context, robots[0], options.goalBias, seed);
}
}  // namespace kite
