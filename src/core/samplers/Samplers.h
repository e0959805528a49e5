#pragma once

#include "extend/Extender.h"

#include <kite/extend/Install.h>

#include <atomic>
#include <mutex>
#include <set>

namespace kite
{
/// One call of `install`. The space information owns it, through its allocators, so it holds that weakly.
class Installed : public Installation
{
public:
    Installed(const oc::SpaceInformationPtr &si, InstallOptions options) : si(si), options(std::move(options)) {}

    EdgeBundlePtr bundle() const override;
    Counters counters() const override { return {extensions_, edgesTried_, fallbacks_}; }
    void count(const Counters &before, const Counters &after) const;
    void warnOnce(const std::string &warning) const;

    const std::weak_ptr<const oc::SpaceInformation> si;
    const InstallOptions options;

private:
    mutable std::atomic<std::uint64_t> extensions_{0}, edgesTried_{0}, fallbacks_{0};
    mutable std::mutex mutex_;
    mutable std::set<std::string> warnings_;
};
using InstalledPtr = std::shared_ptr<const Installed>;

class SamplerExtender;

/// KiTE-Extend for the planners that say where they want to go: RRT, EST, PDST and SyclopRRT.
class KiteDirectedSampler : public oc::DirectedControlSampler
{
public:
    KiteDirectedSampler(const oc::SpaceInformation *si, InstalledPtr installed);
    ~KiteDirectedSampler() override;

    unsigned sampleTo(oc::Control *control, const ob::State *source, ob::State *dest) override;
    unsigned sampleTo(oc::Control *control, const oc::Control *previous, const ob::State *source,
                      ob::State *dest) override;

private:
    InstalledPtr installed_;
    std::unique_ptr<SamplerExtender> extender_;
};

/// KiTE-Extend for the planners that give only the node: KPIECE1 and SyclopEST. It picks its own target, and hands
/// the edge's duration back from the next sampleStepCount. Without a node of its own space it leaves the control to the
/// user's sampler.
class KiteControlSampler : public oc::ControlSampler, public SamplerStandIn
{
public:
    KiteControlSampler(const oc::ControlSpace *space, oc::ControlSamplerPtr original, InstalledPtr installed);
    ~KiteControlSampler() override;

    void sample(oc::Control *control) override;
    void sample(oc::Control *control, const ob::State *state) override;
    void sampleNext(oc::Control *control, const oc::Control *previous) override;
    void sampleNext(oc::Control *control, const oc::Control *previous, const ob::State *state) override;
    unsigned sampleStepCount(unsigned minSteps, unsigned maxSteps) override;

    oc::ControlSamplerPtr original() const override { return original_; }

private:
    bool propose(oc::Control *control, const oc::Control *previous, const ob::State *state);
    bool isOwn(const ob::State *state);

    oc::ControlSamplerPtr original_;
    InstalledPtr installed_;
    std::unique_ptr<SamplerExtender> extender_;
    std::optional<unsigned> steps_;  ///< Of the last proposal.
    /// The classes of a state of its own space, of that state's first component, and so on.
    std::vector<const std::type_info *> classes_;
    bool wasAskedForSteps_ = false;
};
}  // namespace kite
