#pragma once

#include "models/Dynamics.h"

namespace kite
{
/// OMPL's propagator for a step function, which it inlines.
template <Advance advance>
class Propagator final : public oc::StatePropagator
{
public:
    Propagator(oc::SpaceInformation *si, double wheelbase) : StatePropagator(si), wheelbase_(wheelbase) {}

    void propagate(const ob::State *state, const oc::Control *control, double duration,
                   ob::State *result) const override
    {
        if (std::abs(duration) > STEP + 1e-9)
            propagateSteps(state, control, duration, result);
        else
            advance(valuesOf(state), valuesOf(control), duration, wheelbase_, valuesOf(result));
    }

    /// A step backwards does not undo a step forwards exactly.
    bool canPropagateBackward() const override { return false; }

private:
    [[gnu::noinline]] void propagateSteps(const ob::State *state, const oc::Control *control, double duration,
                                          ob::State *result) const
    {
        const double step = std::copysign(STEP, duration);
        for (; std::abs(duration) > STEP + 1e-9; duration -= step, state = result)
            propagate(state, control, step, result);
        propagate(state, control, duration, result);
    }

    double wheelbase_;
};

template <Advance advance>
constexpr Stepper STEPPER = {advance,
                             [](oc::SpaceInformation *si, double wheelbase) -> std::shared_ptr<oc::StatePropagator>
                             { return std::make_shared<Propagator<advance>>(si, wheelbase); }};
}  // namespace kite
