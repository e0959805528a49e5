#include "models/ModelSpace.h"

#include <kite/support/Angle.h>
#include <ompl/base/spaces/RealVectorStateProjections.h>

#include <Eigen/Geometry>

#include <numeric>

namespace kite
{
namespace
{
/// Draws attitudes evenly, and leaves each sample with a true one.
class AttitudeSampler final : public ob::RealVectorStateSampler
{
public:
    using RealVectorStateSampler::RealVectorStateSampler;

    void sampleUniform(ob::State *state) override
    {
        RealVectorStateSampler::sampleUniform(state);
        rng_.quaternion(valuesOf(state) + ATTITUDE.first);
    }
    void sampleUniformNear(ob::State *state, const ob::State *near, double distance) override
    {
        RealVectorStateSampler::sampleUniformNear(state, near, distance);
        space_->enforceBounds(state);
    }
    void sampleGaussian(ob::State *state, const ob::State *mean, double deviation) override
    {
        RealVectorStateSampler::sampleGaussian(state, mean, deviation);
        space_->enforceBounds(state);
    }
};
}  // namespace

ModelSpace::ModelSpace(const std::vector<Component> &state, const Form &form, const Scene &scene, double slack)
  : RealVectorStateSpace(static_cast<unsigned>(state.size())), isAngle_(form.angles),
    positions_(form.positions), attitude_{ATTITUDE.first, form.hasAttitude ? ATTITUDE.count : 0}, slack_(slack)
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
        else if (attitude_.holds(index))
        {
            bounds_.low[index] = -1;
            bounds_.high[index] = 1;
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
    if (attitude_.count > 0)
    {
        Eigen::Map<Eigen::Vector4d> attitude(values + attitude_.first);
        attitude = attitude.norm() > 1e-9 ? attitude.normalized() : Eigen::Vector4d::UnitW().eval();
    }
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
    if (attitude_.count > 0)
    {
        // Whichever of q and -q is nearer stands for the attitude.
        const Eigen::Vector4d p(valuesOf(a) + attitude_.first), q(valuesOf(b) + attitude_.first);
        sum = std::max(sum + 4 * std::min(p.dot(q), 0.0), 0.0);
    }
    return std::sqrt(sum);
}

void ModelSpace::interpolate(const ob::State *from, const ob::State *to, double t, ob::State *state) const
{
    if (attitude_.count > 0)
    {
        const Eigen::Quaterniond first(valuesOf(from) + attitude_.first), last(valuesOf(to) + attitude_.first);
        Eigen::Vector4d::Map(valuesOf(state) + attitude_.first) = first.slerp(t, last).coeffs();
    }
    for (unsigned index = 0; index < dimension_; ++index)
    {
        if (attitude_.holds(index))
            continue;
        const double start = valuesOf(from)[index];
        const double value = start + t * difference(index, valuesOf(to)[index], start);
        valuesOf(state)[index] = isAngle_[index] ? wrapAngle(value) : value;
    }
}

ob::StateSamplerPtr ModelSpace::allocDefaultStateSampler() const
{
    if (attitude_.count > 0)
        return std::make_shared<AttitudeSampler>(this);
    return RealVectorStateSpace::allocDefaultStateSampler();
}

void ModelSpace::registerProjections()
{
    // The angles of its joints stand in for the position of a robot that has none.
    std::vector<unsigned> position(positions_ > 0 ? positions_ : isAngle_.count());
    std::iota(position.begin(), position.end(), 0);
    registerDefaultProjection(std::make_shared<ob::RealVectorOrthogonalProjectionEvaluator>(this, position));
}

oc::SpaceInformationPtr makeSpaces(const std::shared_ptr<ModelSpace> &states, const std::vector<Component> &control,
                                   double step, unsigned longestEdge)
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
    si->setPropagationStepSize(step);
    si->setMinMaxControlDuration(1, longestEdge);
    return si;
}
}  // namespace kite
