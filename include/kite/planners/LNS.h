#pragma once

/// @file
/// The default team planner.

#include <kite/planners/TeamPlanner.h>

namespace kite
{
/// The default planner. It plans robots in turn, the shortest trip first. On an open floor each grows a tree by
/// KiTE-Extend. In a crowd it searches a lattice of stored manoeuvres. A robot that finds no path has those in its way
/// planned again, and LaCAM orders the robots that keep blocking each other. With `improve`, large-neighbourhood search
/// then shortens the plan. A team with stops is planned as a Fleet.
///
/// Every plan that it reports is valid. It is neither optimal nor proven complete.
class KITE_EXPORT LNS : public TeamPlanner
{
public:
    /// Switches that show what each layer gives.
    struct Settings
    {
        /// Whether robots may go by the lattice where tree searches fail or are costly.
        bool roadmap = true;
        /// Whether robots that keep blocking each other may be planned together on the lattice.
        bool lacam = true;
    };

    /// `si` is that of a TeamSetup, or one robot's own.
    explicit LNS(const oc::SpaceInformationPtr &si);

    /// The options of this planner alone. See also options().
    Settings &settings() { return settings_; }

private:
    std::unique_ptr<TeamSearch> makeSearch(Context &context) const override;
    bool servesStops() const override { return true; }

    Settings settings_;
};
}  // namespace kite
