#include "bundle/FlatSystem.h"

#include <kite/support/Angle.h>
#include <ompl/control/spaces/DiscreteControlSpace.h>
#include <ompl/control/spaces/RealVectorControlSpace.h>

#include <algorithm>
#include <typeinfo>

namespace kite
{
namespace
{
/// OMPL offers no other way to seed a sampler, or to see a compound one's parts.
struct SamplerAccess : oc::CompoundControlSampler
{
    static ompl::RNG &rng(oc::ControlSampler &sampler) { return sampler.*&SamplerAccess::rng_; }
    static const std::vector<oc::ControlSamplerPtr> &parts(const oc::CompoundControlSampler &sampler)
    {
        return sampler.*&SamplerAccess::samplers_;
    }
};

bool isUniform(const oc::ControlSampler &sampler)
{
    if (typeid(sampler) != typeid(oc::CompoundControlSampler))
        return typeid(sampler) == typeid(oc::RealVectorControlUniformSampler) ||
               typeid(sampler) == typeid(oc::DiscreteControlSampler);
    const auto &parts = SamplerAccess::parts(static_cast<const oc::CompoundControlSampler &>(sampler));
    return std::all_of(parts.begin(), parts.end(), [](const auto &part) { return isUniform(*part); });
}

void drawQuaternion(Random &random, double *q)
{
    const double share = random.uniform(), a = random.uniform(-PI, PI), b = random.uniform(-PI, PI);
    q[0] = std::sqrt(share) * std::cos(a);
    q[1] = std::sqrt(share) * std::sin(a);
    q[2] = std::sqrt(1 - share) * std::cos(b);
    q[3] = std::sqrt(1 - share) * std::abs(std::sin(b));
}
}  // namespace

void drawState(const std::vector<Coordinate> &coordinates, Random &random, double *values, double share)
{
    for (std::size_t i = 0; i < coordinates.size(); ++i)
    {
        const Coordinate &c = coordinates[i];
        if (c.kind == Coordinate::Kind::Quaternion)
        {
            drawQuaternion(random, values + i);
            i += 3;
        }
        else if (c.kind == Coordinate::Kind::Integer)
            values[i] = c.low + std::floor(random.uniform() * (c.high - c.low + 1));
        else if (c.isBounded())
            values[i] = c.middle() + share * (c.high - c.low) * (random.uniform() - 0.5);
        else
            values[i] = std::clamp(0.0, c.low + 10, c.high - 10) + random.uniform(-10, 10);
    }
}

double difference(const Coordinate &coordinate, double a, double b)
{
    return coordinate.kind == Coordinate::Kind::Angle ? wrapAngle(a - b) : a - b;
}

oc::ControlSamplerPtr ownControlSampler(const oc::ControlSpace &space)
{
    oc::ControlSamplerPtr sampler = space.allocControlSampler();
    if (const auto *standIn = dynamic_cast<const SamplerStandIn *>(sampler.get()))
        sampler = standIn->original();
    return isUniform(*sampler) ? nullptr : sampler;
}

void seedControlSampler(oc::ControlSampler &sampler, std::uint64_t seed)
{
    SamplerAccess::rng(sampler).setLocalSeed(static_cast<std::uint32_t>(seed));
    if (const auto *compound = dynamic_cast<const oc::CompoundControlSampler *>(&sampler))
        for (const auto &part : SamplerAccess::parts(*compound))
            seedControlSampler(*part, seed = mix(seed, 1));
}

FlatSystem::FlatSystem(const oc::SpaceInformation &si)
  : si_(si), states_(*si.getStateSpace()), controls_(*si.getControlSpace()), from_(newState(si)), to_(newState(si)),
    control_(newControl(si)), sampler_(ownControlSampler(*si.getControlSpace()))
{
    if (!si.getStatePropagator())
        throw Error("The system has no state propagator: call setStatePropagator");
    if (!(si.getPropagationStepSize() > 0) || si.getMaxControlDuration() == 0)
        throw Error("The system has no step size or control durations yet: set them, or call setup()");
    for (unsigned i = 0; i < controls_.size(); ++i)
        if (!sampler_ && !controls_[i].isBounded())
            throw Error("Control ", i, " is unbounded: give the control space finite bounds");
}

bool FlatSystem::step(const double *from, const double *control, double *to, double fraction)
{
    constexpr unsigned PATIENCE = 100;
    states_.write(from, from_.get());
    // As OMPL propagates in place, a propagator need not write what it leaves unchanged.
    states_.write(from, to_.get());
    controls_.write(control, control_.get());
    si_.getStatePropagator()->propagate(from_.get(), control_.get(), fraction * si_.getPropagationStepSize(),
                                        to_.get());
    states_.read(to_.get(), to);
    const bool finite = std::all_of(to, to + states_.size(), [](double value) { return std::isfinite(value); });
    failures_ = finite ? 0 : failures_ + 1;
    if (failures_ == PATIENCE)
        throw Error("The state propagator returned NaN or infinity ", PATIENCE,
                    " times running: mend it, or narrow the bounds to where it is defined");
    return finite;
}

const ob::State *FlatSystem::asState(const double *values)
{
    states_.write(values, from_.get());
    return from_.get();
}

void FlatSystem::drawControl(Random &random, const double *state, double *control)
{
    if (!sampler_)
        return drawState(controls_.coordinates(), random, control);
    sampler_->sample(control_.get(), asState(state));
    controls_.read(control_.get(), control);
}

void FlatSystem::seedSampler(std::uint64_t seed)
{
    if (sampler_)
        seedControlSampler(*sampler_, seed);
}

std::string FlatSystem::samplerName() const
{
    const oc::ControlSampler *sampler = sampler_.get();
    return sampler ? typeid(*sampler).name() : "";
}
}  // namespace kite
