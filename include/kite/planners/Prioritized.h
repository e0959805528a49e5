#pragma once

/// @file
/// Prioritized planning.

#include <kite/planners/LowLevel.h>
#include <kite/planners/TeamPlanner.h>

namespace kite
{
/// Plans robots one after the other in a fixed order, each clear of those before it (Gupta et al., IV-D2).
/// Incomplete: some problems have no plan in a given order, or in any.
///
/// Departures: a robot keeps off the later ones' starts for the first moments, and when one finds no path, those that
/// may be in its way are planned again, in the same order.
class KITE_EXPORT Prioritized : public TeamPlanner
{
public:
    /// The options of this planner alone.
    struct Settings
    {
        /// The robots to plan first; the rest follow in the team's order.
        std::vector<unsigned> order;
        /// How one robot's path is searched for.
        LowLevelOptions lowLevel;
    };

    /// `si` is that of a TeamSetup, or one robot's own.
    explicit Prioritized(const oc::SpaceInformationPtr &si);

    /// The options of this planner alone. See also options().
    Settings &settings() { return settings_; }

private:
    std::unique_ptr<TeamSearch> makeSearch(Context &context) const override;

    Settings settings_;
};
}  // namespace kite
