#pragma once

#include <kite/bundle/BundleOptions.h>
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

constexpr unsigned MAX_STATE_SIZE = 6;

/// One Euler or RK4 step of any duration. `result` may be `state`. Angles are wrapped and nothing is clamped.
using Advance = void (*)(const double *state, const double *control, double duration, double wheelbase, double *result);

struct Stepper
{
    Advance advance = nullptr;
    /// The propagator takes one step for each STEP of the duration, and a shorter one for the rest.
    std::shared_ptr<oc::StatePropagator> (*makePropagator)(oc::SpaceInformation *si, double wheelbase) = nullptr;
};

/// All that the rest of the code knows of one value of RobotModel::Dynamics.
struct Equations
{
    /// A state begins with so many coordinates of position, then so many angles, of which the first is the heading.
    unsigned dimensions = 2, angles = 0;
    Velocities velocities = {0, 0};
    /// Whether the last control is a steering angle, which need not be zero for the robot to stand still.
    bool steersByControl = false;
    /// Whether the second angle is a trailer's heading.
    bool hasTrailer = false;
    /// Either may be missing.
    Stepper euler, rk4;
    /// The most that the position moves in a second, within the model's limits.
    double (*topSpeed)(const RobotModel &model) = nullptr;
    /// A bound, within the model's limits, on the second derivative with respect to a step's duration of any point of
    /// the body. Its own shape extends `arm` from the position, less any radius.
    double (*acceleration)(const RobotModel &model, double arm) = nullptr;
    /// The most steps in an edge.
    unsigned longestEdge = 10;
    /// Changes the default bundle, if given.
    void (*chooseBundle)(BundleOptions &options) = nullptr;
};

/// The two tables of Catalogue.cpp.
const Equations &equationsOf(const RobotModel &model);
const std::vector<RobotModel> &catalogue();

inline Velocities velocitiesOf(const RobotModel &model)
{
    return equationsOf(model).velocities;
}
inline double topSpeed(const RobotModel &model)
{
    return equationsOf(model).topSpeed(model);
}
/// Throws Error if the model's equations have no step of its kind.
const Stepper &stepperOf(const RobotModel &model);
/// Equations::acceleration for the model's own body, with some slack.
double accelerationBound(const RobotModel &model);
}  // namespace kite
