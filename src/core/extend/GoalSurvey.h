#pragma once

#include <kite/bundle/Layout.h>
#include <kite/support/Random.h>
#include <ompl/base/Goal.h>

namespace kite
{
/// What asking a goal about states shows of it.
struct GoalSurvey
{
    /// A few different states in the goal, flat. Empty if none was found.
    std::vector<std::vector<double>> targets;
    /// For each coordinate, how far it can move from the first target before it leaves the goal; infinite for one
    /// that the goal ignores.
    std::vector<double> slack;

    bool heeds(unsigned coordinate) const { return std::isfinite(slack[coordinate]); }
};

/// Samples the goal if it can be sampled; otherwise walks down its distance, or tries random states.
GoalSurvey surveyGoal(const ob::SpaceInformation &si, const StateLayout &layout, const ob::Goal &goal);
}  // namespace kite
