#pragma once

#include <kite/support/Common.h>
#include <ompl/control/SimpleSetup.h>

#include <cstdint>

namespace kite
{
struct SimplifyOptions
{
    /// Each round optimizes a few parts of the path. More give a shorter one, up to a point.
    unsigned rounds = 50;
    /// In seconds. It also ends after this long.
    double time = 1;
    /// With the same seed, and time enough for all rounds, the same path gives the same result.
    std::uint64_t seed = 1;
};

/// Shortens and smooths a control path from any planner, and lands it in the goal if it ends near it. Without a goal
/// it keeps the path's last state, to within 1e-6. Every state of the result comes from the path's own propagator, and
/// it passes check(). Returns whether the path has changed: it is left alone where nothing better is found.
KITE_EXPORT bool simplify(oc::PathControl &path, const ob::GoalPtr &goal = nullptr,
                          const SimplifyOptions &options = {});

/// The same for a setup's solution and goal. An approximate solution that is landed becomes an exact one. Throws Error
/// if there is no solution.
KITE_EXPORT bool simplify(oc::SimpleSetup &setup, const SimplifyOptions &options = {});
}  // namespace kite
