#include "refine/QuadraticProgram.h"

#include <Eigen/Jacobi>

namespace kite
{
using Eigen::Index;

void QuadraticProgram::reset(Index variables)
{
    hessian.setZero(variables, variables);
    for (Eigen::VectorXd *vector : {&gradient, &low, &high})
        vector->setZero(variables);
    rows_.resize(variables, std::max<Index>(rows_.cols(), 64));
    least_.clear();
}

void QuadraticProgram::addSquare(const Eigen::Ref<const Eigen::VectorXd> &row, double offset, double weight)
{
    for (Index i = 0; i < row.size(); ++i)
        if (row[i] != 0)
            hessian.col(i).tail(row.size() - i) += weight * row[i] * row.tail(row.size() - i);
    gradient += weight * offset * row;
}

void QuadraticProgram::addInequality(const Eigen::Ref<const Eigen::VectorXd> &row, double least)
{
    const double norm = row.norm();
    const auto count = static_cast<Index>(least_.size());
    if (!(norm > 1e-12))
        return;
    if (count == rows_.cols())
        rows_.conservativeResize(Eigen::NoChange, 2 * count);
    rows_.col(count) = row / norm;
    least_.push_back(least / norm);
}

bool QuadraticProgram::solve()
{
    const Index size = gradient.size();
    if (factor_.compute(hessian).info() != Eigen::Success)
        return false;
    x = -gradient;
    factor_.matrixL().solveInPlace(x);
    factor_.matrixU().solveInPlace(x);
    q_.resize(size, size + 1);
    r_.resize(size + 1, size + 1);
    multipliers_.resize(size + 1);
    change_.resize(size + 1);
    active_.clear();
    isSettled_.assign(2 * size + least_.size(), false);
    for (Index round = 0, constraint = 0; round < 6 * size && (constraint = mostViolated()) >= 0; ++round)
        activate(constraint);
    x = x.cwiseMax(low).cwiseMin(high);
    return x.allFinite();
}

double QuadraticProgram::violation(Index constraint) const
{
    if (const Index inequality = constraint - 2 * x.size(); inequality >= 0)
        return least_[inequality] - rows_.col(inequality).dot(x);
    return constraint % 2 == 0 ? low[constraint / 2] - x[constraint / 2] : x[constraint / 2] - high[constraint / 2];
}

/// Bounds come first, so that it is never one of them that is left out.
Index QuadraticProgram::mostViolated() const
{
    Index worst = -1;
    double most = 1e-13;
    for (Index constraint = 0; constraint < static_cast<Index>(isSettled_.size()); ++constraint)
    {
        if (constraint == 2 * x.size() && worst >= 0)
            break;
        if (const double amount = isSettled_[constraint] ? 0 : violation(constraint); amount > most)
            std::tie(most, worst) = std::tie(amount, constraint);
    }
    return worst;
}

/// Splits a normal into its parts along the columns of Q before a new one, and the rest.
void QuadraticProgram::project(const Eigen::VectorXd &normal, Index column)
{
    q_.col(column) = normal;
    for (Index i = 0; i < column; ++i)
        q_.col(column) -= (r_(i, column) = q_.col(i).dot(q_.col(column))) * q_.col(i);
    if ((r_(column, column) = q_.col(column).norm()) > 0)
        q_.col(column) /= r_(column, column);
}

/// The later columns move up, with the one that is being added, and Givens rotations make R triangular again.
void QuadraticProgram::drop(Index column)
{
    isSettled_[active_[column]] = false;
    active_.erase(active_.begin() + column);
    const auto last = static_cast<Index>(active_.size());
    for (Index i = column; i <= last; ++i)
    {
        r_.col(i).head(i + 2) = r_.col(i + 1).head(i + 2);
        multipliers_[i] = multipliers_[i + 1];
    }
    for (Index i = column; i <= last; ++i)
    {
        Eigen::JacobiRotation<double> rotation;
        rotation.makeGivens(r_(i, i), r_(i + 1, i));
        r_.middleCols(i, last + 1 - i).applyOnTheLeft(i, i + 1, rotation.adjoint());
        q_.applyOnTheRight(i, i + 1, rotation);
    }
}

void QuadraticProgram::activate(Index constraint)
{
    const Index size = x.size();
    auto count = static_cast<Index>(active_.size());
    if (constraint >= 2 * size)
        step_ = rows_.col(constraint - 2 * size);
    else
        step_ = (constraint % 2 == 0 ? 1.0 : -1.0) * Eigen::VectorXd::Unit(size, constraint / 2);
    factor_.matrixL().solveInPlace(step_);
    const double norm = step_.norm();
    multipliers_[count] = 0;
    project(step_, count);
    isSettled_[constraint] = true;

    // The move is summed where H is the identity, and taken back once.
    double missing = violation(constraint);
    step_.setZero();
    for (;; --count)
    {
        change_.head(count) = r_.col(count).head(count);
        for (Index i = count; i-- > 0;)
            change_.head(i) -= (change_[i] /= r_(i, i)) * r_.col(i).head(i);
        const double free = count < size && r_(count, count) > 1e-8 * norm ? r_(count, count) : 0;
        double length = free > 0 ? missing / (free * free) : INFINITY;
        Index blocking = -1;
        for (Index i = 0; i < count; ++i)
            if (change_[i] > 0 && multipliers_[i] < length * change_[i])
                std::tie(length, blocking) = std::pair(multipliers_[i] / change_[i], i);
        if (length == INFINITY)
            break;
        step_ += length * free * q_.col(count);
        missing -= length * free * free;
        multipliers_.head(count) -= length * change_.head(count);
        multipliers_[count] += length;
        if (blocking < 0)
        {
            active_.push_back(constraint);
            break;
        }
        drop(blocking);
    }
    factor_.matrixU().solveInPlace(step_);
    x += step_;
}
}  // namespace kite
