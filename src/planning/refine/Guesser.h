#pragma once

#include "refine/Schedule.h"

#include <kite/support/FunctionRef.h>
#include <kite/support/Random.h>

namespace kite
{
/// A random control with each coordinate at one of its bounds, or zero.
void drawBangBang(const Member &robot, Random &random, double *control);

/// Makes first guesses for a TrajectoryOptimizer, through the propagator. It holds scratch, so each thread needs its
/// own.
class Guesser
{
public:
    using State = std::vector<double>;

    /// Braking that takes more than `mostBrakingSteps` is taken never to end.
    Guesser(const Member &robot, unsigned mostBrakingSteps);

    void advance(State &state, const double *control, unsigned steps);
    /// Brings a state to rest, and appends the controls for that to the schedule if there is one.
    void brake(State &state, Schedule *schedule = nullptr);
    /// Covers the distance to a position: it holds the one control that makes most progress towards it, coasts once
    /// that would break a limit, and brakes in time. Gives nothing if no control gets there.
    std::optional<Schedule> straight(const State &start, const Point &target);
    /// Whether such a drive sets out straight for the target, and no other would be faster.
    bool headsFor(const State &start, const Point &target);
    /// Of a few random manoeuvres, whose motions take up to `longest` steps, the one that comes to rest with the least
    /// miss.
    Schedule manoeuvre(const State &start, double longest, FunctionRef<double(const State &)> miss, Random &random);

    /// The steps that it has propagated: a measure of its cost.
    std::size_t work() const { return work_; }

private:
    std::vector<double> coasting() const;
    std::vector<std::pair<std::vector<double>, Point>> boundsFrom(const State &start);

    const Member &robot_;
    const unsigned mostBrakingSteps_;
    /// `at_` is where the last motion ended.
    OwnedState at_, next_;
    OwnedControl control_;
    std::vector<double> applied_;
    std::size_t work_ = 0;
};
}  // namespace kite
