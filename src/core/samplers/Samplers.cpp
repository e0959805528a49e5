#include "samplers/Samplers.h"

#include "samplers/SamplerExtender.h"

#include <ompl/base/spaces/RealVectorStateSpace.h>

namespace kite
{
EdgeBundlePtr Installed::bundle() const
{
    const auto system = si.lock();
    if (!system)
        throw Error("The space information that KiTE was installed on no longer exists");
    return GrowingBundle(*system, options.bundle).complete();
}

void Installed::count(const Counters &before, const Counters &after) const
{
    extensions_.fetch_add(after.extensions - before.extensions, std::memory_order_relaxed);
    edgesTried_.fetch_add(after.edgesTried - before.edgesTried, std::memory_order_relaxed);
    fallbacks_.fetch_add(after.fallbacks - before.fallbacks, std::memory_order_relaxed);
}

void Installed::warnOnce(const std::string &warning) const
{
    const std::lock_guard lock(mutex_);
    if (warnings_.insert(warning).second)
        OMPL_WARN("KiTE: %s", warning.c_str());
}

KiteDirectedSampler::KiteDirectedSampler(const oc::SpaceInformation *si, InstalledPtr installed)
  : DirectedControlSampler(si), installed_(std::move(installed))
{
}

KiteDirectedSampler::~KiteDirectedSampler() = default;

unsigned KiteDirectedSampler::sampleTo(oc::Control *control, const ob::State *source, ob::State *dest)
{
    return sampleTo(control, nullptr, source, dest);
}

unsigned KiteDirectedSampler::sampleTo(oc::Control *control, const oc::Control *previous, const ob::State *source,
                                       ob::State *dest)
{
    return SamplerExtender::current(extender_, *installed_).extend(source, dest, control, dest, previous);
}

KiteControlSampler::KiteControlSampler(const oc::ControlSpace *space, oc::ControlSamplerPtr original,
                                       InstalledPtr installed)
  : ControlSampler(space), original_(std::move(original)), installed_(std::move(installed))
{
}

KiteControlSampler::~KiteControlSampler() = default;

void KiteControlSampler::sample(oc::Control *control)
{
    steps_.reset();
    original_->sample(control);
}

void KiteControlSampler::sampleNext(oc::Control *control, const oc::Control *previous)
{
    steps_.reset();
    original_->sampleNext(control, previous);
}

void KiteControlSampler::sample(oc::Control *control, const ob::State *state)
{
    if (!propose(control, nullptr, state))
        original_->sample(control, state);
}

void KiteControlSampler::sampleNext(oc::Control *control, const oc::Control *previous, const ob::State *state)
{
    if (!propose(control, previous, state))
        original_->sampleNext(control, previous, state);
}

bool KiteControlSampler::propose(oc::Control *control, const oc::Control *previous, const ob::State *state)
{
    steps_.reset();
    // A control space can outlive the space information that KiTE was installed on.
    if (state && !installed_->si.expired() && isOwn(state))
        steps_ = SamplerExtender::current(extender_, *installed_).propose(state, control, previous);
    return steps_.has_value();
}

/// A state does not say what space it is of. LTLPlanner's holds a state of this one as its first component, which their
/// classes show. The sampler of a compound control hands each part the whole state, which may even begin with the same
/// classes; but unlike a planner, it never asks a part for a duration.
bool KiteControlSampler::isOwn(const ob::State *state)
{
    if (classes_.empty())
    {
        const auto si = installed_->si.lock();
        const OwnedState own = newState(*si);
        const ob::State *part = own.get();
        for (const ob::StateSpace *space = si->getStateSpace().get();;)
        {
            classes_.push_back(&typeid(*part));
            const auto *compound = dynamic_cast<const ob::CompoundStateSpace *>(space);
            if (!compound || compound->getSubspaceCount() == 0)
                break;
            space = compound->getSubspace(0).get();
            part = part->as<ob::CompoundState>()->components[0];
        }
    }
    for (const std::type_info *&expected : classes_)
    {
        if (typeid(*state) != *expected)
        {
            installed_->warnOnce(
                "the control sampler is handed states of another space, so it cannot guide that planner");
            return false;
        }
        if (&expected != &classes_.back())
            state = state->as<ob::CompoundState>()->components[0];
    }
    return wasAskedForSteps_ ||
           (*classes_[0] != typeid(ob::CompoundState) && *classes_[0] != typeid(ob::RealVectorStateSpace::StateType));
}

unsigned KiteControlSampler::sampleStepCount(unsigned minSteps, unsigned maxSteps)
{
    wasAskedForSteps_ = true;
    const std::optional<unsigned> steps = std::exchange(steps_, std::nullopt);
    if (!steps)
        return original_->sampleStepCount(minSteps, maxSteps);
    return *steps == 0 ? 0 : std::max(minSteps, std::min(*steps, maxSteps));
}
}  // namespace kite
