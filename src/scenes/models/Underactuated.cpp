#include "models/Underactuated.h"

#include "models/Propagator.h"
#include "models/SinCos.h"

#include <kite/support/Angle.h>

#include <Eigen/Geometry>

namespace kite
{
namespace
{
constexpr double GRAVITY = 9.81;
/// Of a Crazyflie, in kg.
constexpr double CRAZYFLIE_MASS = 0.034;
/// A pole and each link of an acrobot are such a rod.
constexpr double ROD_LENGTH = 1, ROD_WIDTH = 0.1;

/// How far a rod's corners are from its pivot.
double rodReach()
{
    return std::hypot(ROD_LENGTH, ROD_WIDTH / 2);
}

/// The unit vector at an angle from straight down.
Point hanging(double angle)
{
    const auto [cos, sin] = sinCos(angle);
    return {sin, -cos, 0};
}

Shape rod(const Point &pivot, double angle)
{
    const Point along = hanging(angle);
    return {pivot + ROD_LENGTH / 2 * along, {ROD_LENGTH / 2, ROD_WIDTH / 2, 0}, 0, along.x(), along.y()};
}

/// One Euler step of a state that is some coordinates, and then their rates.
template <std::size_t Count>
void accelerate(const double *state, const std::array<double, Count> &accelerations, double h, double *result)
{
    for (std::size_t index = 0; index < Count; ++index)
    {
        result[index] = state[index] + h * state[Count + index];
        result[Count + index] = state[Count + index] + h * accelerations[index];
    }
}

Equations underactuated()
{
    Equations equations;
    equations.isUnderactuated = true;
    equations.goalRadius = 0.03;
    equations.chooseBundle = [](const RobotModel &, BundleOptions &options) { options.edges = 4000; };
    return equations;
}

void planarRotor(const double *state, const double *control, double h, const Lengths &, double *result)
{
    constexpr double ARM = 0.1, INERTIA = 1e-4, SPIN = ARM * CRAZYFLIE_MASS * GRAVITY / 2 / INERTIA;
    const double lift = GRAVITY / 2 * (control[0] + control[1]);
    const SinCos tilt = sinCos(state[2]);
    accelerate<3>(state, {-lift * tilt.sin, lift * tilt.cos - GRAVITY, SPIN * (control[0] - control[1])}, h, result);
    result[2] = wrapAngle(result[2]);
}

/// The masses of a rotor and of the load at the end of its pole, and the thrusts that carry both.
constexpr double CARRIER_MASS = 2.5, LOAD_SHARE = 0.1, LADEN_HOVER = 1 + LOAD_SHARE;

/// Written so that the terms cancel to the last bit in a hover.
void rotorWithPole(const double *state, const double *control, double h, const Lengths &, double *result)
{
    constexpr double ARM = 0.25, INERTIA = 1.2, SPIN = ARM * CARRIER_MASS * GRAVITY / 2 / INERTIA;
    const SinCos tilt = sinCos(state[2]), bend = sinCos(state[3]), swing = sinCos(state[2] + state[3]);
    const double swingRate = state[6] + state[7], spin = SPIN * (control[0] - control[1]);
    // The thrust for each kg of both masses, and the pole's tension for each kg of the load.
    const double lift = GRAVITY * ((control[0] + control[1]) / (2 * LADEN_HOVER));
    const double pull = lift * bend.cos + ROD_LENGTH / LADEN_HOVER * swingRate * swingRate;
    accelerate<4>(state,
                  {LOAD_SHARE * (pull * swing.sin - lift * tilt.sin) - lift * tilt.sin,
                   LOAD_SHARE * (lift * tilt.cos - pull * swing.cos) + (lift * tilt.cos - GRAVITY), spin,
                   -LADEN_HOVER / ROD_LENGTH * lift * bend.sin - spin},
                  h, result);
    result[3] = wrapAngle(result[3]);
}

/// The turn that a rotation vector makes.
inline Eigen::Quaterniond turnBy(const Point &rotation)
{
    const double square = rotation.squaredNorm() / 4;
    const auto turn = [&](double cos, double sinc)
    { return Eigen::Quaterniond(cos, sinc / 2 * rotation.x(), sinc / 2 * rotation.y(), sinc / 2 * rotation.z()); };
    if (square <= SMALL_ANGLE * SMALL_ANGLE)
        return turn(smallCos(square), smallSinc(square));
    const double half = std::sqrt(square);
    return turn(std::cos(half), std::sin(half) / half);
}

/// One step of a rigid body. `lift` accelerates it along its own z axis, and `spin` about its own axes.
inline void fly(const double *state, double lift, const Point &spin, double h, double *result)
{
    const Point position(state), velocity(state + 7), rates(state + 10);
    const Eigen::Quaterniond q = Eigen::Quaterniond(state + 3).normalized();
    const Point up(2 * (q.x() * q.z() + q.w() * q.y()), 2 * (q.y() * q.z() - q.w() * q.x()),
                   1 - 2 * (q.x() * q.x() + q.y() * q.y()));
    Point::Map(result) = position + h * velocity;
    Eigen::Vector4d::Map(result + 3) = (q * turnBy(h * rates)).coeffs();
    Point::Map(result + 7) = velocity + h * (lift * up - Point(0, 0, GRAVITY));
    Point::Map(result + 10) = rates + h * spin;
}

/// A Crazyflie, with its motors on the diagonals.
void quadrotor(const double *state, const double *motor, double h, const Lengths &, double *result)
{
    constexpr double FORCE = CRAZYFLIE_MASS * GRAVITY / 4, ARM = 0.707106781 * 0.046, DRAG = 0.006;
    const Point inertia(16.571710e-6, 16.655602e-6, 29.261652e-6), rates(state + 10);
    const Point torque(FORCE * ARM * ((motor[2] + motor[3]) - (motor[0] + motor[1])),
                       FORCE * ARM * ((motor[1] + motor[2]) - (motor[0] + motor[3])),
                       FORCE * DRAG * ((motor[1] + motor[3]) - (motor[0] + motor[2])));
    const Point spin = (torque + inertia.cwiseProduct(rates).cross(rates)).cwiseProduct(inertia.cwiseInverse());
    fly(state, GRAVITY / 4 * (motor[0] + motor[1] + motor[2] + motor[3]), spin, h, result);
}

void torqueQuadrotor(const double *state, const double *control, double h, const Lengths &, double *result)
{
    fly(state, GRAVITY * control[0], 20 * Point(control + 1), h, result);
}

/// Each link is uniform, and weighs 1 kg.
void acrobot(const double *state, const double *control, double h, const Lengths &, double *result)
{
    constexpr double INERTIA = 0.33333;  // Of a link about its pivot.
    const SinCos elbow = sinCos(state[1]);
    const double upperRate = state[2], elbowRate = state[3];
    const double lowerWeight = GRAVITY / 2 * sinCos(state[0] + state[1]).sin;
    const double upperTorque =
        elbow.sin / 2 * elbowRate * (2 * upperRate + elbowRate) - 1.5 * GRAVITY * sinCos(state[0]).sin - lowerWeight;
    const double elbowTorque = control[0] - elbow.sin / 2 * upperRate * upperRate - lowerWeight;
    // The mass matrix is [whole, shared; shared, INERTIA].
    const double whole = 2 * INERTIA + 1 + elbow.cos, shared = INERTIA + elbow.cos / 2;
    const double inverse = 1 / (whole * INERTIA - shared * shared);
    accelerate<2>(state,
                  {inverse * (INERTIA * upperTorque - shared * elbowTorque),
                   inverse * (whole * elbowTorque - shared * upperTorque)},
                  h, result);
    result[0] = wrapAngle(result[0]);
    result[1] = wrapAngle(result[1]);
}
}  // namespace

Equations planarRotors()
{
    Equations equations = underactuated();
    equations.hasHeading = true;
    equations.angles = {2, 1};
    equations.velocities = {3, 3};
    equations.euler = STEPPER<planarRotor>;
    equations.goalTerms = {{0.2, {3, 2}}, {0.2, {5, 1}}};
    equations.hover = {{1, 1}, {2, 3, 4, 5}};
    equations.topSpeed = [](const RobotModel &model) { return mostNorm(model.state, {3, 2}); };
    equations.acceleration = [](const RobotModel &model, double arm) { return centripetal(arm, most(model.state[5])); };
    return equations;
}

Equations rotorsWithPole()
{
    Equations equations = underactuated();
    equations.hasHeading = true;
    // Its limits keep theta from wrapping.
    equations.angles = {3, 1};
    equations.velocities = {4, 4};
    equations.euler = STEPPER<rotorWithPole>;
    equations.goalTerms = {{0.5, {2, 1}}, {0.2, {4, 2}}, {0.2, {6, 1}}, {0.2, {7, 1}}};
    equations.hover = {{LADEN_HOVER, LADEN_HOVER}, {2, 3, 4, 5, 6, 7}};
    equations.links = {{[](const double *state, const Lengths &)
                        { return rod(positionOf(state, 2), state[2] + state[3]); },
                        [](const Lengths &) { return rodReach(); }}};
    equations.topSpeed = [](const RobotModel &model) { return mostNorm(model.state, {4, 2}); };
    equations.acceleration = [](const RobotModel &model, double arm)
    {
        const double omega = most(model.state[6]);
        return std::max(centripetal(arm, omega), centripetal(rodReach(), omega + most(model.state[7])));
    };
    return equations;
}

Equations quadrotors()
{
    Equations equations = underactuated();
    equations.dimensions = equations.positions = 3;
    equations.hasAttitude = true;
    equations.velocities = {7, 6};
    equations.euler = STEPPER<quadrotor>;
    equations.goalTerms = {{0.1, {7, 3}}, {0.05, {10, 3}}};
    equations.hover = {{1, 1, 1, 1}, {3, 4, 7, 8, 9, 10, 11, 12}};
    equations.topSpeed = [](const RobotModel &model) { return mostNorm(model.state, {7, 3}); };
    // A sphere only follows the position, which an Euler step moves evenly.
    equations.acceleration = [](const RobotModel &, double) { return 0.0; };
    return equations;
}

Equations torqueQuadrotors()
{
    Equations equations = quadrotors();
    equations.euler = STEPPER<torqueQuadrotor>;
    equations.hover.control = {1, 0, 0, 0};
    return equations;
}

Equations acrobots()
{
    Equations equations = underactuated();
    equations.positions = 0;
    equations.angles = {0, 2};
    equations.velocities = {2, 2};
    equations.euler = STEPPER<acrobot>;
    equations.goalTerms = {{0.2, {2, 2}}};
    equations.links = {{[](const double *state, const Lengths &) { return rod(Point::Zero(), state[0]); },
                        [](const Lengths &) { return rodReach(); }},
                       {[](const double *state, const Lengths &)
                        { return rod(ROD_LENGTH * hanging(state[0]), state[0] + state[1]); },
                        [](const Lengths &) { return ROD_LENGTH + rodReach(); }}};
    equations.topSpeed = [](const RobotModel &) { return 0.0; };
    equations.acceleration = [](const RobotModel &model, double)
    {
        const double omega = most(model.state[2]);
        return centripetal(ROD_LENGTH, omega) + centripetal(rodReach(), omega + most(model.state[3]));
    };
    return equations;
}
}  // namespace kite
