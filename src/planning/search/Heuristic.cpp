#include "search/Heuristic.h"

#include "search/Tuning.h"

#include <kite/support/Angle.h>

#include <algorithm>

namespace kite
{
Heuristic::Heuristic(SearchContext &context, unsigned robot, TimedRollout &rollout, Random &random)
  : robot_(context.team[robot]), goal_(context.guidance.goal(robot)), field_(context.guidance.field(robot)),
    longest_(robot_.si->getMaxControlDuration()), range_(longest_ * robot_.stride), velocity_(robot_.start.size()),
    velocityWeights_(velocity_)
{
    const Point start = robot_.position(robot_.start.data());
    GoalField::Leg leg = field_.legFrom(start);
    const auto soonest = static_cast<unsigned>(std::min(field_.stepsFor(leg.end - start) + leg.steps, 1e9));
    while (!leg.isLast())
        leg = field_.legAfter(leg);

    // Park at the target that the field leads to, unless another state of the goal is free for good sooner.
    parking_ = target_ = goal_.survey.targets[leg.target()];
    for (unsigned tries = 0; tries < tuning::aim::PARKING_TRIES && parkingFreeFrom_ > soonest; ++tries)
    {
        const unsigned free = rollout.isInGoal(target_.data()) ? rollout.freeFrom(target_.data(), soonest) : FOREVER;
        if (free < parkingFreeFrom_)
            std::tie(parkingFreeFrom_, parking_) = std::tie(free, target_);
        goal_.draw(random, target_.data());
    }
    if (parkingFreeFrom_ == FOREVER || parkingFreeFrom_ == soonest)
        parkingFreeFrom_ = 0;
}

double Heuristic::stepsToGo(const double *state)
{
    const Point position = robot_.position(state);
    double misfit = 0;
    for (const unsigned i : goal_.attitude)
        misfit += std::pow(goal_.goalWeights[i] * difference((*robot_.states)[i], state[i], parking_[i]), 2);
    // Travel and the turn can partly happen at once.
    return std::sqrt(std::pow(field_.stepsFrom(position), 2) +
                     misfit * std::pow(tuning::aim::TURN_PRICE / robot_.stride, 2));
}

double Heuristic::leastStepsToGo(const double *state)
{
    return tuning::aim::LOWER_BOUND_SHARE *
           (field_.stepsFrom(robot_.position(state)) - goal_.extent * field_.stepsFor(Point::UnitX()));
}

Aim Heuristic::aim(const double *state, const Deviation &deviation, Random &random)
{
    const bool staysOnCourse = deviation.turn.isZero() || random.chance(tuning::aim::ON_COURSE_SHARE);
    const Point from = robot_.position(state);
    const LookAhead ahead = lookAhead(from);
    target_ = parking_;
    if (staysOnCourse && !goal_.attitude.empty() && ahead.isGoalInSight &&
        (ahead.point - from).norm() < tuning::aim::FINAL_APPROACH * range_)
    {
        setTarget(ahead.point + tuning::aim::DETOUR_NEAR_GOAL * range_ * deviation.turn);
        return {target_.data(), goal_.goalWeights.data()};
    }
    Aim aim = aimAlong(state, ahead, deviation);
    if (!ahead.isGoalInSight || (ahead.point - from).norm() > range_)
        aim.share = tuning::aim::LONG_SHARE;
    return aim;
}

/// Walks along the field to the next corner, and a little way round it. A point that is too near would
/// favour edges that stop at it.
Heuristic::LookAhead Heuristic::lookAhead(const Point &from)
{
    const auto endOf = [this](const GoalField::Leg &leg)
    { return leg.isLast() ? robot_.position(parking_.data()) : leg.end; };
    GoalField::Leg leg = field_.legFrom(from);
    LookAhead ahead{from, Point::Zero(), leg.isLast()};
    double left = std::clamp((endOf(leg) - from).norm(), tuning::aim::NEAREST * range_, tuning::aim::FARTHEST * range_);
    for (;; leg = field_.legAfter(leg))
    {
        const Point way = endOf(leg) - ahead.point;
        const double length = way.norm();
        ahead.heading = length > 0 ? Point(way / length) : ahead.heading;
        ahead.point += std::min(left, length) * ahead.heading;
        if ((left -= length) < 0 || leg.isLast())
            return ahead;
    }
}

/// The edge that gets nearest to the point in the least time, and ends heading on at full speed.
Aim Heuristic::aimAlong(const double *state, const LookAhead &ahead, const Deviation &deviation)
{
    const Point from = robot_.position(state);
    const Point way = ahead.point - from, heading = (ahead.heading + deviation.turn).normalized();
    setTarget(from + way + std::max(way.norm(), range_ / 2) * deviation.turn);
    const double stepSize = robot_.si->getPropagationStepSize();
    const double stride = 1 / field_.stepsFor(heading.isZero() ? Point::UnitX() : heading), speed = stride / stepSize;
    const std::vector<unsigned> &axes = robot_.pose->position;
    for (unsigned axis = 0; axis < axes.size(); ++axis)
    {
        velocity_[axes[axis]] = speed * heading[axis];
        velocityWeights_[axes[axis]] = std::sqrt(tuning::aim::SPEED_PRICE * longest_ * stepSize / speed);
    }
    if (robot_.pose->heading)
        aimSteering(state, way, deviation);
    Aim aim{target_.data(), goal_.positionWeights.data(), velocity_.data(), velocityWeights_.data()};
    aim.stepCost = tuning::aim::STEP_PRICE * stride;
    return aim;
}

/// By position alone, an edge that weaves would rank as high as one that runs straight.
void Heuristic::aimSteering(const double *state, const Point &way, const Deviation &deviation)
{
    const unsigned heading = *robot_.pose->heading;
    const double duration = longest_ * robot_.si->getPropagationStepSize();
    // The robot may go either way round.
    const double offCourse = wrapAngle(2 * (std::atan2(way.y(), way.x()) - state[heading])) / 2;
    const double onCourse = deviation.steadiness * std::max(1 - std::abs(offCourse) / (PI / 2), 0.0);
    const bool turnLasts = velocity_.size() > robot_.pose->position.size() + 1;
    const double price = turnLasts
                             ? tuning::aim::LEAST_LASTING_SWERVE_PRICE + tuning::aim::LASTING_SWERVE_PRICE * onCourse
                             : tuning::aim::SWERVE_PRICE * onCourse;
    velocity_[heading] = tuning::aim::STEERING_GAIN * offCourse / duration;
    velocityWeights_[heading] = std::sqrt(price * range_) * duration;
}

void Heuristic::setTarget(const Point &position)
{
    for (unsigned axis = 0; axis < robot_.pose->position.size(); ++axis)
        target_[robot_.pose->position[axis]] = position[axis];
}
}  // namespace kite
