#pragma once

#include "repair/MultipleShooting.h"
#include "samplers/RankingMetric.h"
#include "samplers/Router.h"

#include <unordered_map>

namespace kite
{
/// A hash by which a planner's node is known again.
std::uint64_t hashOf(const double *state, std::size_t size);

/// An edge of many controls, from a node of a stock planner's tree to the goal. Multiple shooting repairs it from a
/// sketch, and the planner gets it one control at a time. Until the planner comes back to its tip, other nodes get no
/// motion, as a growing tree would bury that tip. Made for one system and goal.
class Relay
{
public:
    /// With no steps, the node is to get no motion.
    struct Piece
    {
        const double *control;
        unsigned steps;
    };

    /// The metric must have a target, and the router may be null. Its first tries start from the `root`, before the
    /// tree grows. Later ones start from any node.
    Relay(FlatSystem &dynamics, const RankingMetric &metric, Router *router, std::vector<double> root);

    /// Counts the tree's work, in steps propagated. Repairs may do as much.
    void earn(std::uint64_t steps) { credit_ += static_cast<double>(steps); }
    /// Nothing if the node is to be extended as usual.
    std::optional<Piece> next(const double *state, Random &random);

private:
    void begin(const double *state, Random &random);
    void repair();

    FlatSystem &dynamics_;
    const RankingMetric &metric_;
    Router *const router_;
    const std::function<bool(const double *, unsigned)> isFree_ = [&system = dynamics_](const double *state, unsigned)
    { return system.si().isValid(system.asState(state)); };
    std::vector<double> root_;
    std::optional<MultipleShooting> optimizer_;
    bool isRepairing_ = false;
    double credit_;
    unsigned tries_ = 0;

    /// The step of each state of the optimizer's result, by its hash.
    std::unordered_map<std::uint64_t, unsigned> steps_;
    /// The furthest that the planner has asked about, and its calls since.
    unsigned tip_ = 0, waited_ = 0;
};
}  // namespace kite
