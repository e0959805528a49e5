#include "planners/Pilot.h"

#include <algorithm>

namespace kite
{
namespace
{
// In ranges of the longest edge.
constexpr double NEAREST_AIM = 0.75, FARTHEST_AIM = 2.2, FINAL_APPROACH = 1.7, FUNNEL_AIM = 0.7, STRAY_NEAR_GOAL = 0.3;
/// What a step costs in the ranking, as a share of the way that it could cover. Below 1, long edges are favoured.
constexpr double STEP_PRICE = 0.75;
/// The share of the longest edge's duration that it costs to end at rest rather than at full speed ahead.
constexpr double SPEED_PRICE = 0.33;
/// The share of its range that it costs to end turning by a radian in the longest edge's duration.
constexpr double SWERVE_PRICE = 0.01;
/// Turning to the goal's attitude is slower than travelling the same weighted distance.
constexpr double TURN_PRICE = 2;
}  // namespace

Pilot::Pilot(Context &context, unsigned robot, Mover &mover, Random &random)
  : robot_(context.team[robot]), destination_(context.destination(robot)), field_(context.field(robot)),
    funnel_(&context.funnel(robot)), longest_(robot_.si->getMaxControlDuration()), range_(longest_ * robot_.stride),
    velocity_(robot_.start.size()), velocityWeights_(velocity_)
{
    if (funnel_->empty() || random.chance(destination_.attitude.empty() ? 0.5 : 0.15))
        funnel_ = nullptr;
    const Point start = robot_.position(robot_.start.data());
    GoalField::Leg leg = field_.legFrom(start);
    const auto soonest = static_cast<unsigned>(std::min(field_.stepsFor(leg.end - start) + leg.steps, 1e9));
    while (!leg.isLast())
        leg = field_.legAfter(leg);

    // The target that the field leads to, unless it is blocked or others pass it later than another part of the goal.
    constexpr unsigned TRIES = 24;
    spot_ = target_ = destination_.survey.targets[leg.target()];
    for (unsigned tries = 0; tries < TRIES && spotFreeFrom_ > soonest; ++tries)
    {
        const unsigned free = mover.isInGoal(target_.data()) ? mover.freeFrom(target_.data(), soonest) : FOREVER;
        if (free < spotFreeFrom_)
            std::tie(spotFreeFrom_, spot_) = std::tie(free, target_);
        destination_.draw(random, target_.data());
    }
    if (spotFreeFrom_ == FOREVER || spotFreeFrom_ == soonest)
        spotFreeFrom_ = 0;
}

double Pilot::stepsToGo(const double *state)
{
    if (const auto node = funnel_ ? funnel_->find(state) : std::nullopt)
        return funnel_->stepsVia(*node, state);
    const Point position = robot_.position(state);
    double misfit = 0;
    for (const unsigned i : destination_.attitude)
        misfit += std::pow(destination_.goalWeights[i] * difference((*robot_.states)[i], state[i], spot_[i]), 2);
    // Travel and the turn can partly happen at once.
    const double steps =
        std::sqrt(std::pow(field_.stepsFrom(position), 2) + misfit * std::pow(TURN_PRICE / robot_.stride, 2));
    return funnel_ ? std::max(steps, funnel_->stepsBeyond(position)) : steps;
}

double Pilot::leastStepsToGo(const double *state)
{
    // The field's corners are cells, so its ways are a little long.
    return 0.98 * (field_.stepsFrom(robot_.position(state)) - destination_.extent * field_.stepsFor(Point::UnitX()));
}

Aim Pilot::aim(const double *state, const Deviation &deviation, Random &random)
{
    const bool staysOnCourse = deviation.turn.isZero() || random.chance(0.5);
    if (const auto node = funnel_ && staysOnCourse ? funnel_->find(state) : std::nullopt)
    {
        std::copy_n(funnel_->ahead(*node, FUNNEL_AIM * longest_ * deviation.reach), target_.size(), target_.begin());
        setTarget(robot_.position(target_.data()) + STRAY_NEAR_GOAL * range_ * deviation.turn);
        return {target_.data(), funnel_->weights().data()};
    }
    const Point from = robot_.position(state);
    const Lookout lookout = lookAhead(from);
    target_ = spot_;
    if (staysOnCourse && !destination_.attitude.empty() && lookout.isGoalInSight &&
        (lookout.point - from).norm() < FINAL_APPROACH * range_)
    {
        setTarget(lookout.point + STRAY_NEAR_GOAL * range_ * deviation.turn);
        return {target_.data(), destination_.goalWeights.data()};
    }
    return aimAlong(from, lookout, deviation);
}

/// Walks along the field to the next corner, and round it as far as is in sight: only a stop hits a point that is near.
Pilot::Lookout Pilot::lookAhead(const Point &from)
{
    const auto endOf = [this](const GoalField::Leg &leg)
    { return leg.isLast() ? robot_.position(spot_.data()) : leg.end; };
    GoalField::Leg leg = field_.legFrom(from);
    Lookout lookout{from, Point::Zero(), leg.isLast()};
    double left = std::clamp((endOf(leg) - from).norm(), NEAREST_AIM * range_, FARTHEST_AIM * range_);
    for (bool isFirst = true;; isFirst = false, leg = field_.legAfter(leg))
    {
        const Point way = endOf(leg) - lookout.point;
        const double length = way.norm();
        lookout.heading = length > 0 ? Point(way / length) : lookout.heading;
        double walked = std::min(left, length);
        for (; !isFirst && walked > field_.spacing() && !field_.sees(from, lookout.point + walked * lookout.heading);
             left = 0)
            walked /= 2;
        lookout.point += walked * lookout.heading;
        if ((left -= length) < 0 || leg.isLast())
            return lookout;
    }
}

/// The edge that gets nearest to the point in the least time, and ends heading on at full speed.
Aim Pilot::aimAlong(const Point &from, const Lookout &lookout, const Deviation &deviation)
{
    const Point way = lookout.point - from, heading = (lookout.heading + deviation.turn).normalized();
    setTarget(from + deviation.reach * (way + std::max(way.norm(), range_ / 2) * deviation.turn));
    const double stepSize = robot_.si->getPropagationStepSize();
    const double stride = 1 / field_.stepsFor(heading.isZero() ? Point::UnitX() : heading), speed = stride / stepSize;
    const std::vector<unsigned> &axes = robot_.pose->position;
    for (unsigned axis = 0; axis < axes.size(); ++axis)
    {
        velocity_[axes[axis]] = speed * heading[axis];
        velocityWeights_[axes[axis]] = std::sqrt(SPEED_PRICE * longest_ * stepSize / speed);
    }
    // Where a turn outlasts its control, as a car's does, an edge that ends turning starts a slalom.
    if (robot_.pose->heading && velocity_.size() > axes.size() + 1)
        velocityWeights_[*robot_.pose->heading] = std::sqrt(SWERVE_PRICE * range_) * longest_ * stepSize;
    Aim aim{target_.data(), destination_.positionWeights.data(), velocity_.data(), velocityWeights_.data()};
    aim.stepCost = STEP_PRICE * stride * deviation.haste;
    return aim;
}

void Pilot::setTarget(const Point &position)
{
    for (unsigned axis = 0; axis < robot_.pose->position.size(); ++axis)
        target_[robot_.pose->position[axis]] = position[axis];
}
}  // namespace kite
