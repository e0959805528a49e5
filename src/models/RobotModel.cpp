#include <kite/scene/RobotModel.h>

#include "models/ModelBody.h"
#include "support/Spelling.h"

#include <kite/support/Names.h>

namespace kite
{
namespace
{
bool sameLimits(const std::vector<Component> &a, const std::vector<Component> &b)
{
    return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                      [](const Component &x, const Component &y) { return x.low == y.low && x.high == y.high; });
}
}  // namespace

const Stepper &stepperOf(const RobotModel &model)
{
    const Stepper &stepper = model.euler ? equationsOf(model).euler : equationsOf(model).rk4;
    if (!stepper.advance)
        throw Error(model.type, " has no ", model.euler ? "Euler" : "RK4", " step");
    return stepper;
}

double accelerationBound(const RobotModel &model)
{
    // The slack covers plans that are past their limits by a tolerance.
    return 1.05 * equationsOf(model).acceleration(model, ModelBody(model).arm());
}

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

unsigned RobotModel::dimensions() const
{
    return equationsOf(*this).dimensions;
}

bool RobotModel::hasHeading() const
{
    return equationsOf(*this).angles > 0;
}

bool RobotModel::isAngle(unsigned coordinate) const
{
    return coordinate >= dimensions() && coordinate < dimensions() + equationsOf(*this).angles;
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
           wheelbase == other.wheelbase && footprint == other.footprint && sameLimits(state, other.state) &&
           sameLimits(control, other.control);
}
}  // namespace kite
