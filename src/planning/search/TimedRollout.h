#pragma once

#include "search/Tree.h"
#include "search/WorkerPool.h"
#include "team/Timeline.h"

namespace kite
{
/// Propagates one robot under a timeline: through its own propagator and checker, clear of every track, and no further
/// than the first step at which it can finish for good. It keeps the limits of the robot's control sampler: a motion
/// that may not be cut short fails or goes on instead. The timeline must not change while it lives.
class TimedRollout final : public Rollout
{
public:
    struct Motion
    {
        std::vector<double> control;
        std::vector<double> states;  ///< After each step, with the start first.
        unsigned steps = 0;
        /// Whether the robot can stay at the end for ever, or brake from there to a place where it can.
        bool arrives = false;
        /// Whether, to arrive, it has yet to brake.
        bool brakes = false;
    };

    TimedRollout(Worker &worker, unsigned robot, const Timeline &timeline);

    /// Where and when the next motions start. None takes more than `mostSteps`, and none arrives unless it `mayArrive`.
    void startAt(const double *state, unsigned time, unsigned mostSteps = FOREVER, bool mayArrive = true);
    /// The same at a node. Only then is the last control known, without which a robot that limitsChange cannot halt.
    void startAt(const Tree &tree, unsigned node, unsigned mostSteps = FOREVER, bool mayArrive = true);
    const double *run(const double *control, unsigned steps) override;
    void keep() override { std::swap(trial_, kept_); }
    /// Brakes or waits for as many of `steps` as one control serves, and keeps the result if it is valid. Where the
    /// robot's sampler allows no such motion, it takes the nearest that it does.
    bool halt(unsigned steps);

    /// Whether the robot starts in its goal and can simply stay. A goal may be too tight for any other motion to hit.
    bool stay();

    const Member &robot() const { return robot_; }
    const Timeline &timeline() const { return timeline_; }
    const Motion &motion() const { return kept_; }
    const double *state(unsigned step) const { return kept_.states.data() + std::size_t{step} * size_; }
    const double *end() const { return state(kept_.steps); }

    /// The farthest that the motion gets from its start.
    double travel() const;
    double cost() const { return robot_.costOf(state(0), kept_.control.data(), kept_.steps); }

    /// The first instant, from `time` on, from which the robot could stand in this state for ever; or FOREVER.
    unsigned freeFrom(const double *state, unsigned time);
    /// Whether the robot's own checker and goal take this state.
    bool isInGoal(const double *state);
    /// A part of the body, a fraction of the way through a step.
    Shape part(const double *from, const double *control, const double *to, double fraction, unsigned part);
    /// Where it last reached its goal too early to stay: the instant from which it could have. Otherwise 0.
    unsigned goalTakenUntil() const { return goalTakenUntil_; }
    /// How often each owner of a track has been in the way.
    const std::map<unsigned, unsigned> &blockers() const { return blockers_; }
    /// Takes up what the rollout of a search's last run had found.
    void setGoalTakenUntil(unsigned time) { goalTakenUntil_ = time; }
    void forgetBlockers() { blockers_.clear(); }

private:
    bool advance(const double *control, double *from, unsigned time);
    bool canFinish(const double *state, unsigned time, bool isLast);
    bool canStay(const double *state, unsigned time);
    bool canBrakeToFinish(const double *state, unsigned time);
    unsigned stepsOfBraking(unsigned most);

    const Member &robot_;
    const GoalProfile &goal_;
    /// The robot's own sampler, if that limits anything.
    FlatSystem *const limiter_;
    const Timeline &timeline_;
    Timeline::Cursor cursor_;
    const oc::StatePropagator &propagator_;
    const double stepSize_;
    const unsigned size_;

    std::vector<double> start_;
    std::vector<double> previous_;  ///< The control that led there; empty unless it is known, and matters.
    unsigned time_ = 0, mostSteps_ = FOREVER;
    bool mayArrive_ = true;
    Motion trial_, kept_;
    /// `at_` is where the motion has got to.
    OwnedState at_, next_, spare_, spareNext_;
    OwnedControl control_, braking_;
    std::vector<double> brakingStates_, brakingControl_, lastBraking_, haltControl_;
    std::vector<Shape> shapes_;
    std::map<unsigned, unsigned> blockers_;
    unsigned goalTakenUntil_ = 0;
};
}  // namespace kite
