#pragma once

#include "models/ModelChecker.h"

#include <ompl/base/goals/GoalSampleableRegion.h>

namespace kite
{
/// The distance from a state to a robot's goal: that of the positions, plus weighted terms for a whole-state goal.
class GoalMetric
{
public:
    explicit GoalMetric(const SceneRobot &robot);

    double squaredPositionDistance(const double *state) const
    {
        return (positionOf(state, dimensions_) - position_).squaredNorm();
    }
    double distance(const double *state) const;

private:
    Point position_;
    unsigned dimensions_, angles_;
    bool isWhole_;
    Velocities velocities_;
    std::array<double, MAX_STATE_SIZE> goal_{};
};

/// The state that a robot's goal stands for: angles wrapped, and what the goal leaves open as near zero as the
/// limits allow.
std::array<double, MAX_STATE_SIZE> goalStateOf(const SceneRobot &robot);

/// The states within a robot's goal radius. Immutable.
class ModelGoal final : public ob::GoalSampleableRegion
{
public:
    ModelGoal(const ob::SpaceInformationPtr &si, const ModelChecker &checker, const SceneRobot &robot,
              double tolerance);

    bool isSatisfied(const ob::State *state) const override;
    bool isSatisfied(const ob::State *state, double *distance) const override;
    double distanceGoal(const ob::State *state) const override { return metric_.distance(valuesOf(state)); }
    /// Always the same state: the goal's own, or a valid one in the region if that is blocked.
    void sampleGoal(ob::State *state) const override;
    unsigned maxSampleCount() const override { return 1; }

private:
    void moveToFreeSpot(const ModelChecker &checker, const SceneRobot &robot);

    GoalMetric metric_;
    std::array<double, MAX_STATE_SIZE> sample_;
};
}  // namespace kite
