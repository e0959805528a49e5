#pragma once

#include <kite/team/Robot.h>

#include <algorithm>

namespace kite
{
/// The fewest whole steps that last this long.
inline std::int64_t stepsIn(double seconds, double stepSize)
{
    return static_cast<std::int64_t>(std::clamp(std::ceil(seconds / stepSize - 1e-6), 0.0, 1e15));
}

/// Throws Error if it lacks a goal, or its wait is no time.
void checkStop(const Stop &stop);

/// Applies a robot's brake, or the null control if it has none. It holds scratch, so each thread needs its own.
class Braking
{
public:
    explicit Braking(const Robot &robot);

    /// Takes one step, and gives the greatest change of any coordinate.
    double step(const ob::State *from);
    /// Whether the robot can stay in this very state, so nearly that a plan may repeat it.
    bool holds(const ob::State *state) { return step(state) <= 2e-7; }

    /// Of the last step.
    const ob::State *end() const { return end_.get(); }
    const oc::Control *control() const { return control_.get(); }

private:
    oc::SpaceInformationPtr si_;
    std::function<void(const ob::State *, oc::Control *)> brake_;
    StateLayout layout_;
    OwnedState end_;
    OwnedControl control_;
    std::vector<double> before_, after_;
};
}  // namespace kite
