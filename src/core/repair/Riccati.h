#pragma once

#include <Eigen/Core>

#include <vector>

namespace kite
{
/// Minimises a sum of quadratic costs along a chain of stages, at a cost linear in their number, by a Riccati sweep.
/// The variables of a stage are, in order: its first state, one parameter that all stages share, its control, and its
/// last state, which is the next stage's first. The very first state is zero. Dynamics enter as a cost, so a stage's
/// last state is chosen along with its control.
class Riccati
{
public:
    /// x'Hx / 2 + g'x. Only the lower triangle of H counts.
    struct Stage
    {
        Eigen::MatrixXd hessian;
        Eigen::VectorXd gradient;
    };

    /// Begins a new problem, with all zero.
    void reset(Eigen::Index stages, Eigen::Index states, Eigen::Index controls);
    Stage &operator[](Eigen::Index stage) { return stages_[static_cast<std::size_t>(stage)]; }
    /// With the parameter between two bounds. It uses up the stages, and returns false if their sum is not convex.
    bool solve(double low, double high);

    double parameter() const { return parameter_; }
    /// A column for each stage: its control, then its last state.
    const Eigen::MatrixXd &solution() const { return solution_; }
    /// How the best control of a stage changes with its first state.
    auto feedback(Eigen::Index stage) const
    {
        return laws_[static_cast<std::size_t>(stage)].topLeftCorner(controls_, states_);
    }

private:
    Eigen::Index states_ = 0, controls_ = 0;
    std::vector<Stage> stages_;
    /// For each stage, its solution as a function of the first state, the parameter and 1.
    std::vector<Eigen::MatrixXd> laws_;
    Eigen::MatrixXd solution_;
    double parameter_ = 0;
};
}  // namespace kite
