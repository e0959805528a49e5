#pragma once

#include <kite/bundle/Layout.h>

namespace kite
{
/// A control sampler that stands in for the user's, to which it leaves the random controls.
class SamplerStandIn
{
public:
    virtual ~SamplerStandIn() = default;
    virtual oc::ControlSamplerPtr original() const = 0;
};

/// The sampler that the space would give without KiTE.
oc::ControlSamplerPtr originalControlSampler(const oc::ControlSpace &space);
/// The user's control sampler, or null if the control space has OMPL's uniform one.
oc::ControlSamplerPtr ownControlSampler(const oc::ControlSpace &space);
void seedControlSampler(oc::ControlSampler &sampler, std::uint64_t seed);

/// What the user's control sampler limits, besides the set of controls.
struct ControlLimits
{
    /// Whether its controls depend on the last one or on the state. No stored edge can keep such a limit.
    bool onChange = false;
    /// Whether the limit is not in the sampleNext that takes both, but in the method that takes just one of them.
    bool omitsState = false, omitsPrevious = false;
    /// Whether it chooses the durations its own way.
    bool onDurations = false;
    /// Whether one step is among those durations.
    bool allowsOneStep = true;
    /// A hash of them; 0 if it leaves them to OMPL, or does not repeat itself.
    std::uint64_t durations = 0;
};

/// Asks a sampler for the same random draws by each of its methods, and sees whether they differ. One that cannot be
/// made to repeat itself shows nothing, and is taken to limit the change of control.
ControlLimits findControlLimits(const oc::SpaceInformation &si);
}  // namespace kite
