#pragma once

#include "extend/GoalSurvey.h"

#include <kite/bundle/EdgeBundle.h>

namespace kite
{
/// The weights by which a stock planner's extensions are ranked, and a coarse grid that counts where they start.
/// Made for one system and goal.
class RankingMetric
{
public:
    /// The bundle and the goal may be null, and the position empty if it is not known.
    RankingMetric(const oc::SpaceInformation &si, const StateLayout &layout, const EdgeBundle *bundle,
                  const std::vector<unsigned> &position, ob::GoalPtr goal);

    const ob::GoalPtr &goal() const { return goal_; }
    /// Some states in the goal; none if there is no goal, or none was found.
    const std::vector<std::vector<double>> &targets() const { return targets_; }
    /// For the planner's targets: the space's own distance, over the position and what the goal constrains.
    const double *weights() const { return weights_.data(); }
    /// For the goal's targets: what the goal constrains, on the scale of its tolerance.
    const double *goalWeights() const { return goalWeights_.data(); }

    /// Counts a visit to the state's cell, and says how many came before.
    unsigned visit(const double *state);
    /// Whether the state's cell is within two of a target's.
    bool isNearGoal(const double *state) const;

    /// Whether the goal has since moved, or come to give samples.
    bool isOutdated() const;

private:
    const StateLayout &layout_;
    ob::GoalPtr goal_;
    std::vector<std::vector<double>> targets_;
    std::vector<double> weights_, goalWeights_;
    /// Cells to a unit of each coordinate; 0 for one that does not count.
    std::vector<double> density_;
    std::array<std::uint8_t, 4096> visits_ = {};  ///< By a hash of the cell.
    OwnedState inside_;                           ///< Null if no target satisfied the goal.
};
}  // namespace kite
