#pragma once

#include "models/ModelChecker.h"

#include <ompl/base/goals/GoalSampleableRegion.h>

namespace kite
{
/// Whether its goal is a whole state, and not just a position.
inline bool hasWholeGoal(const SceneRobot &robot)
{
    return robot.goal.size() > positionsOf(robot.model);
}

/// Whether the rules ask it to be at rest in its goal.
inline bool mustArriveAtRest(const SceneRobot &robot, const Rules &rules)
{
    return rules.arriveAtRest && !(equationsOf(robot.model).isUnderactuated && hasWholeGoal(robot));
}

/// The distance from a state to a robot's goal: that of the positions, plus weighted terms for a whole-state goal.
class GoalMetric
{
public:
    explicit GoalMetric(const SceneRobot &robot);

    double squaredPositionDistance(const double *state) const
    {
        return (positionOf(state, positions_) - position_).squaredNorm();
    }
    double distance(const double *state) const;

private:
    const Equations &equations_;
    Point position_;
    unsigned positions_;
    bool isWhole_;
    std::array<double, MAX_STATE_SIZE> goal_{};
};

/// The state that a robot's goal stands for: angles wrapped, and what the goal leaves open level, and as near
/// zero as the limits allow.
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
