// The types of built-in robot, with their limits and bodies. A new type is a line of makeCatalogue.
#include "models/Dynamics.h"

#include <kite/support/Angle.h>

#include <limits>

namespace kite
{
namespace
{
using Dynamics = RobotModel::Dynamics;

Component within(const char *name, double limit = std::numeric_limits<double>::infinity())
{
    return {name, -limit, limit};
}

RobotModel wheeled(Dynamics dynamics, const std::vector<Component> &afterPose, std::vector<Component> control)
{
    RobotModel model;
    model.dynamics = dynamics;
    model.state = {within("x"), within("y"), within("theta")};
    model.state.insert(model.state.end(), afterPose.begin(), afterPose.end());
    model.control = std::move(control);
    return model;
}

RobotModel unicycle(Component v, Component omega)
{
    return wheeled(Dynamics::Unicycle, {}, {std::move(v), std::move(omega)});
}

RobotModel integratorModel(unsigned axes)
{
    RobotModel model;
    model.dynamics = axes == 3 ? Dynamics::SpatialIntegrator : Dynamics::PlanarIntegrator;
    const std::string names = std::string("xyz").substr(0, axes);
    for (const char axis : names)
        model.state.push_back(within(text(axis).c_str()));
    for (const char axis : names)
    {
        model.state.push_back({text('v', axis), -0.5, 0.5});
        model.control.push_back({text('a', axis), -2, 2});
    }
    return model;
}

RobotModel singleIntegratorModel()
{
    RobotModel model;
    model.dynamics = Dynamics::SingleIntegrator;
    model.state = {within("x"), within("y")};
    model.control = {within("vx", 0.5), within("vy", 0.5)};
    return model;
}

RobotModel underactuatedModel(Dynamics dynamics, std::vector<Component> state, std::vector<Component> control)
{
    RobotModel model;
    model.dynamics = dynamics;
    model.state = std::move(state);
    model.control = std::move(control);
    model.step = 0.01;
    return model;
}

/// f1, f2 and so on.
std::vector<Component> motors(unsigned count, double strongest)
{
    std::vector<Component> controls;
    for (unsigned number = 1; number <= count; ++number)
        controls.push_back({text('f', number), 0, strongest});
    return controls;
}

RobotModel quadrotorModel(Dynamics dynamics, std::vector<Component> control)
{
    return underactuatedModel(dynamics,
                              {within("x"), within("y"), within("z"), within("qx"), within("qy"), within("qz"),
                               within("qw"), within("vx", 4), within("vy", 4), within("vz", 4), within("wx", 8),
                               within("wy", 8), within("wz", 8)},
                              std::move(control));
}

std::vector<RobotModel> makeCatalogue()
{
    std::vector<RobotModel> models;
    constexpr bool EULER = true, RK4 = false;
    // The body is a radius, or a length and a width.
    const auto add = [&](const std::vector<const char *> &types, RobotModel model, bool euler,
                         const std::vector<double> &body, double wheelbase = 0)
    {
        model.euler = euler;
        model.wheelbase = wheelbase;
        if (body.size() == 1)
            model.radius = body[0];
        else
            model.size = {body[0], body[1], 0};
        for (const char *type : types)
            models.emplace_back(model).type = type;
    };
    const Component v = within("v", 0.5), omega = within("omega", 0.5), phi = within("phi", PI / 3);
    const Component forwards = {"v", 0.25, 0.5};
    const std::vector<double> box = {0.5, 0.25};

    add({"unicycle"}, unicycle(v, omega), RK4, {0.4});
    add({"second_order_car"}, wheeled(Dynamics::Car, {within("v", 1), phi}, {within("a", 2), within("phi_rate", 0.5)}),
        RK4, {0.7, 0.4}, 0.7);
    add({"double_integrator_3d"}, integratorModel(3), RK4, {0.1});
    add({"unicycle_first_order_0", "unicycle1_v0"}, unicycle(v, omega), EULER, box);
    add({"unicycle1_v1"}, unicycle(forwards, omega), EULER, box);
    add({"unicycle1_v2"}, unicycle(forwards, {"omega", -0.25, 0.5}), EULER, box);
    add({"unicycle_first_order_0_sphere"}, unicycle(v, within("omega", 2)), EULER, {0.4});
    add({"unicycle1_sphere_v0"}, unicycle(v, omega), EULER, {0.4});
    add({"unicycle_second_order_0", "unicycle2_v0"},
        wheeled(Dynamics::SecondOrderUnicycle, {v, omega}, {within("a", 0.25), within("alpha", 0.25)}), EULER, box);
    add({"double_integrator_0"}, integratorModel(2), EULER, {0.15});
    add({"integrator2_2d_v0"}, integratorModel(2), EULER, {0.1});
    add({"integrator2_3d_v0"}, integratorModel(3), EULER, {0.1});
    add({"car_first_order_with_1_trailers_0", "car1_v0"},
        wheeled(Dynamics::Trailer, {within("trailer_theta")}, {{"v", -0.1, 0.5}, phi}), EULER, box, 0.25);
    add({"kinematic_car"}, wheeled(Dynamics::KinematicCar, {}, {within("v", 1), phi}), RK4, {0.7, 0.4}, 0.7);
    add({"car_first_order_0"}, wheeled(Dynamics::KinematicCar, {}, {v, phi}), EULER, box, 0.25);
    add({"car2_v0"},
        wheeled(Dynamics::Car, {{"v", -0.1, 0.5}, within("phi", 1.047)}, {within("a", 1), within("phi_rate", 3.1415)}),
        EULER, box, 0.25);
    add({"single_integrator_0"}, singleIntegratorModel(), EULER, {0.1});
    add({"integrator1_2d_v0"}, singleIntegratorModel(), EULER, box);
    add({"quad2d_v0"},
        underactuatedModel(
            Dynamics::PlanarRotor,
            {within("x"), within("y"), within("theta"), within("vx", 4), within("vy", 4), within("omega", 8)},
            motors(2, 1.3)),
        EULER, {0.6, 0.2});
    add({"quad2dpole_v0"},
        underactuatedModel(Dynamics::RotorWithPole,
                           {within("x"), within("y"), within("theta", 1.570796), within("q"), within("vx", 3),
                            within("vy", 3), within("omega", 5), within("q_rate", 5)},
                           motors(2, 3)),
        EULER, box);
    add({"quad3d_v0"}, quadrotorModel(Dynamics::Quadrotor, motors(4, 1.3)), EULER, {0.25});
    add({"quad3d_omplapp"},
        quadrotorModel(Dynamics::TorqueQuadrotor,
                       {{"thrust", 0, 1.5}, within("alpha_x", 2), within("alpha_y", 2), within("alpha_z", 2)}),
        EULER, {0.25});
    add({"acrobot_v0"},
        underactuatedModel(Dynamics::Acrobot, {within("q1"), within("q2"), within("q1_rate", 8), within("q2_rate", 8)},
                           {within("torque", 10)}),
        EULER, {0});
    return models;
}
}  // namespace

const std::vector<RobotModel> &catalogue()
{
    static const std::vector<RobotModel> models = makeCatalogue();
    return models;
}
}  // namespace kite
