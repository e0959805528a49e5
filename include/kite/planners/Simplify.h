#pragma once

/// @file
/// Shortening and smoothing a control path.

#include <kite/support/Common.h>
#include <ompl/base/OptimizationObjective.h>
#include <ompl/control/SimpleSetup.h>

#include <cstdint>

namespace kite
{
/// The options of kite::simplify.
struct SimplifyOptions
{
    /// Each round optimizes a few parts of the path. More give a shorter one, up to a point.
    unsigned rounds = 50;
    /// The time limit, in seconds. Only OMPL's check() of the path, before and after, may go beyond it.
    double time = 1;
    /// With the same seed, and time enough for all rounds, the same path gives the same result.
    std::uint64_t seed = 1;
};

/// Shortens and smooths one robot's control path from any planner, and lands it in the goal if it ends near it. Without
/// a goal it keeps the path's last state, to within 1e-6. Every state of the result comes from the path's own
/// propagator, and it passes check(). Returns whether the path has changed: it is left alone where nothing better is
/// found.
KITE_EXPORT bool simplify(oc::PathControl &path, const ob::GoalPtr &goal = nullptr,
                          const SimplifyOptions &options = {});

/// The same by an objective, which may be null. A path that ends in its goal never gets worse by it, as the path's
/// asGeometric().cost() measures that.
KITE_EXPORT bool simplify(oc::PathControl &path, const ob::GoalPtr &goal, const SimplifyOptions &options,
                          const ob::OptimizationObjectivePtr &objective);

/// The same for a setup's solution, goal and objective. An approximate solution that is landed becomes an exact one, in
/// the setup's status too. Throws Error if there is no solution.
KITE_EXPORT bool simplify(oc::SimpleSetup &setup, const SimplifyOptions &options = {});
}  // namespace kite
