#pragma once

/// @file
/// One robot of a team.

#include <kite/bundle/BundleOptions.h>
#include <kite/bundle/Layout.h>
#include <kite/team/Body.h>
#include <ompl/base/Goal.h>
#include <ompl/base/ScopedState.h>

namespace kite
{
/// A validity checker that can also test the motion between two steps. Team planners ask it in place of isValid.
class KITE_EXPORT StepValidityChecker : public ob::StateValidityChecker
{
public:
    using StateValidityChecker::StateValidityChecker;

    /// Whether `to` is valid, and so is the step that `control` makes to it from the valid state `from`.
    virtual bool isStepValid(const ob::State *from, const oc::Control *control, const ob::State *to) const = 0;
    /// What is wrong with a step that is not valid, to follow a robot's name: "hits obstacle 3".
    virtual std::string describeFault(const ob::State *from, const oc::Control *control, const ob::State *to) const = 0;
    /// Whether no valid motion takes the robot's position within `radius` of this one. It may say no when in doubt.
    /// Planners use it only to prove that a goal is walled off.
    virtual bool isBlocked(const Point & /*position*/, double /*radius*/) const { return false; }
};

/// A place that a robot visits on its way. It makes the stop by staying at rest in `goal` for `wait` seconds.
struct Stop
{
    ob::GoalPtr goal;  ///< Where to stop.
    double wait = 0;   ///< In seconds.
};

/// One of a team: an ordinary OMPL system, a start, a goal and a body. Robots that are alike should share one space
/// information, and then share a bundle and a map of free space too.
struct KITE_EXPORT Robot
{
    /// Takes the four parts that every robot needs. The other fields are optional.
    Robot(oc::SpaceInformationPtr si, const ob::ScopedState<> &start, ob::GoalPtr goal, Body body);
    /// The same, with the start's coordinates in the order of StateLayout.
    Robot(oc::SpaceInformationPtr si, std::vector<double> start, ob::GoalPtr goal, Body body);

    /// Its spaces, propagator, step size and validity checker.
    oc::SpaceInformationPtr si;
    /// The start's coordinates, in the order of StateLayout.
    std::vector<double> start;
    /// Where it must end.
    ob::GoalPtr goal;
    /// What other robots must keep clear of.
    Body body;

    /// Which coordinates place the body. If not given, they are found from the state space or by probing.
    std::optional<Pose> pose;
    /// Whether the robot may finish in this state. If not given, it may finish in any state of its goal.
    std::function<bool(const ob::State *)> atRest;
    /// Sets the control for one step that slows the robot down most and, once it is at rest, keeps it there.
    /// The control is then clamped to its bounds. If not given, the null control serves for waiting.
    std::function<void(const ob::State *, oc::Control *)> brake;
    /// A bound on the acceleration of any point of the body, which the swept test relies on. If not given, it is
    /// twice the most that probing the propagator finds.
    std::optional<double> acceleration;
    /// The cost of a second, which must not be negative. If not given it is 1, and a path's cost is its duration.
    std::function<double(const ob::State *, const oc::Control *)> runningCost;
    /// How its bundle is made. A planner's own numeric and boolean options override these where they are set.
    BundleOptions bundle;
    /// Stands for the robot in messages, pages and plan files, in place of its number.
    std::string name;
    /// Visited in order, before the goal. Robots may share them. Of the planners, only LNS serves them.
    std::vector<Stop> stops;
};

/// @cond
/// A robot as its team holds it: checked, and with nothing left to find out. Immutable.
struct KITE_EXPORT Member : Robot
{
    /// `alike` is an earlier member with the same space information, if there is one.
    Member(Robot robot, const Member *alike);

    std::shared_ptr<const StateLayout> states;
    std::shared_ptr<const ControlLayout> controls;
    /// The robot's validity checker, if it tests steps.
    const StepValidityChecker *stepChecker = nullptr;
    /// How far a point of the body may stray from its chord in one step: see Sweep::sag.
    double sag = 0;
    /// The farthest that probing saw it move in one step, in all and along each axis: scales, not bounds.
    double stride = 0;
    Point strides = Point::Zero();
    /// Whether its own ControlSampler ties each control to the last one or to the state, and whether that chooses the
    /// durations. Planners then take controls from it alone, and cut no motion short.
    bool limitsChange = false, limitsDurations = false;
    /// Whether the pose comes from the user, for this robot or for one like it.
    bool isPoseStated = false;
    /// A hash of its system when all this was probed, by which Team::refreshed sees a change.
    std::uint64_t fingerprint = 0;
    /// Whether its control space has a sampler of the user's, which may allow only some controls.
    bool hasOwnSampler = false;

    /// Whether some numbers of steps, up to the greatest control duration, are too few for a motion.
    bool keepsDurations() const { return limitsDurations || si->getMinControlDuration() > 1; }

    Point position(const double *state) const
    {
        const auto &axes = pose->position;
        if (axes.empty())
            return Point::Zero();
        return {state[axes[0]], axes.size() > 1 ? state[axes[1]] : 0, axes.size() > 2 ? state[axes[2]] : 0};
    }
    /// Writes the body's shapes. `values` holds the coordinates of `state`.
    void place(const ob::State *state, const double *values, Shape *shapes) const;
    /// One part of the body, a fraction of a step after `state` under `control`.
    Shape partAfter(const double *state, const double *control, double fraction, unsigned part) const;

    /// The running cost of some steps of one control. `rows` holds the state before each.
    double costOf(const double *rows, const double *control, unsigned steps) const;

    bool isStepValid(const ob::State *from, const oc::Control *control, const ob::State *to) const
    {
        return stepChecker ? stepChecker->isStepValid(from, control, to) : si->isValid(to);
    }
    bool mayFinish(const ob::State *state) const { return goal->isSatisfied(state) && (!atRest || atRest(state)); }
};
/// @endcond
/// A robot as its team holds it. Team::member gives one, and Track takes it.
using MemberPtr = std::shared_ptr<const Member>;
}  // namespace kite
