#pragma once

#include <kite/planners/TeamPlanner.h>

namespace kite
{
/// The default planner. It plans robots in turn with a guided search over KiTE-Extend, the shortest trip first. One
/// that finds no path evicts those in its way, and robots that keep evicting each other are planned jointly. With
/// `improve`, large-neighbourhood search then shortens the plan. It has nothing to tune.
///
/// Every plan that it reports is valid. Its budgets grow without limit, so no search stays cut short; it is not
/// optimal.
class KITE_EXPORT LNS : public TeamPlanner
{
public:
    explicit LNS(const oc::SpaceInformationPtr &si);

private:
    std::unique_ptr<TeamSearch> makeSearch(Context &context) const override;
};
}  // namespace kite
