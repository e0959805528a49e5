#pragma once

#include "refine/QuadraticProgram.h"

#include <kite/support/FunctionRef.h>

namespace kite
{
/// The method of Levenberg and Marquardt for a few dozen variables of about unit size, with bounds and inequalities,
/// and derivatives by finite differences. It holds scratch, so each thread needs its own.
class LeastSquares
{
public:
    static constexpr Eigen::Index ALL = -1;
    /// Writes the residuals and then the inequalities, which must not be negative. Unless `changed` is ALL, `x` and
    /// `values` are those of the last call with ALL, but for that one variable.
    using Function = FunctionRef<void(const Eigen::VectorXd &x, Eigen::Index changed, Eigen::VectorXd &values)>;
    struct Problem
    {
        Function function;
        Eigen::Index residuals, inequalities;
        unsigned iterations;
        /// It ends once an iteration gains less than this share of the cost.
        double leastGain;
    };

    /// Improves `x`, and gives its cost: the squares of the residuals and of what the inequalities lack.
    double minimize(const Problem &problem);

    /// A variable whose bounds are equal is left alone.
    Eigen::VectorXd x, low, high;

private:
    void linearize(const Problem &problem);

    QuadraticProgram program_;
    std::vector<Eigen::Index> free_;
    Eigen::MatrixXd jacobian_;
    Eigen::VectorXd values_, trial_, trialValues_;
};
}  // namespace kite
