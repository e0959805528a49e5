#pragma once

#include "models/ModelChecker.h"

namespace kite
{
/// Whether its limits let it stand still. A car may do so with its wheels turned.
bool canWait(const RobotModel &model);

/// The OMPL systems of a scene's robots: one for each distinct model, over one index of the obstacles.
class SceneSystems
{
public:
    struct System
    {
        const RobotModel *model;
        oc::SpaceInformationPtr si;
        std::shared_ptr<ModelChecker> checker;
    };

    /// Refers to the scene. Throws Error for a robot whose numbers do not fit its model or the workspace's dimensions.
    SceneSystems(const Scene &scene, double tolerance);

    const System &of(std::size_t robot) const { return systems_[systemOf_[robot]]; }
    const ObstacleGrid &obstacles() const { return *obstacles_; }

private:
    std::vector<System> systems_;
    std::vector<std::size_t> systemOf_;
    std::shared_ptr<const ObstacleGrid> obstacles_;
};
}  // namespace kite
