#pragma once

#include <kite/team/Robot.h>

#include <chrono>

namespace kite
{
/// A system whose propagator and checker throw TimeIsUp after a deadline. That ends any work on it, also the probing
/// that asks no stop condition. It shares its spaces with the given system, which must outlive it.
class TimeLimited final : public oc::SpaceInformation
{
public:
    using Clock = std::chrono::steady_clock;
    struct TimeIsUp : std::exception
    {
    };

    TimeLimited(const oc::SpaceInformation &si, Clock::time_point deadline)
      : SpaceInformation(si.getStateSpace(), si.getControlSpace())
    {
        const auto checkTime = [deadline]
        {
            if (Clock::now() > deadline)
                throw TimeIsUp();
        };
        setStatePropagator(
            [&si, checkTime](const ob::State *from, const oc::Control *control, double duration, ob::State *to)
            {
                checkTime();
                si.getStatePropagator()->propagate(from, control, duration, to);
            });
        // One that tests steps must stay what it is.
        if (dynamic_cast<const StepValidityChecker *>(si.getStateValidityChecker().get()))
            setStateValidityChecker(si.getStateValidityChecker());
        else
            setStateValidityChecker(
                [&si, checkTime](const ob::State *state)
                {
                    checkTime();
                    return si.isValid(state);
                });
        setPropagationStepSize(si.getPropagationStepSize());
        setMinMaxControlDuration(si.getMinControlDuration(), si.getMaxControlDuration());
        setup_ = true;
    }
};
}  // namespace kite
