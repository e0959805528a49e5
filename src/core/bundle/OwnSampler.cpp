#include "bundle/OwnSampler.h"

#include "bundle/Fingerprint.h"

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
    static std::vector<oc::ControlSamplerPtr> &parts(oc::CompoundControlSampler &sampler)
    {
        return sampler.*&SamplerAccess::samplers_;
    }
};

oc::ControlSamplerPtr withoutStandIns(oc::ControlSamplerPtr sampler)
{
    if (const auto *standIn = dynamic_cast<const SamplerStandIn *>(sampler.get()))
        sampler = standIn->original();
    if (auto *compound = dynamic_cast<oc::CompoundControlSampler *>(sampler.get()))
        for (oc::ControlSamplerPtr &part : SamplerAccess::parts(*compound))
            part = withoutStandIns(part);
    return sampler;
}

bool isUniform(oc::ControlSampler &sampler)
{
    if (typeid(sampler) != typeid(oc::CompoundControlSampler))
        return typeid(sampler) == typeid(oc::RealVectorControlUniformSampler) ||
               typeid(sampler) == typeid(oc::DiscreteControlSampler);
    const auto &parts = SamplerAccess::parts(static_cast<oc::CompoundControlSampler &>(sampler));
    return std::all_of(parts.begin(), parts.end(), [](const auto &part) { return isUniform(*part); });
}

class SamplerProber
{
public:
    SamplerProber(const oc::SpaceInformation &si, oc::ControlSampler &sampler)
      : si_(si), sampler_(sampler), states_(*si.getStateSpace()), controls_(*si.getControlSpace()),
        state_(newState(si)), previous_(newControl(si)), control_(newControl(si))
    {
    }

    ControlLimits find()
    {
        oc::Control *const control = control_.get();
        const auto alone = [&] { sampler_.sample(control); };
        const std::uint64_t plain = hashOfDraws(alone);
        ControlLimits limits = probeDurations();
        if (hashOfDraws(alone) != plain || probeDurations().durations != limits.durations)
        {
            std::tie(limits.onChange, limits.durations) = std::pair(true, 0);
            return limits;
        }
        const bool heedsState = hashOfDraws([&] { sampler_.sample(control, state_.get()); }) != plain;
        const bool heedsLast = hashOfDraws([&] { sampler_.sampleNext(control, previous_.get()); }) != plain;
        const bool heedsBoth =
            hashOfDraws([&] { sampler_.sampleNext(control, previous_.get(), state_.get()); }) != plain;
        limits.onChange = heedsState || heedsLast || heedsBoth;
        limits.omitsState = heedsLast && !heedsBoth;
        limits.omitsPrevious = heedsState && !heedsLast && !heedsBoth;
        return limits;
    }

private:
    template <class Draw>
    std::uint64_t hashOfDraws(const Draw &draw)
    {
        constexpr unsigned DRAWS = 256;
        seedControlSampler(sampler_, 1);
        Random random(1);
        std::vector<double> state(states_.size()), control(controls_.size());
        std::uint64_t hash = 0;
        si_.nullControl(control_.get());
        for (unsigned count = 0; count < DRAWS; ++count)
        {
            drawState(states_.coordinates(), random, state.data());
            states_.write(state.data(), state_.get());
            // Only a control that the sampler gave is sure to have a next one.
            si_.copyControl(previous_.get(), control_.get());
            draw();
            controls_.read(control_.get(), control.data());
            for (const double value : control)
                hash = mixReal(hash, value);
        }
        return hash;
    }

    /// OMPL's own sampleStepCount is one uniform draw from the sampler's generator.
    ControlLimits probeDurations()
    {
        constexpr unsigned DRAWS = 64;
        const unsigned least = si_.getMinControlDuration(), most = si_.getMaxControlDuration();
        ControlLimits limits;
        limits.allowsOneStep = false;
        seedControlSampler(sampler_, 1);
        for (unsigned count = 0; count < DRAWS; ++count)
        {
            sampler_.sample(control_.get());
            ompl::RNG twin = SamplerAccess::rng(sampler_);
            const unsigned steps = sampler_.sampleStepCount(least, most);
            limits.onDurations |=
                static_cast<int>(steps) != twin.uniformInt(static_cast<int>(least), static_cast<int>(most));
            limits.allowsOneStep |= steps == 1;
            limits.durations = mix(limits.durations, steps);
        }
        return limits.onDurations ? limits : ControlLimits();
    }

    const oc::SpaceInformation &si_;
    oc::ControlSampler &sampler_;
    StateLayout states_;
    ControlLayout controls_;
    OwnedState state_;
    OwnedControl previous_, control_;
};
}  // namespace

oc::ControlSamplerPtr originalControlSampler(const oc::ControlSpace &space)
{
    return withoutStandIns(space.allocControlSampler());
}

oc::ControlSamplerPtr ownControlSampler(const oc::ControlSpace &space)
{
    const oc::ControlSamplerPtr sampler = originalControlSampler(space);
    return isUniform(*sampler) ? nullptr : sampler;
}

void seedControlSampler(oc::ControlSampler &sampler, std::uint64_t seed)
{
    SamplerAccess::rng(sampler).setLocalSeed(static_cast<std::uint32_t>(seed));
    if (auto *compound = dynamic_cast<oc::CompoundControlSampler *>(&sampler))
        for (const auto &part : SamplerAccess::parts(*compound))
            seedControlSampler(*part, seed = mix(seed, 1));
}

ControlLimits findControlLimits(const oc::SpaceInformation &si)
{
    const oc::ControlSamplerPtr sampler = ownControlSampler(*si.getControlSpace());
    return sampler ? SamplerProber(si, *sampler).find() : ControlLimits();
}
}  // namespace kite
