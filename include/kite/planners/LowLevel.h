#pragma once

/// @file
/// The options of the single-robot search inside KCBS and Prioritized.

#include <kite/support/Common.h>

namespace ompl::base
{
class ParamSet;
}

namespace kite
{
/// How KCBS and Prioritized search for one robot's path.
struct KITE_EXPORT LowLevelOptions
{
    /// The kinds of search.
    enum class Search
    {
        Rrt,    ///< The paper's: a space-time RRT.
        Guided  ///< The default planner's: best first on a field of distances to the goal.
    };
    /// Which search to use.
    Search search = Search::Rrt;
    /// The share of the RRT's targets that lie in the goal.
    double goalBias = 0.1;
    /// The limit for one low-level call. A search that fails is taken up again later.
    unsigned iterations = 10000;

    /// Declares the options as OMPL parameters. They refer to this object.
    void declareIn(ob::ParamSet &set);
};
}  // namespace kite
