#include "models/ModelSpace.h"

#include <kite/support/Angle.h>
#include <ompl/base/spaces/RealVectorStateProjections.h>

#include <numeric>

namespace kite
{
ModelSpace::ModelSpace(const std::vector<Component> &state, const Angles &angles, const Scene &scene, double slack)
  : RealVectorStateSpace(static_cast<unsigned>(state.size())), isAngle_(angles), positions_(scene.dimensions),
    slack_(slack)
{
    for (unsigned index = 0; index < dimension_; ++index)
    {
        const Component &component = state[index];
        bounds_.low[index] = isAngle_[index] ? -PI : component.low;
        bounds_.high[index] = isAngle_[index] ? PI : component.high;
        if (index < positions_)
        {
            bounds_.low[index] = std::max(component.low, scene.min[index]);
            bounds_.high[index] = std::min(component.high, scene.max[index]);
        }
    }
}

double ModelSpace::difference(unsigned coordinate, double a, double b) const
{
    return isAngle_[coordinate] ? wrapAngle(a - b) : a - b;
}

void ModelSpace::enforceBounds(ob::State *state) const
{
    double *const values = valuesOf(state);
    for (unsigned index = 0; index < dimension_; ++index)
        values[index] = isAngle_[index] ? wrapAngle(values[index])
                                        : std::clamp(values[index], bounds_.low[index], bounds_.high[index]);
}

bool ModelSpace::satisfiesBounds(const ob::State *state) const
{
    const double *const values = valuesOf(state);
    for (unsigned index = 0; index < dimension_; ++index)
    {
        const double slack = index < positions_ ? slack_ + TOUCH : slack_;
        if (!(values[index] >= bounds_.low[index] - slack && values[index] <= bounds_.high[index] + slack))
            return false;
    }
    return true;
}

double ModelSpace::distance(const ob::State *a, const ob::State *b) const
{
    double sum = 0;
    for (unsigned index = 0; index < dimension_; ++index)
    {
        const double apart = difference(index, valuesOf(a)[index], valuesOf(b)[index]);
        sum += apart * apart;
    }
    return std::sqrt(sum);
}

void ModelSpace::interpolate(const ob::State *from, const ob::State *to, double t, ob::State *state) const
{
    for (unsigned index = 0; index < dimension_; ++index)
    {
        const double start = valuesOf(from)[index];
        const double value = start + t * difference(index, valuesOf(to)[index], start);
        valuesOf(state)[index] = isAngle_[index] ? wrapAngle(value) : value;
    }
}

void ModelSpace::registerProjections()
{
    std::vector<unsigned> position(positions_);
    std::iota(position.begin(), position.end(), 0);
    registerDefaultProjection(std::make_shared<ob::RealVectorOrthogonalProjectionEvaluator>(this, position));
}

oc::SpaceInformationPtr makeSpaces(const std::shared_ptr<ModelSpace> &states, const std::vector<Component> &control,
                                   unsigned longestEdge)
{
    const auto size = static_cast<unsigned>(control.size());
    ob::RealVectorBounds bounds(size);
    for (unsigned index = 0; index < size; ++index)
    {
        bounds.low[index] = control[index].low;
        bounds.high[index] = control[index].high;
    }
    const auto controls = std::make_shared<oc::RealVectorControlSpace>(states, size);
    controls->setBounds(bounds);

    auto si = std::make_shared<oc::SpaceInformation>(states, controls);
    si->setPropagationStepSize(STEP);
    si->setMinMaxControlDuration(1, longestEdge);
    return si;
}
}  // namespace kite
