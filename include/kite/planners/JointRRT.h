#pragma once

/// @file
/// An RRT in a team's joint space.

#include <kite/planners/TeamPlanner.h>

namespace kite
{
/// An RRT in the joint space of the whole team (Gupta et al., IV-D1). Each robot proposes a motion by KiTE-Extend, all
/// are cut to the shortest, and a robot that reaches its goal parks there in that branch. Probabilistically complete,
/// and good for a few robots in a tight place; its paths are long, and its time grows quickly with the team.
///
/// Departures: some branches drive on through a goal, and a tree that has grown large is begun afresh.
class KITE_EXPORT JointRRT : public TeamPlanner
{
public:
    /// The options of this planner alone.
    struct Settings
    {
        /// The share of targets that lie in the goal.
        double goalBias = 0.1;
    };

    /// `si` is that of a TeamSetup, or one robot's own.
    explicit JointRRT(const oc::SpaceInformationPtr &si);

    /// The options of this planner alone. See also options().
    Settings &settings() { return settings_; }

private:
    std::unique_ptr<TeamSearch> makeSearch(Context &context) const override;

    Settings settings_;
};
}  // namespace kite
