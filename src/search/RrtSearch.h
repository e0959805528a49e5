#pragma once

#include "search/PathSearch.h"
#include "search/RrtSampler.h"

namespace kite
{
/// The paper's Algorithm 1 for one robot, in space and time.
class RrtSearch final : public PathSearch
{
public:
    RrtSearch(SearchContext &context, unsigned robot, double goalBias, std::uint64_t seed);

    Tracks run(Worker &worker, const Timeline &timeline, unsigned iterations) override;
    std::unique_ptr<PathSearch> pruned(Worker &worker, const Timeline &added, Interval during,
                                       std::uint64_t seed) const override;
    std::size_t bytes() const override { return tree_.bytes() + sampler_.bytes(); }

private:
    unsigned robot_;
    double goalBias_;
    Random random_;
    Tree tree_;
    RrtSampler sampler_;
    MemoryLease lease_;
};
}  // namespace kite
