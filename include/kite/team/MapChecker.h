#pragma once

#include <kite/geometry/OccupancyMap.h>
#include <kite/team/Team.h>

namespace kite
{
/// Keeps a robot of your own within its state space's bounds, and its body off a map's blocked cells: at each state for
/// OMPL's planners, and between them too for the team planners. To add limits, override isValid. Threads may share it.
class KITE_EXPORT MapChecker : public StepValidityChecker
{
public:
    /// Takes the robot's body, and its pose and acceleration if they are given. Its space information must have bounds,
    /// a propagator and a step size by now, and serves robots with that body alone once it has this checker.
    MapChecker(const Robot &robot, OccupancyMapPtr map, ContactRules rules = {});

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
