#pragma once

#include "bundle/FlatSystem.h"

#include <kite/bundle/Symmetry.h>

#include <Eigen/Core>

namespace kite
{
/// Whether an optimizer may change a system's states and controls by any small amount: none is discrete, and the
/// controls come from no sampler of the user's.
bool isContinuous(const StateLayout &states, const ControlLayout &controls, bool hasOwnSampler);

/// Whether a step has left a state as it was, but for coordinates without bounds, such as a clock.
bool isStill(const StateLayout &states, const double *from, const double *to);

/// Small changes to a system's states. An attitude has three axes here, and any other coordinate one. The unit of each
/// axis is what it usually moves by in one step, so that no robot needs weights of its own. Immutable.
class TangentSpace
{
public:
    struct Axis
    {
        unsigned coordinate;  ///< For an attitude, one of the first three of its quaternion.
        Coordinate::Kind kind;
        /// Infinite, unless it is a real coordinate with bounds.
        double low, high;
        double unit = 1;
        /// Whether the motion does not depend on it.
        bool isShift = false;

        /// How far it goes before the motion is much changed, in units: half its range, or a radian.
        double span() const { return (kind == Coordinate::Kind::Real ? (high - low) / 2 : 1) / unit; }
    };

    explicit TangentSpace(FlatSystem &system);

    Eigen::Index size() const { return static_cast<Eigen::Index>(axes_.size()); }
    const Axis &operator[](Eigen::Index axis) const { return axes_[static_cast<std::size_t>(axis)]; }
    const Symmetry &symmetry() const { return symmetry_; }
    /// Halfway between the bounds.
    const Eigen::VectorXd &middleControl() const { return middleControl_; }

    /// The change that takes `from` to `to`, the short way round.
    void subtract(const double *to, const double *from, double *change) const;
    /// Moves a state by `factor` times a change.
    void add(double *state, const double *change, double factor = 1) const;
    /// Moves a state into its bounds.
    void clamp(double *state) const;

private:
    std::vector<Axis> axes_;
    Symmetry symmetry_;
    Eigen::VectorXd middleControl_;
};
}  // namespace kite
