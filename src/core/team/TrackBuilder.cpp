#include "team/TrackBuilder.h"

#include "team/Rest.h"

namespace kite
{
TrackBuilder::TrackBuilder(MemberPtr robot, std::vector<double> start)
  : robot_(std::move(robot)), states_(std::move(start)), at_(newState(*robot_->si)), next_(newState(*robot_->si)),
    control_(newControl(*robot_->si))
{
}

bool TrackBuilder::advance(const double *control, unsigned steps, bool checks)
{
    const Member &robot = *robot_;
    const oc::StatePropagator &propagator = *robot.si->getStatePropagator();
    // A propagator need not write the coordinates that it leaves unchanged.
    robot.states->write(last(), at_.get());
    robot.states->write(last(), next_.get());
    robot.controls->write(control, control_.get());
    const std::size_t size = robot.states->size(), width = robot.controls->size(), end = this->steps() + steps;
    const auto resize = [&](std::size_t count)
    {
        states_.resize((count + 1) * size);
        controls_.resize(count * width);
    };
    resize(end);
    for (std::size_t step = end - steps; step < end; ++step, at_.swap(next_))
    {
        propagator.propagate(at_.get(), control_.get(), robot.si->getPropagationStepSize(), next_.get());
        if (checks && !robot.isStepValid(at_.get(), control_.get(), next_.get()))
            return resize(step), false;
        robot.states->read(next_.get(), &states_[(step + 1) * size]);
        robot.controls->read(control_.get(), &controls_[step * width]);
    }
    // In equal pieces, so that none is shorter than need be.
    const unsigned pieces = (steps + robot.si->getMaxControlDuration() - 1) / robot.si->getMaxControlDuration();
    for (unsigned piece = pieces; piece-- > 0 && robot.keepsDurations();)
        ends_.push_back(this->steps() - piece * steps / pieces);
    return true;
}

bool TrackBuilder::brake()
{
    // Braking that takes longer is taken never to end.
    constexpr unsigned MOST_STEPS = 20000;
    Braking braking(*robot_);
    std::vector<double> control(robot_->controls->size());
    robot_->states->write(last(), at_.get());
    bool isValid = true;
    for (unsigned step = 0; !braking.holds(at_.get()); ++step)
    {
        if (step == MOST_STEPS)
            return false;
        isValid = isValid && robot_->isStepValid(at_.get(), braking.control(), braking.end());
        robot_->controls->read(braking.control(), control.data());
        append(control.data(), robot_->states->values(braking.end()).data());
        robot_->si->copyState(at_.get(), braking.end());
    }
    return isValid;
}

void TrackBuilder::append(const double *control, const double *state)
{
    states_.insert(states_.end(), state, state + robot_->states->size());
    controls_.insert(controls_.end(), control, control + robot_->controls->size());
}

void TrackBuilder::append(const Track &track, unsigned first, unsigned last)
{
    if (robot_->keepsDurations())
        for (unsigned end = 0; end < last;)
            if ((end += track.stepsHeld(end)) > first && end <= last)
                ends_.push_back(steps() + end - first);
    states_.insert(states_.end(), track.state(first + 1), track.state(last + 1));
    controls_.insert(controls_.end(), track.control(first), track.control(last));
}

TrackPtr TrackBuilder::track(unsigned steps) const
{
    const double *states = states_.data(), *controls = controls_.data();
    return std::make_shared<Track>(robot_,
                                   std::vector(states, states + std::size_t{steps + 1} * robot_->states->size()),
                                   std::vector(controls, controls + std::size_t{steps} * robot_->controls->size()),
                                   std::vector(ends_.begin(), std::upper_bound(ends_.begin(), ends_.end(), steps)));
}
}  // namespace kite
