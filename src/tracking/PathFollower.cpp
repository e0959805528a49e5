#include "tracking/PathFollower.h"

namespace kite
{
namespace
{
/// The share of its greatest deceleration with which a robot plans to brake.
constexpr double BRAKING_SHARE = 0.9;
/// It aims as far ahead as it travels while it turns by this angle, and for two periods more.
constexpr double LOOK_AHEAD_TURN = 0.3;
/// The share of its tolerance by which it may swing wide while it turns.
constexpr double SWING_SHARE = 0.6;
/// The periods by which its way lags behind its controls.
constexpr double LAG = 0.5, LAG_WITH_INERTIA = 1.5;
/// A corner counts as reached within this share of the tolerance.
constexpr double REACHED_SHARE = 0.25;
/// The share of its tolerance that a careful follower uses.
constexpr double CAREFUL_SHARE = 0.15;

/// The steps for which a robot in effect goes on across a line that it is turning onto, from this angle.
double driftOf(const Pace &pace, const Actuation &actuation, double angle)
{
    const double lag = (actuation.hasInertia ? LAG_WITH_INERTIA : LAG) * actuation.period;
    return lag * std::sin(std::min(angle, PI / 2)) +
           (pace.steers ? pace.turnTime(angle) * (1 - std::cos(angle)) / angle : 0);
}

/// It begins to turn early by its lag. Where the lines are too short for that, it must be slower.
Pace::Corner cornerFor(const Pace &pace, const Actuation &actuation, double angle, double mostCut)
{
    Pace::Corner corner = pace.corner(angle);
    if (angle < 1e-3 || corner.speed == 0)
        return corner;
    const double drift = driftOf(pace, actuation, angle), across = std::sin(angle);
    corner.cut = std::min(std::max(corner.cut, corner.speed * drift / across), mostCut);
    const double room = corner.cut * across + SWING_SHARE * pace.tolerance / 2;
    corner.speed = std::min(
        {corner.speed, room / drift, pace.steers ? INFINITY : std::sqrt(2 * pace.acceleration * room) / across});
    return corner;
}

Pace paceFor(Pace pace, bool careful)
{
    pace.tolerance *= careful ? CAREFUL_SHARE : 1;
    return pace;
}
}  // namespace

PathFollower::PathFollower(const Member &robot, const Actuation &actuation, const std::vector<Point> &corners,
                           const double *state, std::optional<double> lastHeading, double precision, bool careful)
  : robot_(robot), actuation_(actuation), pace_(paceFor(actuation.pace, careful)), controller_(robot, actuation),
    lastHeading_(lastHeading), precision_(std::min(precision, REACHED_SHARE * pace_.tolerance)),
    lookAhead_(pace_.speed *
               (2 * actuation.period + (pace_.steers ? pace_.turnTime(LOOK_AHEAD_TURN) : pace_.startDelay()))),
    horizon_(pace_.speed * (pace_.startDelay() / BRAKING_SHARE + 3 * actuation.period) + lookAhead_)
{
    double heading = robot.pose->heading ? state[*robot.pose->heading] : 0, gear = 1, start = 0;
    for (std::size_t i = 1; i < std::max<std::size_t>(corners.size(), 2); ++i)
    {
        const Segment line(corners[i - 1], corners[std::min(i, corners.size() - 1)]);
        double turn = 0;
        if (pace_.steers && line.length * line.direction.head<2>().norm() > precision_)
        {
            const double forwards = std::atan2(line.direction.y(), line.direction.x());
            turn = std::abs(wrapAngle(forwards + (gear < 0 ? PI : 0) - heading));
            gear = pace_.changesGear(turn) ? -gear : gear;
            heading = wrapAngle(forwards + (gear < 0 ? PI : 0));
        }
        if (!legs_.empty())
        {
            Leg &before = legs_.back();
            const double bend = std::acos(std::clamp(before.line.direction.dot(line.direction), -1.0, 1.0));
            before.end = cornerFor(pace_, actuation, std::max(turn, bend),
                                   std::min({before.line.length / 2, line.length / 2, lookAhead_}));
        }
        legs_.push_back({line, start, heading, gear, {0, 0, 0}});
        start += line.length;
    }
}

const double *PathFollower::control(const double *state, double limit, FlatSystem &system)
{
    updateProgress(robot_.position(state));
    const Twist coasting = controller_.coasting(state, system);
    const double speed = actuation_.hasInertia ? coasting.head<3>().norm() : lastSpeed_;
    isTurningIn_ = isTurningIn_ || shouldTurnIn(robot_.position(state), speed, limit);
    Twist wanted = Twist::Zero();
    if (!isAtEnd_)
        wanted = pursue(state, coasting, limit);
    else if (lastHeading_)
        wanted[3] = turnTowards(wrapAngle(*lastHeading_ - state[*robot_.pose->heading]), coasting);
    lastSpeed_ = wanted.head<3>().norm();
    hasFinished_ = isAtEnd_ && wanted.norm() + coasting.norm() < 1e-7 * pace_.speed;
    return controller_.control(state, coasting, wanted, system);
}

/// A robot that is slower than the corner allows, or is already on the inside of it, turns in later.
bool PathFollower::shouldTurnIn(const Point &position, double speed, double limit) const
{
    const Leg &leg = legs_[leg_];
    const double corner = leg.start + leg.line.length;
    if (leg.end.speed == 0 || corner - progress_ >= leg.end.cut || limit <= corner + leg.end.cut)
        return false;
    const Point &next = legs_[leg_ + 1].line.direction, &way = leg.line.direction;
    const double inside = std::max((position - leg.line.from).dot((next - next.dot(way) * way).normalized()), 0.0);
    return corner - progress_ < leg.end.cut * std::min(speed / leg.end.speed, 1.0) * (1 - inside / pace_.tolerance);
}

void PathFollower::updateProgress(const Point &position)
{
    for (; leg_ + 1 < legs_.size(); ++leg_, isTurningIn_ = false)
    {
        const Segment &line = legs_[leg_].line, &next = legs_[leg_ + 1].line;
        const double left = line.length - line.along(position);
        const bool isPastBisector = (position - next.from).dot(line.direction + next.direction) > 0;
        if (left > REACHED_SHARE * pace_.tolerance && !(left < legs_[leg_].end.cut && isPastBisector))
            break;
    }
    const Leg &leg = legs_[leg_];
    const double along = leg.line.along(position);
    progress_ = leg.start + std::clamp(along, 0.0, leg.line.length);
    isAtEnd_ |= leg_ + 1 == legs_.size() && leg.line.length - along <= precision_;
}

Twist PathFollower::pursue(const double *state, const Twist &coasting, double limit) const
{
    const Point position = robot_.position(state);
    const Leg &current = legs_[leg_];
    const std::size_t index = leg_ + (isTurningIn_ ? 1 : 0);
    const Leg &leg = legs_[index];

    const double along = leg.line.along(position);
    const Point offset = position - leg.line.at(along);
    double speed = speedFor(index, coasting.head<3>().norm(), limit);
    if (!pace_.steers)
    {
        // Closing in on the line comes first.
        const Point inwards = -offset.normalized();
        const double closing =
            std::min(approach(offset.norm(), coasting.head<3>().dot(inwards), 0, pace_.acceleration), pace_.speed / 2);
        speed = std::min({speed, isTurningIn_ ? current.end.speed : INFINITY,
                          std::sqrt(pace_.speed * pace_.speed - closing * closing)});
        const double forwards = coasting.head<3>().dot(leg.line.direction);
        const double sideways = (closing * inwards + forwards * leg.line.direction - coasting.head<3>()).norm();
        speed = std::min(speed, std::max(forwards, 0.0) +
                                    std::max(2 * pace_.acceleration * actuation_.period - 2 * sideways, 0.0));
        const Point velocity = speed * leg.line.direction + closing * inwards;
        return {velocity.x(), velocity.y(), velocity.z(), 0};
    }

    const double left = index + 1 == legs_.size() ? std::max(leg.line.length - along, 4 * offset.norm()) : INFINITY;
    const Point way = (std::min(lookAhead_, left) * leg.line.direction - offset).normalized();
    const double heading = state[*robot_.pose->heading], level = way.head<2>().norm();
    const double error = level < 0.1 ? 0 : wrapAngle(std::atan2(leg.gear * way.y(), leg.gear * way.x()) - heading);
    // While it turns onto the line it drifts across it, which must fit in the room that is left on that side.
    if (const double skew = wrapAngle(heading - leg.heading), angle = std::abs(skew); angle > 0.02)
    {
        const double leftOfLine = leg.line.direction.x() * offset.y() - leg.line.direction.y() * offset.x();
        const double room = SWING_SHARE * pace_.tolerance - (skew > 0 ? leftOfLine : -leftOfLine);
        speed = angle > 0.6 * PI ? 0 : std::clamp(room / driftOf(pace_, actuation_, angle), 0.0, speed);
    }
    return {leg.gear * speed * level, 0, speed * way.z(), turnTowards(error, coasting)};
}

/// The greatest from which it can still slow down for the corners from the end of a leg on, and for the limit.
double PathFollower::speedFor(std::size_t leg, double speed, double limit) const
{
    double most = std::min(pace_.speed, approach(limit - progress_, speed, 0, pace_.acceleration));
    for (; leg < legs_.size(); ++leg)
    {
        const Pace::Corner &corner = legs_[leg].end;
        const double end = legs_[leg].start + legs_[leg].line.length, distance = end - corner.cut - progress_;
        if (distance > horizon_)
            break;
        // It does not turn in early where it must stop just beyond the corner.
        const bool turnsIn = limit > end + corner.cut;
        most = std::min(most, turnsIn ? approach(distance, speed, corner.speed, pace_.acceleration)
                                      : approach(end - progress_, speed, 0, pace_.acceleration));
    }
    return most;
}

double PathFollower::approach(double distance, double speed, double endSpeed, double acceleration) const
{
    // Under inertia a control takes effect a period later, and the last stretch must be taken gently.
    const double period = actuation_.period, left = distance - speed * period;
    if (left <= 0)
        return endSpeed;
    if (!actuation_.hasInertia)
        return std::max(endSpeed, left / period);
    const double braking = BRAKING_SHARE * acceleration, lag = std::min(braking * period / 2, 1e9);
    return std::max(endSpeed, std::min(std::sqrt(endSpeed * endSpeed + lag * lag + 2 * braking * left) - lag,
                                       left / (1.3 * period)));
}

double PathFollower::turnTowards(double error, const Twist &coasting) const
{
    error -= coasting[3] * actuation_.period;
    return std::copysign(std::min(pace_.turnRate, approach(std::abs(error), 0, 0, pace_.turnAcceleration)), error);
}
}  // namespace kite
