#include <kite/scene/RobotModel.h>

#include "models/ModelBody.h"
#include "support/Spelling.h"

#include <kite/support/Names.h>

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
    return models;
}

const std::vector<RobotModel> &catalogue()
{
    static const std::vector<RobotModel> models = makeCatalogue();
    return models;
}

bool sameLimits(const std::vector<Component> &a, const std::vector<Component> &b)
{
    return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                      [](const Component &x, const Component &y) { return x.low == y.low && x.high == y.high; });
}
}  // namespace

RobotModel RobotModel::named(const std::string &type)
{
    if (const auto index = findName(type, types()))
        return catalogue()[*index];
    throw Error("unknown robot type ", inQuotes(type), suggestion(type, types()), " The known types are ",
                joined(types()));
}

std::vector<std::string> RobotModel::types()
{
    std::vector<std::string> names;
    for (const RobotModel &model : catalogue())
        names.push_back(model.type);
    return names;
}

std::vector<Shape> RobotModel::shapesAt(const double *values) const
{
    const ModelBody body(*this);
    std::vector<Shape> shapes(body.parts());
    body.place(values, shapes.data());
    return shapes;
}

bool RobotModel::isLike(const RobotModel &other) const
{
    return dynamics == other.dynamics && euler == other.euler && radius == other.radius && size == other.size &&
           wheelbase == other.wheelbase && sameLimits(state, other.state) && sameLimits(control, other.control);
}
}  // namespace kite
