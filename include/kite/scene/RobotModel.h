#pragma once

/// @file
/// The built-in robots.

#include <kite/team/Shape.h>

#include <string>
#include <vector>

namespace kite
{
/// The length of a step, in seconds, for a model that states no other.
constexpr double STEP = 0.1;

/// One number of a model's state or control, and its limits. They are infinite where it has none.
struct Component
{
    std::string name;  ///< As a scene's `limits` spells it.
    double low;        ///< The lower limit.
    double high;       ///< The upper limit.
};

/// A built-in robot type, with any limits and sizes that a scene gives it.
struct KITE_EXPORT RobotModel
{
    /// The equations of motion. Each is shown with its state, then its control.
    enum class Dynamics
    {
        Unicycle,             ///< x y theta; v omega.
        SecondOrderUnicycle,  ///< x y theta v omega; a alpha.
        Car,                  ///< x y theta v phi; a phi_rate.
        Trailer,              ///< x y theta trailer_theta; v phi.
        PlanarIntegrator,     ///< x y vx vy; ax ay.
        SpatialIntegrator,    ///< x y z vx vy vz; ax ay az.
        KinematicCar,         ///< x y theta; v phi.
        SingleIntegrator,     ///< x y; vx vy.
        PlanarRotor,          ///< x y theta vx vy omega; two motors.
        RotorWithPole,        ///< x y theta q vx vy omega q_rate; two motors.
        Quadrotor,            ///< Position, quaternion, velocity, body rates; four motors.
        TorqueQuadrotor,      ///< The same state; thrust and three angular accelerations.
        Acrobot               ///< q1 q2 q1_rate q2_rate; torque.
    };

    /// A type with its usual limits and body. The name may be in any letter case. For an unknown one, it throws an
    /// Error that lists the types.
    static RobotModel named(const std::string &type);
    /// The names of all types.
    static std::vector<std::string> types();

    /// The name of its type.
    std::string type;
    /// Its equations of motion.
    Dynamics dynamics = Dynamics::Unicycle;
    /// Whether a step is one explicit Euler step, as in Dynobench, or one RK4 step.
    bool euler = false;
    /// The state's components. The position comes first, then the heading or the attitude. An acrobot has neither.
    std::vector<Component> state;
    /// The control's components.
    std::vector<Component> control;
    /// The radius of its body, if that is a ball.
    double radius = 0;
    /// The sides of its body, if that is a box.
    Point size = Point::Zero();
    /// A car's distance between axles.
    double wheelbase = 0;
    /// A simple polygon in the robot's frame. If given, it is the body in place of `radius` and `size`.
    std::vector<Point2> footprint = {};
    /// The length of a step, in seconds. The robots of a scene must agree on it.
    double step = STEP;
    /// The distance from a car's position to its trailer's centre.
    double hitchLength = 0.5;
    /// The most that a trailer's heading may differ from the car's.
    double hitchAngle = 0.78539816339744831;
    /// A trailer's length and width.
    Point2 trailerSize = {0.3, 0.25};

    /// The dimensions of its workspace: 2 or 3.
    unsigned dimensions() const;
    /// False for an acrobot, which is fixed at the origin.
    bool hasPosition() const;
    /// Whether the position is followed by a heading angle.
    bool hasHeading() const;
    /// Whether the position is followed by a quaternion: x, y, z, w.
    bool hasAttitude() const;
    /// Whether it pulls a trailer.
    bool hasTrailer() const;
    /// Whether it flies by thrust along its own vertical axis.
    bool isRotor() const;
    /// Whether a coordinate of the state wraps after a whole turn.
    bool isAngle(unsigned coordinate) const;
    /// A whole state at rest. A rotor is level in it, whatever the heading, and links hang.
    std::vector<double> restingAt(const Point &position, double heading = 0) const;
    /// The body in a whole state: one shape, and a second for a trailer, a pole or a lower link.
    std::vector<Shape> shapesAt(const double *values) const;

    /// Whether both move alike and have the same body, whatever they are called.
    bool isLike(const RobotModel &other) const;
};
}  // namespace kite
