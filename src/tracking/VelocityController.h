#pragma once

#include "bundle/FlatSystem.h"
#include "roadmap/Pace.h"

#include <kite/team/Robot.h>

namespace kite
{
/// The change of position in one step, in the robot's own frame if it steers, and then that of its heading.
using Twist = Eigen::Vector4d;

/// How a robot's controls set its velocity, as probing its propagator shows. Immutable.
struct Actuation
{
    Pace pace;
    /// The steps for which each control is held: the least control duration.
    unsigned period = 1;
    /// Whether its state holds a velocity.
    bool hasInertia = false;
    std::vector<double> neutral;
    /// The change of each control for a unit change of the twist: the pseudo-inverse of the Jacobian.
    std::vector<Twist> gains;
    /// A state in which it stands still.
    std::vector<double> rest;
};

/// Finds the control that brings a robot's velocity nearest to a wanted one, by one Newton step through the propagator.
/// It holds scratch, so each thread needs its own.
class VelocityController
{
public:
    VelocityController(const Member &robot, const Actuation &actuation);

    /// The twist that a control settles on at first: that of the second period for which it is held.
    Twist twistUnder(const double *state, const double *control, FlatSystem &system);
    /// The twist that the robot keeps under the neutral control.
    Twist coasting(const double *state, FlatSystem &system);
    /// It asks for less where `wanted` would take the state out of its bounds. Good until the next call.
    const double *control(const double *state, const Twist &coasting, const Twist &wanted, FlatSystem &system);
    /// As above, whatever the bounds.
    const double *control(const Twist &coasting, const Twist &wanted);

    /// Holds a control for one period. `to` may be `from`.
    void advance(const double *from, const double *control, double *to, FlatSystem &system) const;
    /// In all but the position.
    bool isInBounds(const double *state) const;

private:
    const Member &robot_;
    const Actuation &actuation_;
    std::vector<unsigned> bounded_;
    std::vector<double> control_, next_, after_;
};
}  // namespace kite
