#pragma once

#include "planners/NearestNodes.h"
#include "planners/PathSearch.h"
#include "planners/Tree.h"

namespace kite
{
/// A target for an RRT: in the goal, or anywhere.
Aim drawRrtTarget(const Member &robot, const Destination &destination, bool inGoal, Random &random, double *target);

/// The paper's Algorithm 1 for one robot, in space and time.
class RrtSearch final : public PathSearch
{
public:
    RrtSearch(Context &context, unsigned robot, double goalBias, std::uint64_t seed);

    Tracks run(Worker &worker, const Timeline &timeline, unsigned iterations) override;
    std::unique_ptr<PathSearch> pruned(Worker &worker, const Timeline &added, Interval during,
                                       std::uint64_t seed) const override;
    std::size_t bytes() const override { return tree_.bytes() + nearest_.bytes(); }

private:
    unsigned add(unsigned parent, const double *control, unsigned steps, const double *end);

    unsigned robot_;
    double goalBias_;
    Random random_;
    Tree tree_;
    Embedding embedding_;
    NearestNodes nearest_;
    std::vector<float> point_;
    Charge charge_;
};
}  // namespace kite
