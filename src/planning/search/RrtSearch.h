#pragma once

#include "search/Lander.h"
#include "search/PathSearch.h"
#include "search/Repairer.h"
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
    std::size_t bytes() const override
    {
        return tree_.bytes() + sampler_.bytes() + (inheritance_ ? inheritance_->tree.bytes() : 0);
    }

private:
    /// An earlier tree, whose nodes the first run takes over as far as they keep clear of a new constraint.
    struct Inheritance
    {
        Tree tree;
        Timeline added;
        Interval during;
        /// For each node so far, its number in this tree.
        std::vector<unsigned> copied;
    };
    bool inherit(Worker &worker);

    unsigned robot_;
    double goalBias_;
    Random random_;
    Lander lander_;
    Repairer repairer_;
    Tree tree_;
    RrtSampler sampler_;
    std::unique_ptr<Inheritance> inheritance_;
    unsigned goalTakenUntil_ = 0;
    MemoryLease lease_;
};
}  // namespace kite
