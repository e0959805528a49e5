#include "repair/Riccati.h"

#include <Eigen/Cholesky>

#include <algorithm>

namespace kite
{
void Riccati::reset(Eigen::Index stages, Eigen::Index states, Eigen::Index controls)
{
    states_ = states;
    controls_ = controls;
    stages_.resize(static_cast<std::size_t>(stages));
    laws_.resize(stages_.size());
    const Eigen::Index size = 2 * states + 1 + controls;
    for (Stage &stage : stages_)
    {
        stage.hessian.setZero(size, size);
        stage.gradient.setZero(size);
    }
    solution_.resize(controls + states, stages);
}

bool Riccati::solve(double low, double high)
{
    const Eigen::Index given = states_ + 1, chosen = controls_ + states_, last = given + controls_;
    // The cost to go, by the first state and the parameter: its Hessian, and then a column for its gradient.
    Eigen::MatrixXd value = Eigen::MatrixXd::Zero(given, given + 1);
    Eigen::LLT<Eigen::MatrixXd> factor(chosen);
    for (std::size_t k = stages_.size(); k-- > 0;)
    {
        auto &[hessian, gradient] = stages_[k];
        hessian.bottomRightCorner(states_, states_) += value.topLeftCorner(states_, states_);
        hessian.col(states_).segment(last, states_) += value.col(states_).head(states_);
        hessian(states_, states_) += value(states_, states_);
        gradient.tail(states_) += value.col(given).head(states_);
        gradient[states_] += value(states_, given);

        if (factor.compute(hessian.bottomRightCorner(chosen, chosen)).info() != Eigen::Success)
            return false;
        Eigen::MatrixXd &law = laws_[k];
        law.resize(chosen, given + 1);
        law << -hessian.bottomLeftCorner(chosen, given), -gradient.tail(chosen);
        factor.matrixL().solveInPlace(law);
        value.leftCols(given) = hessian.topLeftCorner(given, given).selfadjointView<Eigen::Lower>();
        value.col(given) = gradient.head(given);
        value -= law.leftCols(given).transpose().lazyProduct(law);
        factor.matrixU().solveInPlace(law);
    }
    if (!(value(states_, states_) > 0))
        return false;

    parameter_ = std::clamp(-value(states_, given) / value(states_, states_), low, high);
    Eigen::VectorXd known(given + 1);
    known << Eigen::VectorXd::Zero(states_), parameter_, 1;
    for (Eigen::Index k = 0; k < solution_.cols(); ++k)
    {
        solution_.col(k) = laws_[static_cast<std::size_t>(k)].lazyProduct(known);
        known.head(states_) = solution_.col(k).tail(states_);
    }
    return solution_.allFinite();
}
}  // namespace kite
