#pragma once

#include <kite/planners/TeamPlanner.h>

namespace kite
{
/// The default planner. It plans robots in turn, the shortest trip first: by a guided search over KiTE-Extend, or in
/// crowds by safe-interval search on a roadmap. One that finds no path evicts those in its way. When that jams, LaCAM
/// settles the order in which all robots pass, and they drive that order. With `improve`, large-neighbourhood search
/// then shortens the plan. It has nothing to tune. A team with stops is planned leg by leg instead, as a Fleet is.
///
/// Every plan that it reports is valid. Its budgets grow without limit, so no search stays cut short; it is neither
/// optimal nor proven complete.
class KITE_EXPORT LNS : public TeamPlanner
{
public:
    /// Switches that show what each layer gives.
    struct Settings
    {
        /// Whether robots may go by a roadmap once tree searches have cost more than making one.
        bool roadmap = true;
        /// Whether a team that is jammed may be planned all at once on its roadmaps.
        bool lacam = true;
    };

    explicit LNS(const oc::SpaceInformationPtr &si);

    Settings &settings() { return settings_; }

private:
    std::unique_ptr<TeamSearch> makeSearch(Context &context) const override;
    bool servesStops() const override { return true; }

    Settings settings_;
};
}  // namespace kite
