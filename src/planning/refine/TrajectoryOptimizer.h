#pragma once

#include "refine/ContactProbe.h"
#include "refine/QuadraticProgram.h"
#include "refine/Shooting.h"

namespace kite
{
/// Whether a robot's controls may be changed by any small amount: they are real, and come from no sampler of its own.
bool canOptimize(const Member &robot);

/// Bends a schedule until it joins two states quickly and smoothly, by sequential quadratic programming. The motions'
/// durations are variables at first, and are then rounded to whole steps. It keeps to the bounds of the controls and
/// the states, and steers round what the checker and the timeline refuse, but its result is only a proposal: the
/// caller must test it step by step. It holds scratch, and the timeline must not change while it lives.
class TrajectoryOptimizer
{
public:
    struct Problem
    {
        const double *start;
        unsigned time;  ///< Of the start.
        const double *target;
        /// Which coordinates must end on the target's.
        const std::vector<char> &isFixed;
        /// The range of the total duration.
        unsigned leastSteps, mostSteps;
        /// The iterations in which the durations may change.
        unsigned iterations;
        /// How much gentle turns and controls count against time: 0 for not at all, and 1 for the usual.
        double smoothing = 1;
    };

    TrajectoryOptimizer(const Member &robot, const Timeline &timeline);

    /// Returns whether the schedule now ends on the target. Some of its motions may have no steps.
    bool solve(const Problem &problem, Schedule &schedule);
    /// The steps that it has propagated and the states that it has tested.
    std::size_t work() const { return shooting_.work() + probe_.work() + work_; }

private:
    /// A plane that the state at a share of a motion must stay on the free side of.
    struct Contact
    {
        std::size_t motion;
        double share;
        ContactProbe::Plane plane;
    };
    enum class Phase
    {
        Shorten,  ///< Durations change too.
        Settle    ///< The least change that meets the constraints.
    };

    bool shorten(Schedule &schedule);
    bool settle(Schedule &schedule);
    bool step(Schedule &schedule, Phase phase, double trust);
    void addEffort(const Schedule &schedule, Phase phase, double trust);
    void addSmoothness(const Schedule &schedule);
    void addConstraints(const Schedule &schedule, Phase phase);
    double error(const Schedule &schedule) const;
    bool exceedsBounds(const Schedule &schedule) const;
    std::optional<std::size_t> findContacts(const Schedule &schedule, bool betweenSteps);
    double clearance(const Contact &contact);

    const Member &robot_;
    const std::vector<double> scales_;
    std::vector<unsigned> limited_;  ///< The coordinates other than the position that have bounds.
    const Problem *problem_ = nullptr;
    Shooting shooting_;
    ContactProbe probe_;
    QuadraticProgram program_;
    std::vector<Contact> contacts_;
    Eigen::VectorXd row_;
    std::vector<double> values_;
    std::size_t work_ = 0;
};
}  // namespace kite
