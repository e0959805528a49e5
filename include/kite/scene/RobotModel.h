#pragma once

#include <kite/team/Shape.h>

#include <string>
#include <vector>

namespace kite
{
/// The length of a step of every built-in model, in seconds.
constexpr double STEP = 0.1;

/// One number of a model's state or control, and its limits. They are infinite where it has none.
struct Component
{
    std::string name;
    double low, high;
};

/// A built-in robot type, with any limits and sizes that a scene gives it.
struct KITE_EXPORT RobotModel
{
    enum class Dynamics
    {
        Unicycle,
        SecondOrderUnicycle,
        Car,
        Trailer,
        PlanarIntegrator,
        SpatialIntegrator,
        KinematicCar,
        SingleIntegrator
    };

    /// The type as it comes, in any letter case. Throws Error, listing the known types, for an unknown one.
    static RobotModel named(const std::string &type);
    static std::vector<std::string> types();

    std::string type;
    Dynamics dynamics = Dynamics::Unicycle;
    /// Whether a step is one explicit Euler step, as in Dynobench, or one RK4 step.
    bool euler = false;
    /// A state begins with the position, and then the heading if there is one.
    std::vector<Component> state, control;
    /// The body is a ball of this radius, or else a box of these sides. In metres.
    double radius = 0;
    Point size = Point::Zero();
    double wheelbase = 0;
    /// A simple polygon in the robot's frame. If given, it is the body in place of `radius` and `size`.
    std::vector<Point2> footprint = {};

    unsigned dimensions() const;
    bool hasHeading() const;
    /// Whether a coordinate of the state wraps after a whole turn.
    bool isAngle(unsigned coordinate) const;
    /// The body in a whole state: one shape, and a second for a trailer.
    std::vector<Shape> shapesAt(const double *values) const;

    /// Whether both move alike and have the same body, whatever they are called.
    bool isLike(const RobotModel &other) const;
};
}  // namespace kite
