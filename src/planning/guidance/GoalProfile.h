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
    /// The one of the survey's targets that is nearest to a position.
    const std::vector<double> &targetNear(const Point &position) const;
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

    /// The steps that braking took in a few trials, and those after which it is taken never to end.
    unsigned brakingSteps = 0, mostBrakingSteps = 0;
    /// Whether braking takes several edges.
    bool isHeavy = false;
    /// Whether an optimizer can take the robot to one of the targets, and whether sampling would seldom hit the goal.
    bool canLand = false, isHardToHit = false;
    /// Whether multiple shooting can take it there, and whether little else will. That is so for a robot with no
    /// position to guide, and for one that braking does not halt, if its goal is hard to hit or it does not even stay
    /// at its start without control.
    bool canRepair = false, needsRepair = false;
    /// About the room that the robot needs to line up with its goal.
    double landingRange = 0;
    /// For landing: the targets with the robot at rest, which of their coordinates count, and the metres that a unit of
    /// each stands for.
    std::vector<std::vector<double>> restingTargets;
    std::vector<char> isFixed;
    std::vector<double> scales;
    /// Those that count where two motions join. A clock cannot be the same at the end of a shortcut.
    std::vector<char> isFixedOnTheWay;

private:
    bool findRestingTargets(const Member &robot);
};
}  // namespace kite
