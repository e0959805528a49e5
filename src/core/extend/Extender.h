#pragma once

#include "bundle/FlatSystem.h"
#include "extend/Kernels.h"

#include <kite/bundle/EdgeBundle.h>
#include <kite/extend/ExtendOptions.h>
#include <kite/support/FunctionRef.h>

namespace kite
{
/// What ranks the motions from a node, the least first: the weighted distance of its end from `target`, plus the
/// square of that of its last velocity from `velocity`, plus a cost for each step. A weight of 0 drops a coordinate.
struct Aim
{
    const double *target = nullptr;
    const double *weights = nullptr;
    const double *velocity = nullptr;
    const double *velocityWeights = nullptr;
    double stepCost = 0;
    /// A search that aims again when an edge fails may want fewer than the options' attempts.
    unsigned attempts = ~0U;
    /// The caller's cost for an end, in place of all the above.
    FunctionRef<double(const double *end)> cost = {};
    /// Where Rand-Extend stands in for the bundle, a target that matters little may want fewer rollouts.
    unsigned rollouts = ~0U;
    /// The share of the candidates that are ranked: the first, which are the longest.
    double share = 1;
};

/// Propagates motions from the node and tests each step. It is how validity and time enter an extension.
class Rollout
{
public:
    /// The end of the motion, good until the next call; null if it is not valid.
    virtual const double *run(const double *control, unsigned steps) = 0;
    /// Makes the last valid motion the extension's result.
    virtual void keep() = 0;

protected:
    ~Rollout() = default;
};

/// Which of their candidates the nodes of one tree have tried, a bit each. A node takes room once it is extended.
class UsedEdges
{
public:
    struct Node
    {
        static constexpr std::uint32_t NONE = ~0U;
        std::uint32_t first = NONE;
    };

    /// Good until the next call.
    std::uint64_t *bits(Node &node, std::size_t candidates)
    {
        if (node.first == Node::NONE)
        {
            node.first = static_cast<std::uint32_t>(words_.size());
            words_.resize(words_.size() + (candidates + 63) / 64);
        }
        return words_.data() + node.first;
    }
    void clear() { words_.clear(); }
    std::size_t bytes() const { return words_.capacity() * sizeof(std::uint64_t); }

private:
    std::vector<std::uint64_t> words_;
};

/// KiTE-Extend (Gupta et al., Algorithm 3) and Rand-Extend (Algorithm 1), for one system.
/// The bundle is shared; the rest is scratch, so each thread needs its own.
class Extender
{
public:
    /// Without a bundle it uses Rand-Extend.
    Extender(const oc::SpaceInformation &si, EdgeBundlePtr bundle, const ExtendOptions &options,
             const Kernels &kernels = vectorKernels());

    /// Extends a node by the options' method. Returns whether the rollout now holds a result. `previous` is the
    /// control that led to the node: where the user's sampler limits the change from it, that sampler gives every
    /// motion.
    bool extend(const double *from, UsedEdges &used, UsedEdges::Node &node, const Aim &aim, Rollout &rollout,
                Random &random, const double *previous = nullptr);
    /// The best of `rollouts` random motions.
    bool randExtend(const double *from, const Aim &aim, unsigned rollouts, Rollout &rollout, Random &random,
                    const double *previous = nullptr);

    /// The edges that nodes have used must then be forgotten.
    void setBundle(EdgeBundlePtr bundle) { bundle_ = std::move(bundle); }
    FlatSystem &dynamics() { return dynamics_; }
    const EdgeBundlePtr &bundle() const { return bundle_; }
    const Counters &counters() const { return counters_; }

private:
    using Ranked = std::pair<float, std::uint32_t>;  ///< A score, and a row of the candidates.

    bool tryEdges(const double *from, UsedEdges &used, UsedEdges::Node &node, const Aim &aim, Rollout &rollout,
                  Random &random);
    const Candidates &retrieve(const KeySpace::Frame &frame);
    void score(const Candidates &candidates, std::size_t rows, const KeySpace::Frame &frame, const Aim &aim,
               Random &random);
    float driftOf(unsigned coordinate) const;
    void scoreByCost(const Candidates &candidates, std::size_t rows, const KeySpace::Frame &frame, const Aim &aim);
    std::size_t excludeUsed(std::size_t rows, const std::uint64_t *used);
    void chooseStrideRanks(std::size_t rows, std::size_t unused, Random &random);
    double costOf(const double *end, const Aim &aim) const;

    FlatSystem dynamics_;
    EdgeBundlePtr bundle_;
    ExtendOptions options_;
    const Kernels &kernels_;
    Counters counters_;

    std::vector<double> canonical_, local_, predicted_, control_;
    std::vector<float> key_, scores_;
    std::vector<Term> terms_;
    std::vector<Ranked> ranked_;
    Candidates retrieved_;
};
}  // namespace kite
