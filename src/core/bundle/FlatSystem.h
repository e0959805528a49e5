#pragma once

#include "bundle/OwnSampler.h"

#include <kite/support/Angle.h>
#include <kite/support/Random.h>

#include <optional>

namespace kite
{
/// A state drawn evenly from the middle `share` of each coordinate's range. An unbounded one is drawn around zero.
void drawState(const std::vector<Coordinate> &coordinates, Random &random, double *values, double share = 1);

/// a - b, the short way round for an angle.
inline double difference(const Coordinate &coordinate, double a, double b)
{
    return coordinate.kind == Coordinate::Kind::Angle ? wrapAngle(a - b) : a - b;
}

/// A system's propagator and random controls, on flat arrays. It holds scratch, so each thread needs its own.
class FlatSystem
{
public:
    /// Throws Error if the system has no propagator or step size yet.
    explicit FlatSystem(const oc::SpaceInformation &si);

    const oc::SpaceInformation &si() const { return si_; }
    const StateLayout &states() const { return states_; }
    const ControlLayout &controls() const { return controls_; }

    /// `to` may be `from`. Throws Error if the propagator gives no finite number many times running.
    /// Returns whether the result is finite.
    bool step(const double *from, const double *control, double *to, double fraction = 1);

    /// The values as an OMPL state, good until the next call of any method.
    const ob::State *asState(const double *values);

    /// Whether the user's own sampler makes the random controls. It may allow only some, so none may be altered.
    bool hasOwnSampler() const { return sampler_ != nullptr; }
    /// What else that sampler limits, probed at the first call.
    const ControlLimits &limits()
    {
        return limits_ ? *limits_ : limits_.emplace(sampler_ ? findControlLimits(si_) : ControlLimits());
    }
    /// `previous` is the control that led to the state, if that is known.
    void drawControl(Random &random, const double *state, double *control, const double *previous = nullptr);
    /// A duration for the control that was drawn last.
    unsigned drawSteps(Random &random);
    /// Whether the user's sampler is seen to change `previous` by as much as `control` does. If not, `control` becomes
    /// the nearest of its draws.
    bool limitChange(const double *state, const double *previous, double *control);
    /// Makes the user's sampler repeat itself, as far as it draws from its own ompl::RNG.
    void seedSampler(std::uint64_t seed);
    /// The class of the user's sampler; empty if there is none.
    std::string samplerName() const;

private:
    const oc::SpaceInformation &si_;
    StateLayout states_;
    ControlLayout controls_;
    OwnedState from_, to_;
    OwnedControl control_, previous_;
    oc::ControlSamplerPtr sampler_;
    std::optional<ControlLimits> limits_;
    std::vector<double> drawn_, nearest_, greatestChange_;
    unsigned failures_ = 0;
};
}  // namespace kite
