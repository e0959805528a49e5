#pragma once

#include "tracking/Roadmaps.h"

#include <kite/planners/TeamPlanner.h>

namespace kite
{
/// Tells the user's callback, if there is one, how far a solve has got.
struct ProgressReporter
{
    void operator()(unsigned placed, std::optional<double> cost = std::nullopt) const
    {
        if (callback)
            callback({placed, robots, cost});
    }

    unsigned robots;
    std::function<void(const Progress &)> callback = {};
};

/// What a team planner works with, from one clear() to the next.
class Context : public SearchContext
{
public:
    Context(Team team, PlannerOptions chosen, std::vector<EdgeBundlePtr> bundles)
      : SearchContext(std::move(team)), options(std::move(chosen)),
        seed(options.seed == PlannerOptions::DRAWN ? ompl::RNG().getLocalSeed() : options.seed),
        workers(*this, std::move(bundles), options.extend)
    {
        lands = options.landing;
    }

    /// Those of the present solve, which may have other limits and threads than the last.
    PlannerOptions options;
    const std::uint64_t seed;
    WorkerPool workers;
    Roadmaps roadmaps{*this};
    ProgressReporter report{team.size()};
};
}  // namespace kite
