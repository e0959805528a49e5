#include "samplers/Samplers.h"

#include "samplers/SamplerExtender.h"

namespace kite
{
EdgeBundlePtr Installed::bundle() const
{
    const auto system = si.lock();
    if (!system)
        throw Error("The space information that KiTE was installed on no longer exists");
    return obtainBundle(*system, options.bundle);
}

void Installed::count(const Counters &before, const Counters &after) const
{
    extensions_.fetch_add(after.extensions - before.extensions, std::memory_order_relaxed);
    edgesTried_.fetch_add(after.edgesTried - before.edgesTried, std::memory_order_relaxed);
    fallbacks_.fetch_add(after.fallbacks - before.fallbacks, std::memory_order_relaxed);
}

KiteDirectedSampler::KiteDirectedSampler(const oc::SpaceInformation *si, InstalledPtr installed)
  : DirectedControlSampler(si), installed_(std::move(installed))
{
}

KiteDirectedSampler::~KiteDirectedSampler() = default;

unsigned KiteDirectedSampler::sampleTo(oc::Control *control, const ob::State *source, ob::State *dest)
{
    return SamplerExtender::current(extension_, *installed_).extend(source, dest, control, dest);
}

unsigned KiteDirectedSampler::sampleTo(oc::Control *control, const oc::Control *, const ob::State *source,
                                       ob::State *dest)
{
    return sampleTo(control, source, dest);
}

KiteControlSampler::KiteControlSampler(const oc::ControlSpace *space, oc::ControlSamplerPtr original,
                                       InstalledPtr installed)
  : ControlSampler(space), original_(std::move(original)), installed_(std::move(installed))
{
}

KiteControlSampler::~KiteControlSampler() = default;

void KiteControlSampler::sample(oc::Control *control)
{
    steps_ = 0;
    original_->sample(control);
}

void KiteControlSampler::sampleNext(oc::Control *control, const oc::Control *previous)
{
    steps_ = 0;
    original_->sampleNext(control, previous);
}

void KiteControlSampler::sample(oc::Control *control, const ob::State *state)
{
    // A control space can outlive the space information that KiTE was installed on.
    steps_ = installed_->si.expired() ? 0 : SamplerExtender::current(extension_, *installed_).propose(state, control);
    if (steps_ == 0)
        original_->sample(control, state);
}

void KiteControlSampler::sampleNext(oc::Control *control, const oc::Control *previous, const ob::State *state)
{
    steps_ = installed_->si.expired() ? 0 : SamplerExtender::current(extension_, *installed_).propose(state, control);
    if (steps_ == 0)
        original_->sampleNext(control, previous, state);
}

unsigned KiteControlSampler::sampleStepCount(unsigned minSteps, unsigned maxSteps)
{
    const unsigned steps = std::exchange(steps_, 0);
    return steps > 0 ? std::max(minSteps, std::min(steps, maxSteps)) : original_->sampleStepCount(minSteps, maxSteps);
}
}  // namespace kite
