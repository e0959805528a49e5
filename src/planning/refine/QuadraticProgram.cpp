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
    for (Index round = 0, constraint = 0; round < 6 * size && (constraint = nextToActivate()) >= 0; ++round)
    {
        if (round == 0)
            invertFactor();
        activate(constraint);
    }
    x = x.cwiseMax(low).cwiseMin(high);
    return x.allFinite();
}

void QuadraticProgram::invertFactor()
{
    const Eigen::MatrixXd &factor = factor_.matrixLLT();
    const Index size = x.size();
    inverse_.setIdentity(size, size);
    for (Index i = size; i-- > 0;)
    {
        for (Index later = i + 1; later < size; ++later)
            inverse_.col(i).tail(size - later) -= factor(later, i) * inverse_.col(later).tail(size - later);
        inverse_.col(i).tail(size - i) *= 1 / factor(i, i);
    }
}

/// The one that a straight move from zero to `x` would break first. A caller's zero is its last solution, so these are
/// mostly the ones that stay active.
Index QuadraticProgram::nextToActivate()
{
    constexpr double NEGLIGIBLE = 1e-13, FOR_TIES = 1e-6;
    const Index size = x.size(), count = static_cast<Index>(least_.size());
    Index next = -1;
    double most = 0;
    const auto consider = [&](Index constraint, double least, double value)
    {
        const double lack = least - value;
        if (lack > NEGLIGIBLE && !isSettled_[constraint])
            if (const double share = lack / (lack + std::max(-least, 0.0)) + FOR_TIES * lack; share > most)
                std::tie(most, next, lack_) = std::tie(share, constraint, lack);
    };
    for (Index i = 0; i < size; ++i)
    {
        consider(2 * i, low[i], x[i]);
        consider(2 * i + 1, -high[i], -x[i]);
    }
    values_.noalias() = rows_.leftCols(count).transpose() * x;
    for (Index i = 0; i < count; ++i)
        consider(2 * size + i, least_[i], values_[i]);
    return next;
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
        step_.noalias() = inverse_ * rows_.col(constraint - 2 * size);
    else
        step_ = (constraint % 2 == 0 ? 1.0 : -1.0) * inverse_.col(constraint / 2);
    const double norm = step_.norm();
    multipliers_[count] = 0;
    project(step_, count);
    isSettled_[constraint] = true;

    // The move is summed where H is the identity, and taken back once.
    double missing = lack_;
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
    x.noalias() += inverse_.transpose() * step_;
}
}  // namespace kite
