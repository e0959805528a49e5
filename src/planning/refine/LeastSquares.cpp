#include "refine/LeastSquares.h"

namespace kite
{
double LeastSquares::minimize(const Problem &problem)
{
    // Below this cost, rounding is all that is left.
    constexpr double SOLVED = 1e-23, INEQUALITY_WEIGHT = 100, LEAST_DAMPING = 1e-10, MOST_DAMPING = 1e4;
    const auto costOf = [&](const Eigen::VectorXd &values)
    {
        return values.head(problem.residuals).squaredNorm() +
               INEQUALITY_WEIGHT * values.tail(problem.inequalities).cwiseMin(0).squaredNorm();
    };
    free_.clear();
    for (Eigen::Index i = 0; i < x.size(); ++i)
        if (low[i] < high[i])
            free_.push_back(i);
    values_.setZero(problem.residuals + problem.inequalities);
    problem.function(x, ALL, values_);
    double cost = costOf(values_), damping = std::min(cost, 1.0) / 2;
    bool isLinearized = false;
    for (unsigned left = problem.iterations; left > 0 && cost > SOLVED && damping < MOST_DAMPING && !free_.empty();
         --left)
    {
        if (!std::exchange(isLinearized, true))
            linearize(problem);
        damping = std::max(damping, LEAST_DAMPING);
        program_.hessian.diagonal().array() += damping;
        const bool hasStep = program_.solve();
        program_.hessian.diagonal().array() -= damping;
        if (!hasStep)
            break;
        trial_ = x;
        trial_(free_) += program_.x;
        trial_ = trial_.cwiseMax(low).cwiseMin(high);
        problem.function(trial_, ALL, trialValues_ = values_);
        const double gain = cost - costOf(trialValues_);
        if (!(gain > 0))
        {
            if (program_.x.squaredNorm() < SOLVED)
                break;
            damping = std::max(8 * damping, 1e-3 * cost);
            continue;
        }
        x.swap(trial_);
        values_.swap(trialValues_);
        isLinearized = false;
        cost = costOf(values_);
        damping = std::min(damping / 3, cost);
        if (gain < problem.leastGain * cost)
            break;
    }
    return std::isfinite(cost) ? cost : INFINITY;
}

void LeastSquares::linearize(const Problem &problem)
{
    constexpr double NUDGE = 1e-5;
    const auto size = static_cast<Eigen::Index>(free_.size());
    jacobian_.resize(size, values_.size());
    program_.reset(size);
    trial_ = x;
    for (Eigen::Index row = 0; row < size; ++row)
    {
        const Eigen::Index i = free_[row];
        const double nudge = x[i] + NUDGE > high[i] ? -NUDGE : NUDGE;
        trial_[i] += nudge;
        problem.function(trial_, i, trialValues_ = values_);
        trial_[i] = x[i];
        jacobian_.row(row) = (trialValues_ - values_) * (1 / nudge);
        program_.low[row] = low[i] - x[i];
        program_.high[row] = high[i] - x[i];
    }
    for (Eigen::Index i = 0; i < values_.size(); ++i)
        if (i < problem.residuals)
            program_.addSquare(jacobian_.col(i), values_[i], 1);
        else
            program_.addInequality(jacobian_.col(i), -values_[i]);
}
}  // namespace kite
