#include "models/PlainStep.h"

#include <kite/support/Angle.h>

#include <Eigen/Dense>

namespace kite::test
{
namespace
{
/// With room for the longest state, so that it needs no heap.
using Vector = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, 13>;

constexpr double G = 9.81;

/// From the mass matrix of a rotor of 2.5 kg with 0.25 kg on its pole, in x, y and the pole's angle from straight down.
Vector rateWithPole(const Vector &x, const double *u)
{
    const double thrust = 2.5 * G * (u[0] + u[1]) / 2, spin = 0.25 * 2.5 * G * (u[0] - u[1]) / 2 / 1.2;
    const double cos = std::cos(x[2] + x[3]), sin = std::sin(x[2] + x[3]), whirl = 0.25 * std::pow(x[6] + x[7], 2);
    Eigen::Matrix3d mass;
    mass << 2.75, 0, 0.25 * cos, 0, 2.75, 0.25 * sin, 0.25 * cos, 0.25 * sin, 0.25;
    const Point acceleration =
        mass.inverse() *
        Point(whirl * sin - thrust * std::sin(x[2]), thrust * std::cos(x[2]) - whirl * cos - 2.75 * G, -0.25 * G * sin);
    return (Vector(8) << x.tail(4), acceleration.head<2>(), spin, acceleration[2] - spin).finished();
}

Vector rateOfAcrobot(const Vector &x, const double *u)
{
    const double cos = std::cos(x[1]), sin = std::sin(x[1]), lower = G * std::sin(x[0] + x[1]) / 2;
    Eigen::Matrix2d mass, coriolis;
    mass << 1.66666 + cos, 0.33333 + cos / 2, 0.33333 + cos / 2, 0.33333;
    coriolis << -sin * x[3], -sin * x[3] / 2, sin * x[2] / 2, 0;
    const Point2 torque(-1.5 * G * std::sin(x[0]) - lower, u[0] - lower);
    return (Vector(4) << x.tail(2), mass.inverse() * (torque - coriolis * x.tail(2))).finished();
}

/// With no rate for the attitude, which a step turns as a whole.
Vector rateOfQuadrotor(const RobotModel &model, const Vector &x, const double *u)
{
    double lift = G * u[0];
    Point spin = 20 * Point(&u[1]);
    if (model.dynamics == RobotModel::Dynamics::Quadrotor)
    {
        const Point inertia(16.571710e-6, 16.655602e-6, 29.261652e-6), rates = x.tail(3);
        const Point motors[] = {
            {1, -1, -1}, {-1, -1, 1}, {-1, 1, -1}, {1, 1, 1}};  // Two axes, and the way of its drag.
        Point torque = -rates.cross(inertia.cwiseProduct(rates));
        for (int motor = 0; motor < 4; ++motor)
            torque +=
                0.034 * G / 4 * u[motor] *
                (0.707106781 * 0.046 * motors[motor].cross(Point::UnitZ()) + Point(0, 0, 0.006 * motors[motor].z()));
        lift = G * (u[0] + u[1] + u[2] + u[3]) / 4;
        spin = torque.cwiseQuotient(inertia);
    }
    const Point acceleration = Eigen::Quaterniond(&x[3]) * Point(0, 0, lift) - Point(0, 0, G);
    return (Vector(13) << x.segment(7, 3), 0, 0, 0, 0, acceleration, spin).finished();
}

/// The equations as docs/robots.md states them.
Vector rateOf(const RobotModel &model, const Vector &x, const double *u)
{
    Vector rate(x.size());
    const double heading = model.hasHeading() ? x[2] : 0, cos = std::cos(heading), sin = std::sin(heading);
    switch (model.dynamics)
    {
    case RobotModel::Dynamics::Unicycle:
        rate << u[0] * cos, u[0] * sin, u[1];
        break;
    case RobotModel::Dynamics::SecondOrderUnicycle:
        rate << x[3] * cos, x[3] * sin, x[4], u[0], u[1];
        break;
    case RobotModel::Dynamics::Car:
        rate << x[3] * cos, x[3] * sin, x[3] * std::tan(x[4]) / model.wheelbase, u[0], u[1];
        break;
    case RobotModel::Dynamics::Trailer:
        rate << u[0] * cos, u[0] * sin, u[0] * std::tan(u[1]) / model.wheelbase,
            u[0] * std::sin(x[2] - x[3]) / model.hitchLength;
        break;
    case RobotModel::Dynamics::KinematicCar:
        rate << u[0] * cos, u[0] * sin, u[0] * std::tan(u[1]) / model.wheelbase;
        break;
    case RobotModel::Dynamics::SingleIntegrator:
        rate << u[0], u[1];
        break;
    case RobotModel::Dynamics::PlanarRotor:
        rate << x.tail(3), -G * (u[0] + u[1]) / 2 * sin, G * (u[0] + u[1]) / 2 * cos - G, 17 * G * (u[0] - u[1]);
        break;
    case RobotModel::Dynamics::RotorWithPole:
        return rateWithPole(x, u);
    case RobotModel::Dynamics::Quadrotor:
    case RobotModel::Dynamics::TorqueQuadrotor:
        return rateOfQuadrotor(model, x, u);
    case RobotModel::Dynamics::Acrobot:
        return rateOfAcrobot(x, u);
    default:
        rate << x.tail(x.size() / 2), Eigen::VectorXd::Map(u, x.size() / 2);
    }
    return rate;
}
}  // namespace

std::vector<double> plainStep(const RobotModel &model, const std::vector<double> &state, const double *u, double h)
{
    const Vector x = Eigen::VectorXd::Map(state.data(), static_cast<Eigen::Index>(state.size()));
    const Vector k1 = rateOf(model, x, u), k2 = rateOf(model, x + h / 2 * k1, u);
    const Vector k3 = rateOf(model, x + h / 2 * k2, u), k4 = rateOf(model, x + h * k3, u);
    const Vector next = x + h * (model.euler ? k1 : Vector((k1 + 2 * k2 + 2 * k3 + k4) / 6));
    std::vector<double> values(next.data(), next.data() + next.size());
    for (unsigned index = 0; index < values.size(); ++index)
        if (model.isAngle(index))
            values[index] = std::remainder(values[index], 2 * PI);
    if (model.hasAttitude())
    {
        const Point rates = x.tail(3);
        Eigen::Map<Eigen::Quaterniond> attitude(&values[3]);
        attitude = attitude * Eigen::AngleAxisd(h * rates.norm(), rates.normalized());
    }
    return values;
}
}  // namespace kite::test
