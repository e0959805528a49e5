#include "search/TimedRollout.h"

#include <algorithm>

namespace kite
{
TimedRollout::TimedRollout(Worker &worker, unsigned robot, const Timeline &timeline)
  : robot_(worker.context.team[robot]), goal_(worker.context.guidance.goal(robot)),
    limiter_(robot_.limitsChange || robot_.limitsDurations ? &worker.extender(robot).dynamics() : nullptr),
    timeline_(timeline), propagator_(*robot_.si->getStatePropagator()), stepSize_(robot_.si->getPropagationStepSize()),
    size_(robot_.states->size()), start_(size_), at_(newState(*robot_.si)), next_(newState(*robot_.si)),
    spare_(newState(*robot_.si)), spareNext_(newState(*robot_.si)), control_(newControl(*robot_.si)),
    braking_(newControl(*robot_.si)), brakingStates_(2 * size_), brakingControl_(robot_.controls->size()),
    haltControl_(brakingControl_), shapes_(robot_.body.parts.size())
{
    trial_.control = brakingControl_;
    trial_.states.resize(std::size_t{robot_.si->getMaxControlDuration() + 1} * size_);
    kept_ = trial_;
    // A propagator need not write the coordinates that it leaves unchanged.
    robot_.states->write(robot_.start.data(), next_.get());
    robot_.states->write(robot_.start.data(), spareNext_.get());
}

void TimedRollout::startAt(const double *state, unsigned time, unsigned mostSteps, bool mayArrive)
{
    std::copy_n(state, size_, start_.begin());
    time_ = time;
    mostSteps_ = robot_.limitsDurations ? mostSteps : std::min(mostSteps, robot_.si->getMaxControlDuration());
    mayArrive_ = mayArrive;
    previous_.clear();
    if (robot_.limitsChange && time == 0)
    {
        previous_.resize(haltControl_.size());
        robot_.si->nullControl(control_.get());
        robot_.controls->read(control_.get(), previous_.data());
    }
}

void TimedRollout::startAt(const Tree &tree, unsigned node, unsigned mostSteps, bool mayArrive)
{
    startAt(tree.state(node), tree.time(node), mostSteps, mayArrive);
    if (robot_.limitsChange)
        previous_.assign(tree.control(node), tree.control(node) + haltControl_.size());
}

const double *TimedRollout::run(const double *control, unsigned steps)
{
    const unsigned leastSteps = robot_.limitsDurations ? steps : std::min(steps, robot_.si->getMinControlDuration());
    if (leastSteps > mostSteps_)
        return nullptr;
    // A sampler may exceed the greatest control duration.
    trial_.states.resize(std::max(trial_.states.size(), std::size_t{leastSteps + 1} * size_));
    std::copy_n(control, trial_.control.size(), trial_.control.begin());
    robot_.controls->write(control, control_.get());
    robot_.states->write(start_.data(), at_.get());
    double *state = trial_.states.data();
    std::copy_n(start_.data(), size_, state);
    trial_.arrives = trial_.brakes = false;
    for (trial_.steps = 0; trial_.steps < std::min(steps, mostSteps_) && !trial_.arrives; state += size_)
    {
        const unsigned time = time_ + ++trial_.steps;
        if (!advance(control, state, time))
            return nullptr;
        trial_.arrives = mayArrive_ && trial_.steps >= leastSteps &&
                         canFinish(state + size_, time, trial_.steps == std::min(steps, mostSteps_));
    }
    return state;
}

/// One step of `control_` from `at_`, whose coordinates are at `from`. Those of the result follow them.
bool TimedRollout::advance(const double *control, double *from, unsigned time)
{
    propagator_.propagate(at_.get(), control_.get(), stepSize_, next_.get());
    if (!robot_.isStepValid(at_.get(), control_.get(), next_.get()))
        return false;
    std::swap(at_, next_);
    double *const to = from + size_;
    robot_.states->read(at_.get(), to);
    if (timeline_.empty())
        return true;
    const auto at = [&](double fraction, unsigned index) { return part(from, control, to, fraction, index); };
    const auto blocker = timeline_.blocker({time, robot_.position(from), robot_.position(to), robot_.body.reach,
                                            robot_.sag, static_cast<unsigned>(shapes_.size()), at},
                                           cursor_);
    if (blocker)
        ++blockers_[*blocker];
    return !blocker;
}

bool TimedRollout::canFinish(const double *state, unsigned time, bool isLast)
{
    if (!robot_.atRest || robot_.atRest(at_.get()))
        return robot_.goal->isSatisfied(at_.get()) && canStay(state, time);
    // Trying a long braking at every step would cost far more than the motion.
    if (!isLast && goal_.isHeavy)
        return false;
    return trial_.brakes = robot_.brake && goal_.isNear(robot_.position(state)) && canBrakeToFinish(state, time);
}

bool TimedRollout::canStay(const double *state, unsigned time)
{
    const unsigned free = freeFrom(state, time);
    if (free != time && free != FOREVER)
        goalTakenUntil_ = free;
    return free == time;
}

bool TimedRollout::canBrakeToFinish(const double *state, unsigned time)
{
    if (limiter_ && !limiter_->limits().allowsOneStep)
        return false;
    // Most tries miss the goal, so a first pass finds the end alone.
    robot_.si->copyState(spare_.get(), at_.get());
    unsigned steps = 0;
    for (; !robot_.atRest(spare_.get()); ++steps)
    {
        if (steps == goal_.mostBrakingSteps)
            return false;
        robot_.brake(spare_.get(), braking_.get());
        propagator_.propagate(spare_.get(), braking_.get(), stepSize_, spareNext_.get());
        spare_.swap(spareNext_);
    }
    if (!robot_.si->satisfiesBounds(spare_.get()) || !robot_.goal->isSatisfied(spare_.get()))
        return false;

    std::swap(control_, braking_);
    double *const from = brakingStates_.data();
    std::copy_n(state, size_, from);
    lastBraking_ = trial_.control;
    bool valid = true;
    for (unsigned step = 1; valid && step <= steps; ++step)
    {
        robot_.brake(at_.get(), control_.get());
        robot_.controls->read(control_.get(), brakingControl_.data());
        valid = (!limiter_ || limiter_->limitChange(from, lastBraking_.data(), brakingControl_.data())) &&
                advance(brakingControl_.data(), from, time + step);
        std::copy_n(from + size_, size_, from);
        lastBraking_.swap(brakingControl_);
    }
    std::swap(control_, braking_);
    robot_.states->write(state, at_.get());
    return valid && canStay(from, time + steps);
}

/// Sets `control_` to brake at the start, and says for how many steps the brake keeps to that control.
unsigned TimedRollout::stepsOfBraking(unsigned most)
{
    robot_.states->write(start_.data(), spare_.get());
    robot_.brake(spare_.get(), control_.get());
    for (unsigned step = 1; step < std::min(most, mostSteps_); ++step)
    {
        propagator_.propagate(spare_.get(), control_.get(), stepSize_, spareNext_.get());
        spare_.swap(spareNext_);
        robot_.brake(spare_.get(), braking_.get());
        if (!robot_.si->equalControls(control_.get(), braking_.get()))
            return step;
    }
    return most;
}

bool TimedRollout::halt(unsigned steps)
{
    if (robot_.limitsChange && previous_.empty())
        return false;
    if (robot_.brake)
        steps = stepsOfBraking(steps);
    else
    {
        robot_.si->nullControl(control_.get());
        steps = std::max(steps, robot_.si->getMinControlDuration());
    }
    robot_.controls->read(control_.get(), haltControl_.data());
    if (limiter_)
        limiter_->limitChange(start_.data(), previous_.data(), haltControl_.data());
    if (Random unused(0); robot_.limitsDurations && !(steps == 1 && limiter_->limits().allowsOneStep))
        steps = limiter_->drawSteps(unused);
    const bool valid = run(haltControl_.data(), steps) != nullptr;
    if (valid)
        keep();
    return valid;
}

bool TimedRollout::stay()
{
    startAt(robot_.start.data(), 0);
    return isInGoal(robot_.start.data()) && halt(1) && kept_.arrives;
}

double TimedRollout::travel() const
{
    double most = 0;
    for (unsigned step = 1; step <= kept_.steps; ++step)
        most = std::max(most, (robot_.position(state(step)) - robot_.position(state(0))).squaredNorm());
    return std::sqrt(most);
}

unsigned TimedRollout::freeFrom(const double *state, unsigned time)
{
    if (timeline_.empty())
        return time;
    const Point position = robot_.position(state);
    const auto at = [&](double, unsigned index) { return part(state, nullptr, state, 0, index); };
    return timeline_.freeFrom(
        {time, position, position, robot_.body.reach, 0, static_cast<unsigned>(shapes_.size()), at});
}

bool TimedRollout::isInGoal(const double *state)
{
    robot_.states->write(state, spare_.get());
    return robot_.si->satisfiesBounds(spare_.get()) && robot_.goal->isSatisfied(spare_.get()) &&
           robot_.si->isValid(spare_.get());
}

Shape TimedRollout::part(const double *from, const double *control, const double *to, double fraction, unsigned part)
{
    if (fraction != 0 && fraction != 1)
        return robot_.partAfter(from, control, fraction, part);
    const double *state = fraction == 0 ? from : to;
    if (robot_.body.isBall())
        return Shape::ball(robot_.position(state), robot_.body.reach);
    if (robot_.body.place)
        robot_.states->write(state, spare_.get());
    robot_.place(spare_.get(), state, shapes_.data());
    return shapes_[part];
}
}  // namespace kite
