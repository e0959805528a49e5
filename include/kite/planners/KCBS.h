#pragma once

/// @file
/// Kinodynamic conflict-based search.

#include <kite/planners/LowLevel.h>
#include <kite/planners/TeamPlanner.h>

namespace kite
{
/// Kinodynamic conflict-based search (Kottinger et al.) with KiTE-Extend in its low level (Gupta et al., IV-D3).
///
/// Robots are planned alone. Where two paths conflict, the search branches: one robot or the other must keep clear of
/// the other's body for as long as that conflict lasts. A low-level search that fails is resumed later, and two robots
/// that conflict too often, or whose constraint keeps leaving no path, are merged and planned jointly.
///
/// The two branches need not cover every plan, so it is the merging that makes it probabilistically complete: at worst
/// the whole team ends up in one joint RRT. With a merge bound of 0 it is incomplete. It is not optimal.
///
/// Departure: by default nodes with fewer conflicts come first, and pruning and merging are on.
class KITE_EXPORT KCBS : public TeamPlanner
{
public:
    /// The options of this planner alone.
    struct Settings
    {
        /// Which node of the constraint tree is expanded first.
        enum class Order
        {
            Cost,      ///< The cheapest, as in the paper.
            Conflicts  ///< The one with the fewest conflicts, and of those the cheapest.
        };
        /// Which node of the constraint tree is expanded first.
        Order order = Order::Conflicts;
        /// Whether a low-level search starts from what the new constraint leaves of the robot's last tree.
        bool pruning = true;
        /// After how many conflicts a pair is merged; 0 never merges.
        unsigned mergeBound = 20;
        /// How one robot's path is searched for.
        LowLevelOptions lowLevel;
    };

    /// `si` is that of a TeamSetup, or one robot's own.
    explicit KCBS(const oc::SpaceInformationPtr &si);

    /// The options of this planner alone. See also options().
    Settings &settings() { return settings_; }

private:
    std::unique_ptr<TeamSearch> makeSearch(Context &context) const override;

    Settings settings_;
};
}  // namespace kite
