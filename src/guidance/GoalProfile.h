#pragma once

#include "extend/GoalSurvey.h"

#include <kite/team/Robot.h>

namespace kite
{
/// What the searches need to know of a robot's goal, found by asking it. Immutable.
struct GoalProfile
{
    explicit GoalProfile(const Member &robot);

    /// A random state in the goal, or at least near it. There must be a target.
    void draw(Random &random, double *state) const;
    /// Whether braking from here could end in the goal.
    bool isNear(const Point &position) const;

    GoalSurvey survey;
    /// Of the survey's targets.
    std::vector<Point> positions;
    /// How far the goal extends around a target's position.
    double extent = 0;
    /// How far the robot may travel while it brakes.
    double stoppingDistance = 0;
    /// The mean running cost of a step.
    double usualCost;
    /// For ranking: by position alone, and by every coordinate that the goal constrains, in metres.
    std::vector<double> positionWeights, goalWeights;
    /// The coordinates other than the position that the goal constrains.
    std::vector<unsigned> attitude;
};

/// No robot brakes for longer.
constexpr unsigned MOST_BRAKING_STEPS = 200;
}  // namespace kite
