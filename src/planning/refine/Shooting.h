#pragma once

#include "refine/Schedule.h"

namespace kite
{
/// Where a schedule takes a robot, and how that changes with it, by finite differences through the propagator.
///
/// Each motion has a variable for each of its controls, in half its range, and then one for its duration, in steps.
/// It holds scratch, so each thread needs its own.
class Shooting
{
public:
    explicit Shooting(const Member &robot);

    /// The schedule must stay as it is until the next call. Returns false if a state is not finite.
    bool simulate(const double *start, const Schedule &schedule);
    /// Finds the derivatives of the last simulation, those by the durations too if asked.
    void linearize(bool byDurations);

    /// The states are numbered from the start, and each motion has one after each of its steps and its last fraction.
    const double *state(std::size_t index) const { return &states_[index * size_]; }
    std::size_t firstState(std::size_t motion) const { return firsts_[motion]; }
    const double *startOf(std::size_t motion) const { return state(firsts_[motion]); }
    /// The state a share of the way through a motion, between the two that are known around it.
    void interpolate(std::size_t motion, double share, double *values) const;

    /// A row for each variable and a column for each coordinate. The motion after the last starts at the end.
    const Eigen::MatrixXd &derivativeOfStart(std::size_t motion) const { return derivatives_[motion]; }
    /// Good until the next call.
    const Eigen::MatrixXd &derivativeWithin(std::size_t motion, double share);

    Eigen::Index variablesPerMotion() const { return controlSize_ + (byDurations_ ? 1 : 0); }
    /// The steps that it has propagated: a measure of its cost.
    std::size_t work() const { return work_; }

private:
    template <class Visit>
    void propagate(const double *from, const double *control, double steps, const Visit &afterStep);
    void differentiate(std::size_t motion, double share, Eigen::MatrixXd &result);

    const Member &robot_;
    const unsigned size_, controlSize_;
    const Schedule *schedule_ = nullptr;
    bool byDurations_ = false;
    /// Coordinates of the position that the motion has been seen not to depend on.
    std::vector<char> isShift_;
    std::size_t work_ = 0;

    std::vector<double> states_;
    std::vector<std::size_t> firsts_;
    std::vector<Eigen::MatrixXd> derivatives_;
    Eigen::MatrixXd within_;
    OwnedState at_, next_;
    OwnedControl control_;
    std::vector<double> from_, applied_, end_, moved_;
};
}  // namespace kite
