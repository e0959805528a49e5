#pragma once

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
    enum class Search
    {
        Rrt,    ///< The paper's: a space-time RRT.
        Guided  ///< The default planner's: best first on a field of distances to the goal.
    };
    Search search = Search::Rrt;
    double goalBias = 0.1;
    /// The limit for one low-level call. A search that fails is taken up again later.
    unsigned iterations = 10000;

    void declareIn(ob::ParamSet &set);
};
}  // namespace kite
