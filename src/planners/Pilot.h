#pragma once

#include "planners/Funnel.h"
#include "planners/GoalField.h"
#include "planners/Mover.h"

namespace kite
{
/// A way to stray from the best course.
struct Deviation
{
    /// Added to the unit direction of travel.
    Point turn = Point::Zero();
    /// Below 1, it aims nearer, and minds time less.
    double reach = 1, haste = 1;
};

/// Says, for one search, how far a robot's state is from its goal and where to aim from there: by the funnel where
/// that has grown, and by the goal field elsewhere. The goal must have a target.
class Pilot
{
public:
    /// Chooses the spot to make for, under the mover's timeline. A funnel can mislead too, so some pilots ignore it.
    Pilot(Context &context, unsigned robot, Mover &mover, Random &random);

    /// An estimate, which may be too high.
    double stepsToGo(const double *state);
    /// Hardly any path takes fewer.
    double leastStepsToGo(const double *state);
    /// The steps that a robot would still have to wait for its spot, if it went straight there.
    double stepsToWait(unsigned time, double stepsToGo) const
    {
        return std::max(1.0 * spotFreeFrom_ - time - stepsToGo, 0.0);
    }

    /// Good until the next call.
    Aim aim(const double *state, const Deviation &deviation, Random &random);

private:
    struct Lookout
    {
        Point point, heading;
        bool isGoalInSight;
    };

    Lookout lookAhead(const Point &from);
    Aim aimAlong(const Point &from, const Lookout &lookout, const Deviation &deviation);
    void setTarget(const Point &position);

    const Member &robot_;
    const Destination &destination_;
    GoalField &field_;
    const Funnel *funnel_;
    /// The steps and the metres of the longest edge.
    const double longest_, range_;

    std::vector<double> spot_;
    unsigned spotFreeFrom_ = FOREVER;
    std::vector<double> target_, velocity_, velocityWeights_;
};
}  // namespace kite
