#include <kite/scene/RobotModel.h>

#include "models/ModelBody.h"
#include "support/Spelling.h"

#include <kite/support/Angle.h>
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

void normalise(const RobotModel &model, std::vector<double> &values)
{
    for (unsigned index = 0; index < values.size(); ++index)
        if (model.isAngle(index))
            values[index] = wrapAngle(values[index]);
    if (!model.hasAttitude() || values.size() < ATTITUDE.end())
        return;
    Eigen::Map<Eigen::Vector4d> attitude(&values[ATTITUDE.first]);
    if (!(attitude.norm() > 1e-9))
        throw Error("its quaternion is zero, and so no attitude; a level one is 0, 0, 0, 1");
    // One that has been normalised keeps its bits, so that a scene reads back as it was written.
    if (std::abs(attitude.norm() - 1) > 1e-15)
        attitude.normalize();
}

std::string faultOfBody(const RobotModel &model)
{
    const bool hasCorners = !model.size.isZero(0) || !model.footprint.empty();
    if (!model.hasPosition() && (hasCorners || model.radius != 0))
        return text("takes no radius, size or footprint, as the equations of ", model.type, " fix its links");
    if (model.hasAttitude() && hasCorners)
        return text("takes a radius but no size, as the body of ", model.type, " is a sphere");
    if (model.hasTrailer() &&
        !(model.hitchLength > 0 && model.hitchAngle > 0 && (model.trailerSize.array() >= 0).all()))
        return "needs a hitch whose length and angle are above 0, and a trailer whose sides are not negative";
    return {};
}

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

bool RobotModel::hasPosition() const
{
    return positionsOf(*this) > 0;
}

bool RobotModel::hasHeading() const
{
    return equationsOf(*this).hasHeading;
}

bool RobotModel::hasAttitude() const
{
    return equationsOf(*this).hasAttitude;
}

bool RobotModel::hasTrailer() const
{
    return equationsOf(*this).hasTrailer;
}

bool RobotModel::isRotor() const
{
    return static_cast<bool>(equationsOf(*this).hover);
}

bool RobotModel::isAngle(unsigned coordinate) const
{
    return equationsOf(*this).angles.holds(coordinate);
}

std::vector<double> RobotModel::restingAt(const Point &position, double heading) const
{
    const Equations &equations = equationsOf(*this);
    std::vector<double> values(state.size());
    std::copy_n(position.data(), equations.positions, values.begin());
    if (!equations.isUnderactuated)
        std::fill_n(values.begin() + equations.angles.first, equations.angles.count, wrapAngle(heading));
    if (equations.hasAttitude)
        values[ATTITUDE.end() - 1] = 1;
    return values;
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
           wheelbase == other.wheelbase && step == other.step && footprint == other.footprint &&
           hitchLength == other.hitchLength && hitchAngle == other.hitchAngle && trailerSize == other.trailerSize &&
           sameLimits(state, other.state) && sameLimits(control, other.control);
}
}  // namespace kite
