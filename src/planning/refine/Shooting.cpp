#include "refine/Shooting.h"

#include "bundle/FlatSystem.h"

#include <algorithm>

namespace kite
{
namespace
{
/// The change of a variable for a finite difference, as a share of its range.
constexpr double NUDGE = 1e-6;
/// One that moves the end by more strides than this is no longer small, and is tried again at a tenth of that.
constexpr double MOST_EFFECT = 2e-3;
/// The fraction of a step over which the rate of change at a motion's end is taken.
constexpr double INSTANT = 1e-3;
}  // namespace

Shooting::Shooting(const Member &robot)
  : robot_(robot), size_(robot.states->size()), controlSize_(robot.controls->size()), isShift_(size_),
    at_(newState(*robot.si)), next_(newState(*robot.si)), control_(newControl(*robot.si)), from_(size_),
    applied_(controlSize_), end_(size_), moved_(size_)
{
}

/// Leaves the end in `at_`.
template <class Visit>
void Shooting::propagate(const double *from, const double *control, double steps, const Visit &afterStep)
{
    const oc::StatePropagator &propagator = *robot_.si->getStatePropagator();
    const double stepSize = robot_.si->getPropagationStepSize();
    robot_.states->write(from, at_.get());
    robot_.states->write(from, next_.get());
    robot_.controls->write(control, control_.get());
    for (; steps > 0; steps -= 1, ++work_)
    {
        propagator.propagate(at_.get(), control_.get(), std::min(steps, 1.0) * stepSize, next_.get());
        at_.swap(next_);
        afterStep();
    }
}

bool Shooting::simulate(const double *start, const Schedule &schedule)
{
    schedule_ = &schedule;
    firsts_.assign(1, 0);
    for (std::size_t motion = 0; motion < schedule.size(); ++motion)
        firsts_.push_back(firsts_.back() + static_cast<std::size_t>(std::ceil(schedule.steps(motion))));
    states_.resize((firsts_.back() + 1) * size_);
    double *state = states_.data();
    std::copy_n(start, size_, state);
    for (std::size_t motion = 0; motion < schedule.size(); ++motion)
        propagate(state, schedule.control(motion), schedule.steps(motion),
                  [&] { robot_.states->read(at_.get(), state += size_); });
    return std::all_of(state, state + size_, [](double value) { return std::isfinite(value); });
}

void Shooting::interpolate(std::size_t motion, double share, double *values) const
{
    const double steps = schedule_->steps(motion), time = share * steps, whole = std::max(std::ceil(time) - 1, 0.0);
    const double *before = state(firsts_[motion] + static_cast<std::size_t>(whole));
    for (unsigned i = 0; i < size_; ++i)
        values[i] = before[i] + (time > 0 ? (time - whole) / std::min(steps - whole, 1.0) *
                                                difference((*robot_.states)[i], before[size_ + i], before[i])
                                          : 0);
}

void Shooting::linearize(bool byDurations)
{
    byDurations_ = byDurations;
    derivatives_.resize(std::max(derivatives_.size(), schedule_->size() + 1));
    derivatives_[0].setZero(static_cast<Eigen::Index>(schedule_->size()) * variablesPerMotion(), size_);
    for (std::size_t motion = 0; motion < schedule_->size(); ++motion)
        differentiate(motion, 1, derivatives_[motion + 1]);
}

const Eigen::MatrixXd &Shooting::derivativeWithin(std::size_t motion, double share)
{
    if (share == 1)
        return derivatives_[motion + 1];
    differentiate(motion, share, within_);
    return within_;
}

/// The chain rule: earlier variables act through the motion's start.
void Shooting::differentiate(std::size_t motion, double share, Eigen::MatrixXd &result)
{
    const StateLayout &layout = *robot_.states;
    const double steps = share * schedule_->steps(motion);
    const Eigen::Index own = static_cast<Eigen::Index>(motion) * variablesPerMotion();
    const auto run = [&](const double *from, double duration, std::vector<double> &end)
    {
        propagate(from, applied_.data(), duration, [] {});
        layout.read(at_.get(), end.data());
    };
    // Leaves the end in `moved_`, and gives the change that it made.
    const auto runNudged = [&](double &value, double nudge)
    {
        const double original = value;
        value += nudge;
        run(from_.data(), steps, moved_);
        const double effect = (robot_.position(moved_.data()) - robot_.position(end_.data())).norm() / robot_.stride;
        if (effect > MOST_EFFECT)
        {
            value = original + (nudge *= MOST_EFFECT / 10 / effect);
            run(from_.data(), steps, moved_);
        }
        value = original;
        return nudge;
    };
    const auto slope = [&](unsigned i, double nudge) { return difference(layout[i], moved_[i], end_[i]) / nudge; };
    std::copy_n(startOf(motion), size_, from_.begin());
    std::copy_n(schedule_->control(motion), controlSize_, applied_.begin());
    if (share == 1)
        std::copy_n(startOf(motion + 1), size_, end_.begin());
    else
        run(from_.data(), steps, end_);
    result.setZero(derivatives_[0].rows(), size_);

    const std::vector<unsigned> &position = robot_.pose->position;
    for (unsigned j = 0; j < size_ && own > 0; ++j)
    {
        const auto earlier = derivatives_[motion].col(j).head(own);
        if (isShift_[j] || layout[j].kind == Coordinate::Kind::Integer)
        {
            result.col(j).head(own) += earlier;
            continue;
        }
        // Towards the middle, as a propagator may clamp at a bound.
        const bool isPosition = std::count(position.begin(), position.end(), j) > 0;
        const double range = layout[j].isBounded() ? layout[j].high - layout[j].low : 1;
        const double size = isPosition ? MOST_EFFECT / 2 * robot_.stride : NUDGE * range;
        if (size == 0)
            continue;
        const double nudge = runNudged(from_[j], from_[j] > layout[j].middle() ? -size : size);
        double beyondShift = 0;
        for (unsigned i = 0; i < size_; ++i)
        {
            result.col(i).head(own) += slope(i, nudge) * earlier;
            beyondShift += std::abs(slope(i, nudge) - (i == j ? 1 : 0));
        }
        isShift_[j] = isPosition && steps >= 1 && beyondShift < 1e-4;
    }
    for (unsigned j = 0; j < controlSize_; ++j)
    {
        const Coordinate &bounds = (*robot_.controls)[j];
        const double half = (bounds.high - bounds.low) / 2;
        if (half == 0)
            continue;
        const double nudge = runNudged(applied_[j], (applied_[j] > bounds.middle() ? -10 : 10) * NUDGE * half) / half;
        for (unsigned i = 0; i < size_; ++i)
            result(own + j, i) = slope(i, nudge);
    }
    if (!byDurations_)
        return;
    run(end_.data(), INSTANT, moved_);
    for (unsigned i = 0; i < size_; ++i)
        result(own + controlSize_, i) = share * slope(i, INSTANT);
}
}  // namespace kite
