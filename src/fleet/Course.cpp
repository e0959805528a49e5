#include "fleet/Course.h"

#include "team/Rest.h"

namespace kite
{
namespace
{
/// Braking that takes longer is taken never to end.
constexpr unsigned MOST_BRAKING_STEPS = 20000;

OwnedState stateOf(const Member &robot, const double *values)
{
    OwnedState state = newState(*robot.si);
    robot.states->write(values, state.get());
    return state;
}
}  // namespace

std::vector<double> Course::control(Time time) const
{
    if (time < end())
        return {track->control(stepAt(time)), track->control(stepAt(time) + 1)};
    const Member &robot = *track->robot();
    const OwnedControl control = newControl(*robot.si);
    robot.si->nullControl(control.get());
    if (robot.brake)
        robot.brake(stateOf(robot, track->state(track->steps())).get(), control.get());
    std::vector<double> values(robot.controls->size());
    robot.controls->read(control.get(), values.data());
    return values;
}

void TrackBuilder::follow(const Course &course, Time from, Time to)
{
    const Track &track = *course.track;
    const unsigned first = course.stepAt(from), last = course.stepAt(to);
    states_.insert(states_.end(), track.state(first + 1), track.state(last + 1));
    controls_.insert(controls_.end(), track.control(first), track.control(last));
    if (to <= course.end())
        return;
    const std::vector<double> holding = course.control(to);
    for (Time time = std::max(from, course.end()); time < to; ++time)
    {
        states_.insert(states_.end(), track.state(last), track.state(last + 1));
        controls_.insert(controls_.end(), holding.begin(), holding.end());
    }
}

OwnedState TrackBuilder::last() const
{
    return stateOf(*robot_, &states_[states_.size() - robot_->states->size()]);
}

void TrackBuilder::add(const oc::Control *control, const ob::State *state)
{
    states_.resize(states_.size() + robot_->states->size());
    robot_->states->read(state, &states_[states_.size() - robot_->states->size()]);
    controls_.resize(controls_.size() + robot_->controls->size());
    robot_->controls->read(control, &controls_[controls_.size() - robot_->controls->size()]);
}

bool TrackBuilder::apply(const std::vector<double> &control)
{
    const OwnedState from = last(), to = last();
    const OwnedControl applied = newControl(*robot_->si);
    robot_->controls->write(control.data(), applied.get());
    robot_->si->propagate(from.get(), applied.get(), 1, to.get());
    const bool isValid = robot_->isStepValid(from.get(), applied.get(), to.get());
    if (isValid)
        add(applied.get(), to.get());
    return isValid;
}

bool TrackBuilder::brake()
{
    const OwnedState at = last();
    Braking braking(*robot_);
    bool isValid = true;
    for (unsigned step = 0; !braking.holds(at.get()); ++step)
    {
        if (step == MOST_BRAKING_STEPS)
            return false;
        isValid = isValid && robot_->isStepValid(at.get(), braking.control(), braking.end());
        add(braking.control(), braking.end());
        robot_->si->copyState(at.get(), braking.end());
    }
    return isValid;
}

TrackPtr TrackBuilder::track(unsigned steps) const
{
    const double *states = states_.data(), *controls = controls_.data();
    return std::make_shared<Track>(robot_,
                                   std::vector(states, states + std::size_t{steps + 1} * robot_->states->size()),
                                   std::vector(controls, controls + std::size_t{steps} * robot_->controls->size()));
}

Robot restingExactly(Robot robot)
{
    robot.atRest = [own = robot.atRest, braking = std::make_shared<Braking>(robot)](const ob::State *state)
    { return (!own || own(state)) && braking->holds(state); };
    if (!robot.stops.empty())
        robot.goal = robot.stops.front().goal;
    robot.stops.clear();
    return robot;
}

bool isAtRest(const Member &robot, const std::vector<double> &state)
{
    return robot.atRest(stateOf(robot, state.data()).get());
}

bool isValidState(const Member &robot, const std::vector<double> &state)
{
    const OwnedState at = stateOf(robot, state.data());
    return robot.si->satisfiesBounds(at.get()) && robot.si->isValid(at.get());
}
}  // namespace kite
