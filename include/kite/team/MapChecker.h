#pragma once

/// @file
/// A validity checker for your own robot on a map.

#include <kite/geometry/OccupancyMap.h>
#include <kite/team/Team.h>

namespace kite
{
/// Keeps your robot within its state space's bounds, and its body off a map's blocked cells. OMPL's planners ask it
/// about states. The team planners also ask about the motion between them. To add limits, override isValid. Threads may
/// share it.
class KITE_EXPORT MapChecker : public StepValidityChecker
{
public:
    /// Takes the robot's body, and its pose and acceleration if they are given. The robot's space information must
    /// already have bounds, a propagator and a step size. All robots that share that space information must have this
    /// body.
    MapChecker(const Robot &robot, OccupancyMapPtr map, ContactRules rules = {});

    /// Whether the state is within bounds and its body is clear of blocked cells.
    bool isValid(const ob::State *state) const override;
    bool isStepValid(const ob::State *from, const oc::Control *control, const ob::State *to) const override;
    std::string describeFault(const ob::State *from, const oc::Control *control, const ob::State *to) const override;
    bool isBlocked(const Point &position, double radius) const override;

private:
    /// At `to` alone where `from` is null.
    std::optional<OccupancyMap::Cell> findContact(const ob::State *from, const oc::Control *control,
                                                  const ob::State *to) const;

    Member robot_;
    OccupancyMapPtr map_;
    ContactRules rules_;
    /// Whatever its heading, the body holds a disc of this radius on its position; if negative, it comes that near.
    double core_;
};
}  // namespace kite
