#include "run/SingleRobotProblem.h"

#include <ompl/base/goals/GoalSampleableRegion.h>

namespace kite::run
{
namespace
{
/// No robot that can stop at all needs more steps.
constexpr unsigned MAX_BRAKING_STEPS = 1 << 20;
/// Braking must slow the robot within each so many steps. That of a rotor only holds a hover, and never ends a drift.
constexpr unsigned SLOWING_STEPS = 64;

/// The robot's propagator, remembering its last step so that isValid can test all of it.
class StepRecorder : public oc::StatePropagator
{
public:
    StepRecorder(oc::SpaceInformation *si, MemberPtr robot)
      : StatePropagator(si), robot_(std::move(robot)), system_(*robot_->si), from_(newState(system_)),
        to_(newState(system_)), control_(newControl(system_))
    {
    }

    void propagate(const ob::State *state, const oc::Control *control, double duration,
                   ob::State *result) const override
    {
        system_.copyState(from_.get(), state);
        system_.copyControl(control_.get(), control);
        system_.getStatePropagator()->propagate(state, control, duration, result);
        system_.copyState(to_.get(), result);
        recorded_ = true;
    }

    bool canPropagateBackward() const override { return false; }

    bool isValid(const ob::State *state) const
    {
        if (recorded_ && system_.equalStates(state, to_.get()))
            return robot_->isStepValid(from_.get(), control_.get(), state);
        return system_.isValid(state);
    }

private:
    MemberPtr robot_;
    const oc::SpaceInformation &system_;
    OwnedState from_, to_;
    OwnedControl control_;
    mutable bool recorded_ = false;
};

/// One step from `state`, in place. False if it is not valid.
bool advance(const Member &robot, const oc::Control *control, OwnedState &state, OwnedState &scratch)
{
    robot.si->propagate(state.get(), control, 1, scratch.get());
    state.swap(scratch);
    return robot.isStepValid(scratch.get(), control, state.get());
}

void setBraking(const Member &robot, const ob::State *state, oc::Control *control)
{
    if (robot.brake)
        robot.brake(state, control);
    else
        robot.si->nullControl(control);
}

/// The states of the robot's goal in which it may finish, at once or by braking.
class StoppingGoal : public ob::GoalSampleableRegion
{
public:
    StoppingGoal(const ob::SpaceInformationPtr &si, MemberPtr robot, const ob::GoalSampleableRegion &goal)
      : GoalSampleableRegion(si), robot_(std::move(robot)), goal_(goal)
    {
        setThreshold(goal.getThreshold());
    }

    double distanceGoal(const ob::State *state) const override { return goal_.distanceGoal(state); }
    void sampleGoal(ob::State *state) const override { goal_.sampleGoal(state); }
    unsigned maxSampleCount() const override { return goal_.maxSampleCount(); }

    bool isSatisfied(const ob::State *state) const override { return isSatisfied(state, nullptr); }
    bool isSatisfied(const ob::State *state, double *distance) const override
    {
        if (!goal_.isSatisfied(state, distance))
            return false;
        const Member &robot = *robot_;
        OwnedState now = newState(*robot.si), scratch = newState(*robot.si);
        const OwnedControl control = newControl(*robot.si);
        robot.si->copyState(now.get(), state);
        double stride = INFINITY;
        for (unsigned step = 0; step < MAX_BRAKING_STEPS && !robot.atRest(now.get()); ++step)
        {
            setBraking(robot, now.get(), control.get());
            if (!advance(robot, control.get(), now, scratch))
                return false;
            if (step % SLOWING_STEPS == 0)
                if (const double before = std::exchange(stride, robot.si->distance(scratch.get(), now.get()));
                    stride >= before)
                    return false;
        }
        return robot.mayFinish(now.get());
    }

private:
    MemberPtr robot_;
    const ob::GoalSampleableRegion &goal_;
};
}  // namespace

SingleRobotProblem::SingleRobotProblem(MemberPtr robot) : robot_(std::move(robot)), si_(robot_->si)
{
    const oc::SpaceInformation &own = *robot_->si;
    if (robot_->stepChecker)
    {
        si_ = std::make_shared<oc::SpaceInformation>(own.getStateSpace(), own.getControlSpace());
        const auto recorder = std::make_shared<StepRecorder>(si_.get(), robot_);
        si_->setStatePropagator(recorder);
        si_->setStateValidityChecker([recorder](const ob::State *state) { return recorder->isValid(state); });
        si_->setPropagationStepSize(own.getPropagationStepSize());
        si_->setMinMaxControlDuration(own.getMinControlDuration(), own.getMaxControlDuration());
        si_->setup();
    }

    problem_ = std::make_shared<ob::ProblemDefinition>(si_);
    const OwnedState start = newState(own);
    robot_->states->write(robot_->start.data(), start.get());
    problem_->addStartState(start.get());

    const auto *region = dynamic_cast<const ob::GoalSampleableRegion *>(robot_->goal.get());
    problem_->setGoal(robot_->atRest && region ? std::make_shared<StoppingGoal>(si_, robot_, *region) : robot_->goal);
}

Plan SingleRobotProblem::toPlan(const oc::PathControl &path) const
{
    const Member &robot = *robot_;
    const oc::SpaceInformation &system = *robot.si;
    OwnedState now = newState(system), scratch = newState(system);
    robot.states->write(robot.start.data(), now.get());

    std::vector<double> states = robot.start, controls;
    const auto step = [&](const oc::Control *control)
    {
        advance(robot, control, now, scratch);
        controls.resize(controls.size() + robot.controls->size());
        robot.controls->read(control, &controls[controls.size() - robot.controls->size()]);
        states.resize(states.size() + robot.states->size());
        robot.states->read(now.get(), &states[states.size() - robot.states->size()]);
    };

    for (unsigned motion = 0; motion < path.getControlCount(); ++motion)
        for (long left = std::lround(path.getControlDuration(motion) / system.getPropagationStepSize()); left > 0;
             --left)
            step(path.getControl(motion));

    // A plan has at least one step.
    const OwnedControl braking = newControl(system);
    const auto moving = [&] { return robot.atRest && !robot.atRest(now.get()); };
    for (unsigned count = 0; count < MAX_BRAKING_STEPS && (controls.empty() || moving()); ++count)
    {
        setBraking(robot, now.get(), braking.get());
        step(braking.get());
    }
    return {{std::make_shared<Track>(robot_, std::move(states), std::move(controls))}};
}
}  // namespace kite::run
