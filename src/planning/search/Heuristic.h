#pragma once

#include "search/TimedRollout.h"

namespace kite
{
/// How a detour changes the heuristic's aim.
struct Deviation
{
    /// Added to the unit direction of travel.
    Point turn = Point::Zero();
    /// The factor on the price of swerving.
    double steadiness = 1;
};

/// Says, for one search, how far a robot's state is from its goal and where to aim from there, by the goal field. The
/// goal must have a target.
class Heuristic
{
public:
    /// Chooses the state of the goal to park in, under the rollout's timeline.
    Heuristic(SearchContext &context, unsigned robot, TimedRollout &rollout, Random &random);

    /// An estimate, which may be too high.
    double stepsToGo(const double *state);
    /// Hardly any path takes fewer.
    double leastStepsToGo(const double *state);
    /// The steps that a robot would still have to wait for its parking state to be free, if it went straight there.
    double stepsToWait(unsigned time, double stepsToGo) const
    {
        return std::max(1.0 * parkingFreeFrom_ - time - stepsToGo, 0.0);
    }

    /// Good until the next call.
    Aim aim(const double *state, const Deviation &deviation, Random &random);

private:
    struct LookAhead
    {
        Point point, heading;
        bool isGoalInSight;
    };

    LookAhead lookAhead(const Point &from);
    Aim aimAlong(const double *state, const LookAhead &ahead, const Deviation &deviation);
    void aimSteering(const double *state, const Point &way, const Deviation &deviation);
    void setTarget(const Point &position);

    const Member &robot_;
    const GoalProfile &goal_;
    GoalField &field_;
    /// The steps and the metres of the longest edge.
    const double longest_, range_;

    std::vector<double> parking_;
    unsigned parkingFreeFrom_ = FOREVER;
    std::vector<double> target_, velocity_, velocityWeights_;
};
}  // namespace kite
