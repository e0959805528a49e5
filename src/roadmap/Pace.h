#pragma once

#include <kite/support/Angle.h>

#include <algorithm>

namespace kite
{
/// How quickly a robot that can stop, and set off in any direction, follows straight lines. In metres and steps.
struct Pace
{
    /// How far it may stray from a line.
    double tolerance = 0;
    /// Accelerations are infinite where the control sets the speed.
    double speed = 0, acceleration = INFINITY;
    double turnRate = 0, turnAcceleration = INFINITY;
    /// Whether it must face the way that it goes, and whether it is about as quick in reverse.
    bool steers = false, reverses = false;

    /// The steps that a turn on the spot takes.
    double turnTime(double angle) const
    {
        return angle * turnAcceleration > turnRate * turnRate ? angle / turnRate + turnRate / turnAcceleration
               : angle > 0                                    ? 2 * std::sqrt(angle / turnAcceleration)
                                                              : 0;
    }
    /// Whether it changes between forwards and reverse where its way turns by this angle.
    bool changesGear(double angle) const { return reverses && angle > 0.55 * PI; }

    /// How it takes a corner within its tolerance.
    struct Corner
    {
        double speed;
        /// How far before the corner it begins to turn.
        double cut;
        /// The steps lost, against passing at top speed.
        double delay;
    };
    Corner corner(double angle) const
    {
        const double turning = !steers ? 0 : turnTime(changesGear(angle) ? PI - angle : angle);
        if (angle < 1e-3)
            return {speed, 0, 0};
        if (changesGear(angle) || angle > 0.75 * PI)
            return {0, 0, turning + speed / acceleration};
        const double radius = tolerance / (1 / std::cos(angle / 2) - 1);
        const double through = std::min(speed, steers ? radius * angle / turning : std::sqrt(radius * acceleration));
        const double cut = steers ? through * turning / angle * std::tan(angle / 2)
                                  : through * through / acceleration * std::tan(angle / 2);
        return {through, cut, turning * (1 - through / speed) + std::pow(speed - through, 2) / (acceleration * speed)};
    }
    /// The steps lost in setting off from rest, or in coming to it.
    double startDelay() const { return speed / (2 * acceleration); }
    /// The same for setting off at this angle to its heading.
    double setOffDelay(double angle) const
    {
        return startDelay() + (steers ? turnTime(changesGear(angle) ? PI - angle : angle) : 0);
    }
};
}  // namespace kite
