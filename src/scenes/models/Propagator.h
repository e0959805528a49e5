#pragma once

#include "models/Dynamics.h"

namespace kite
{
/// OMPL's propagator for a step function, which it inlines.
template <Advance advance>
class Propagator final : public oc::StatePropagator
{
public:
    Propagator(oc::SpaceInformation *si, const RobotModel &model)
      : StatePropagator(si), lengths_(model), step_(model.step), longest_(step_ + 1e-9)
    {
    }

    void propagate(const ob::State *state, const oc::Control *control, double duration,
                   ob::State *result) const override
    {
        if (std::abs(duration) > longest_)
            propagateSteps(state, control, duration, result);
        else
            advance(valuesOf(state), valuesOf(control), duration, lengths_, valuesOf(result));
    }

    /// A step backwards does not undo a step forwards exactly.
    bool canPropagateBackward() const override { return false; }

private:
    [[gnu::noinline]] void propagateSteps(const ob::State *state, const oc::Control *control, double duration,
                                          ob::State *result) const
    {
        const double step = std::copysign(step_, duration);
        for (; std::abs(duration) > longest_; duration -= step, state = result)
            propagate(state, control, step, result);
        propagate(state, control, duration, result);
    }

    Lengths lengths_;
    double step_;
    double longest_;  ///< The longest duration that is one step.
};

template <Advance advance>
constexpr Stepper STEPPER = {
    advance, [](oc::SpaceInformation *si, const RobotModel &model) -> std::shared_ptr<oc::StatePropagator> {
        return std::make_shared<Propagator<advance>>(si, model);
    }};
}  // namespace kite
