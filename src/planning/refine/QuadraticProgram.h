#pragma once

#include <Eigen/Cholesky>

#include <vector>

namespace kite
{
/// Minimises x'Hx / 2 + g'x for a few dozen variables within bounds and linear inequalities, by the dual active-set
/// method of Goldfarb and Idnani (1983). An inequality that cannot be met together with those before it is left out.
/// It holds scratch, so each thread needs its own.
class QuadraticProgram
{
public:
    /// Begins a new problem, with all zero and no inequalities.
    void reset(Eigen::Index variables);
    /// Adds weight * (row'x + offset)^2 / 2 to the cost.
    void addSquare(const Eigen::Ref<const Eigen::VectorXd> &row, double offset, double weight);
    /// Asks that row'x >= least.
    void addInequality(const Eigen::Ref<const Eigen::VectorXd> &row, double least);
    /// Returns false if H is not positive definite.
    bool solve();

    /// Only the lower triangle of H counts.
    Eigen::MatrixXd hessian;
    Eigen::VectorXd gradient, low, high, x;

private:
    /// Constraint 2i is the lower bound of variable i and 2i + 1 its upper one. The inequalities follow.
    Eigen::Index nextToActivate();
    void invertFactor();
    void activate(Eigen::Index constraint);
    void project(const Eigen::VectorXd &normal, Eigen::Index column);
    void drop(Eigen::Index column);

    Eigen::MatrixXd rows_;  ///< A column for each inequality, of unit length.
    std::vector<double> least_;
    Eigen::LLT<Eigen::MatrixXd> factor_;
    Eigen::MatrixXd inverse_;  ///< Of its lower triangle.
    Eigen::VectorXd values_;   ///< Of the inequalities' left sides.
    double lack_ = 0;          ///< By how much the next constraint to activate is broken.

    std::vector<Eigen::Index> active_;
    std::vector<char> isSettled_;  ///< Active, or left out.
    /// The factors Q and R of the active normals where H is the identity, and their multipliers.
    Eigen::MatrixXd q_, r_;
    Eigen::VectorXd multipliers_, step_, change_;
};
}  // namespace kite
