#pragma once

#include <kite/bundle/BundleOptions.h>
#include <kite/scene/RobotModel.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/control/StatePropagator.h>
#include <ompl/control/spaces/RealVectorControlSpace.h>

#include <algorithm>

namespace kite
{
/// The fastest that a robot at rest may move, in each velocity.
constexpr double REST_SPEED = 1e-3;
/// How far a hovering rotor may be from level and still, in each coordinate.
constexpr double HOVER_SLACK = 1e-6;
/// Planners drive exactly onto limits, so rounding may take a state this far past one.
constexpr double LIMIT_SLACK = 1e-9;

/// The lengths of a model that its equations and its links depend on.
struct Lengths
{
    explicit Lengths(const RobotModel &model)
      : wheelbase(model.wheelbase), hitch(model.hitchLength), halfTrailer(model.trailerSize / 2)
    {
    }

    double wheelbase, hitch;
    Point2 halfTrailer;
};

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

/// Of a state that begins with so many coordinates of position: 3, 2, or none for a robot that is fixed at the origin.
inline Point positionOf(const double *state, unsigned positions)
{
    // Choosing between two points instead would write x and y apart, and stall whatever reads them together.
    static constexpr double ORIGIN[2] = {};
    const double *const place = positions > 0 ? state : ORIGIN;
    return {place[0], place[1], positions == 3 ? state[2] : 0};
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

/// Coordinates that lie side by side.
struct Span
{
    unsigned first, count;

    unsigned end() const { return first + count; }
    bool holds(unsigned coordinate) const { return coordinate >= first && coordinate < end(); }
};

constexpr unsigned MAX_STATE_SIZE = 13;
/// Where a state that has an attitude holds it, as a quaternion: x, y, z, w.
constexpr Span ATTITUDE = {3, 4};

inline double most(const Component &component)
{
    return std::max(std::abs(component.low), std::abs(component.high));
}

/// The greatest norm of some components.
inline double mostNorm(const std::vector<Component> &components, Span span)
{
    double sum = 0;
    for (unsigned index = span.first; index < span.end(); ++index)
        sum += most(components[index]) * most(components[index]);
    return std::sqrt(sum);
}

/// In an Euler step the position and the angles change evenly, which leaves only this term for a point of the body.
inline double centripetal(double arm, double omega)
{
    return arm * omega * omega;
}

/// The angle between two attitudes as OMPL measures it, which is half of the turn from one to the other.
inline double attitudeDistance(const double *a, const double *b)
{
    const Eigen::Vector4d p = Eigen::Vector4d(a).normalized(), q = Eigen::Vector4d(b).normalized();
    // The arc cosine of their dot product would lose half of its digits near zero.
    return 2 * std::asin(std::min((p - q).norm(), (p + q).norm()) / 2);
}

/// One Euler or RK4 step of any duration. `result` may be `state`. Angles are wrapped and nothing is clamped.
using Advance = void (*)(const double *state, const double *control, double duration, const Lengths &lengths,
                         double *result);

struct Stepper
{
    Advance advance = nullptr;
    /// The propagator takes one step for each whole step of the duration, and a shorter one for the rest.
    std::shared_ptr<oc::StatePropagator> (*makePropagator)(oc::SpaceInformation *si, const RobotModel &model) = nullptr;
};

/// A part of a body that swings on a joint.
struct Link
{
    Shape (*place)(const double *state, const Lengths &lengths);
    /// How far it can extend from the robot's position.
    double (*reach)(const Lengths &lengths);
};

/// A term of the distance to a goal: the weighted norm of the error in some coordinates.
struct GoalTerm
{
    double weight;
    Span span;
};

/// How a rotor stands still.
struct Hover
{
    std::vector<double> control;
    /// The coordinates that are zero when it is level and still.
    std::vector<unsigned> zeros;

    explicit operator bool() const { return !control.empty(); }
    bool holds(const double *state, double slack) const
    {
        return std::all_of(zeros.begin(), zeros.end(), [&](unsigned index) { return std::abs(state[index]) <= slack; });
    }
};

/// All that the rest of the code knows of one value of RobotModel::Dynamics.
struct Equations
{
    /// The axes of the workspace, and how many coordinates of position a state begins with: as many, or none.
    unsigned dimensions = 2, positions = 2;
    /// Whether the position is followed by a heading, or by an attitude.
    bool hasHeading = false, hasAttitude = false;
    /// The coordinates that wrap.
    Span angles = {0, 0};
    /// Unless it is underactuated, each is driven by the control of its own rank.
    Span velocities = {0, 0};
    /// Whether it cannot simply brake. If its goal is a whole state, the distance to that alone decides arrival.
    bool isUnderactuated = false;
    /// Empty for all but a rotor.
    Hover hover;
    /// The distance to a whole state, beyond that of the position, the angles and the attitude.
    std::vector<GoalTerm> goalTerms;
    /// For a robot of a scene file that states none.
    double goalRadius = 0.2;
    /// They follow its own shape. A robot without a position has no other.
    std::vector<Link> links;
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
    void (*chooseBundle)(const RobotModel &model, BundleOptions &options) = nullptr;
};

/// The tables of Equations.cpp and Catalogue.cpp.
const Equations &equationsOf(const RobotModel &model);
const std::vector<RobotModel> &catalogue();

inline unsigned positionsOf(const RobotModel &model)
{
    return equationsOf(model).positions;
}
inline Span velocitiesOf(const RobotModel &model)
{
    return equationsOf(model).velocities;
}
inline double topSpeed(const RobotModel &model)
{
    return equationsOf(model).topSpeed(model);
}
/// Wraps the angles of a state or a position, and gives its attitude a length of 1. Throws Error if that has none.
void normalise(const RobotModel &model, std::vector<double> &values);
/// Why the model cannot have the body that it has been given, to follow its robot's name. Empty if it can.
std::string faultOfBody(const RobotModel &model);
/// Throws Error if the model's equations have no step of its kind.
const Stepper &stepperOf(const RobotModel &model);
/// Equations::acceleration for the model's own body, with some slack.
double accelerationBound(const RobotModel &model);
}  // namespace kite
