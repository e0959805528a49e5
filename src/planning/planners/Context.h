#pragma once

#include "lattice/Lattice.h"
#include "planners/Bundles.h"
#include "planners/PartialPlan.h"
#include "search/WorkerPool.h"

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

    /// Call it between searches. Small bundles give way to the whole ones once the searches have done about as much
    /// work as making those takes. It is counted, not timed, so that a seed gives the same plan.
    void growBundles()
    {
        if (!hasGrown_ && options.extend.method == ExtendOptions::Method::Kite &&
            (hasGrown_ = workers.counters().extensions >= EXTENSIONS_TO_GROW))
            workers.setBundles(bundlesFor(team, options));
    }
    static constexpr unsigned FIRST_EDGES = 2048, EXTENSIONS_TO_GROW = 20000;

    /// For work that each robot has its own share of. A small team has too little to be worth a thread.
    unsigned threads() const { return std::min(options.threads, 1 + team.size() / ROBOTS_PER_THREAD); }
    static constexpr unsigned ROBOTS_PER_THREAD = 40;

    /// Those of the present solve, which may have other limits and threads than the last.
    PlannerOptions options;
    const std::uint64_t seed;
    WorkerPool workers;
    Lattice lattice{*this, seed};
    /// Whether the planner may build that, and whether its first plan needed it.
    bool mayUseLattice = false, needsLattice = false;
    /// The default planner's first plan, which improving goes on with.
    PartialPlan plan{*this};
    ProgressReporter report{team.size()};

private:
    bool hasGrown_ = false;
};
}  // namespace kite
