#include "repair/Knots.h"

#include <algorithm>

namespace kite
{
void Flow::run(const double *from, const double *control, unsigned steps, double stretch, double *out, bool writesAll)
{
    const oc::StatePropagator &propagator = *system.si().getStatePropagator();
    const double duration = stretch * system.si().getPropagationStepSize();
    const StateLayout &layout = system.states();
    // A propagator need not write the coordinates that it leaves unchanged.
    layout.write(from, at_.get());
    layout.write(from, next_.get());
    system.controls().write(control, control_.get());
    for (unsigned step = 0; step < steps; ++step)
    {
        propagator.propagate(at_.get(), control_.get(), duration, next_.get());
        at_.swap(next_);
        if (writesAll)
            layout.read(at_.get(), out + std::size_t{step} * layout.size());
    }
    if (!writesAll)
        layout.read(at_.get(), out);
    work += steps;
}

Knots::Knots(Flow &flow, const Sketch &sketch, unsigned shots)
  : states(sketch.states.rows(), shots + 1), controls(sketch.controls.rows(), shots), flow_(&flow),
    firstSteps_(sketch.steps()), firsts_(shots + 1), defects_(flow.space.size(), shots), change_(flow.space.size()),
    end_(states.rows())
{
    spread(roundUp(sketch.steps()));
    stretch = 1.0 * sketch.steps() / steps();
    const auto stepOf = [&](Eigen::Index shot) { return std::lround(stretch * firstStep(shot)); };
    for (Eigen::Index shot = 0; shot < shots; ++shot)
    {
        const Eigen::Index first = std::min<Eigen::Index>(stepOf(shot), sketch.steps() - 1);
        states.col(shot) = sketch.states.col(first);
        controls.col(shot) =
            sketch.controls.middleCols(first, std::max<Eigen::Index>(stepOf(shot + 1) - first, 1)).rowwise().mean();
    }
    states.col(shots) = sketch.states.rightCols(1);
}

unsigned Knots::roundUp(double steps) const
{
    const unsigned least = std::max(flow_->system.si().getMinControlDuration(), 1U);
    return least * static_cast<unsigned>(std::max(std::ceil(steps / least - 1e-9), 1.0));
}

/// In multiples of the least control duration. Where there are too few, some shots get none.
void Knots::spread(unsigned steps)
{
    const std::size_t least = roundUp(1), count = firsts_.size() - 1;
    for (std::size_t shot = 0; shot <= count; ++shot)
        firsts_[shot] = static_cast<unsigned>(least * ((steps / least * shot + count / 2) / count));
    path_.resize(states.rows(), steps);
}

/// Each knot slides along the path to its new time.
void Knots::recut(unsigned steps)
{
    Knots cut = *this;
    cut.spread(steps);
    cut.stretch = duration() / steps;
    for (Eigen::Index knot = 1, shot = 0; knot < shots(); ++knot)
    {
        const double time = 1.0 * cut.firstStep(knot) * this->steps() / steps;
        while (shot + 1 < shots() && firstStep(shot + 1) <= time)
            ++shot;
        stateAt(shot, (time - firstStep(shot)) / std::max(this->steps(shot), 1U), cut.states.col(knot).data());
    }
    *this = std::move(cut);
}

bool Knots::shoot()
{
    for (Eigen::Index shot = 0; shot < shots(); ++shot)
    {
        flow_->run(states.col(shot).data(), controls.col(shot).data(), steps(shot), stretch,
                   path_.data() + path_.rows() * firstStep(shot), true);
        flow_->space.subtract(reached(shot, steps(shot)), states.col(shot + 1).data(), defects_.col(shot).data());
    }
    return (defects_ /= unit()).allFinite();
}

void Knots::stateAt(Eigen::Index shot, double share, double *state) const
{
    const double time = share * steps(shot);
    const auto step = static_cast<unsigned>(time + 1e-9);
    std::copy_n(reached(shot, step), states.rows(), state);
    if (time > step + 1e-9)
    {
        flow_->space.subtract(reached(shot, step + 1), state, change_.data());
        flow_->space.add(state, change_.data(), time - step);
    }
    flow_->space.add(state, defects_.col(shot).data(), -share * unit());
}

void Knots::differentiate(Eigen::Index shot, Eigen::MatrixXd &derivative) const
{
    // Large enough for a propagator that works in floats.
    constexpr double NUDGE = 1e-4;
    const TangentSpace &space = flow_->space;
    const auto measure = [&](Eigen::Index column, double nudge, double stretched)
    {
        flow_->run(from_.data(), control_.data(), steps(shot), stretched, end_.data(), false);
        space.subtract(end_.data(), reached(shot, steps(shot)), derivative.col(column).data());
        derivative.col(column) /= nudge * unit();
    };
    derivative.setIdentity(space.size(), space.size() + 1 + controls.rows());
    control_ = controls.col(shot);
    // Towards the middle, as a propagator may clamp at a bound.
    for (Eigen::Index i = 0; i < space.size(); ++i)
        if (!space[i].isShift)
        {
            from_ = states.col(shot);
            const double nudge = 2 * from_[space[i].coordinate] > space[i].low + space[i].high ? -NUDGE : NUDGE;
            change_ = Eigen::VectorXd::Unit(space.size(), i);
            space.add(from_.data(), change_.data(), nudge * unit());
            measure(i, nudge, stretch);
        }
    from_ = states.col(shot);
    measure(space.size(), -NUDGE, stretch * (1 - NUDGE));
    for (unsigned i = 0; i < controls.rows(); ++i)
    {
        const Coordinate &bounds = flow_->system.controls()[i];
        const double nudge = control_[i] > bounds.middle() ? -NUDGE : NUDGE;
        control_[i] += nudge * (bounds.high - bounds.low) / 2;
        measure(space.size() + 1 + i, nudge, stretch);
        control_[i] = controls(i, shot);
    }
}
}  // namespace kite
