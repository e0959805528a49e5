#pragma once

#include <kite/scene/RobotModel.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/control/StatePropagator.h>
#include <ompl/control/spaces/RealVectorControlSpace.h>

namespace kite
{
/// The fastest that a robot at rest may move, in each velocity.
constexpr double REST_SPEED = 1e-3;
/// Planners drive exactly onto limits, so rounding may take a state this far past one.
constexpr double LIMIT_SLACK = 1e-9;

/// From a car's position to the centre of its trailer, and the trailer's sides.
constexpr double HITCH_LENGTH = 0.5, TRAILER_LENGTH = 0.3, TRAILER_WIDTH = 0.25;
/// The most that a trailer's heading may differ from its car's: a quarter of pi.
constexpr double HITCH_ANGLE = 0.78539816339744831;

inline const double *valuesOf(const ob::State *state)
{
    return static_cast<const ob::RealVectorStateSpace::StateType *>(state)->values;
}
inline double *valuesOf(ob::State *state)
{
    return static_cast<ob::RealVectorStateSpace::StateType *>(state)->values;
}
inline const double *valuesOf(const oc::Control *control)
{
    return static_cast<const oc::RealVectorControlSpace::ControlType *>(control)->values;
}
inline double *valuesOf(oc::Control *control)
{
    return static_cast<oc::RealVectorControlSpace::ControlType *>(control)->values;
}

inline Point positionOf(const double *state, unsigned dimensions)
{
    return {state[0], state[1], dimensions == 3 ? state[2] : 0};
}

/// The same length along each of the workspace's axes.
inline Point alongAxes(double length, unsigned dimensions)
{
    return {length, length, dimensions == 3 ? length : 0};
}

/// The least of a point's coordinates along the workspace's axes.
inline double leastOf(const Point &point, unsigned dimensions)
{
    return dimensions == 3 ? point.minCoeff() : std::min(point.x(), point.y());
}

/// The velocities in a state lie side by side, and each is driven by the control of its own rank.
struct Velocities
{
    unsigned first, count;
};
Velocities velocitiesOf(const RobotModel &model);

constexpr unsigned MAX_STATE_SIZE = 6;

/// One Euler or RK4 step of any duration. `result` may be `state`. Angles are wrapped and nothing is clamped.
using Advance = void (*)(const double *state, const double *control, double duration, double wheelbase, double *result);
Advance advanceOf(const RobotModel &model);

/// Takes one step for each STEP of the duration, and a shorter one for the rest.
std::shared_ptr<oc::StatePropagator> makePropagator(oc::SpaceInformation *si, const RobotModel &model);

/// The most that the robot's position moves in a second, within its limits.
double topSpeed(const RobotModel &model);

/// A bound on the second derivative of any body point with respect to a step's duration, within the robot's limits.
double accelerationBound(const RobotModel &model);
}  // namespace kite
