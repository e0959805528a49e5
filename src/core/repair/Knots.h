#pragma once

#include "repair/Sketch.h"

namespace kite
{
/// A system's propagator, for runs of several steps of any length. It holds scratch, so each thread needs its own.
class Flow
{
public:
    explicit Flow(const oc::SpaceInformation &si) : system(si), space(system) {}

    /// Each step is `stretch` times the usual. It writes the state after each to `out`, or only the last.
    void run(const double *from, const double *control, unsigned steps, double stretch, double *out, bool writesAll);

    FlatSystem system;
    const TangentSpace space;
    /// The steps that it has propagated, and whatever its users add: a measure of their cost.
    std::size_t work = 0;

private:
    OwnedState at_ = newState(system.si()), next_ = newState(system.si());
    OwnedControl control_ = newControl(system.si());
};

/// A trajectory as multiple shooting holds it: a chain of shots, each of which holds one control from a state of its
/// own, the knot. A shot's defect is how far it ends from the next knot. All steps are stretched alike, so that the
/// duration can vary smoothly. Changes to knots, and defects, are in units of the tangent space times `unit()`.
class Knots
{
public:
    /// Cuts a sketch into so many shots.
    Knots(Flow &flow, const Sketch &sketch, unsigned shots);

    Eigen::Index shots() const { return controls.cols(); }
    unsigned firstStep(Eigen::Index shot) const { return firsts_[static_cast<std::size_t>(shot)]; }
    unsigned steps(Eigen::Index shot) const { return firstStep(shot + 1) - firstStep(shot); }
    unsigned steps() const { return firsts_.back(); }
    /// In steps of the usual length.
    double duration() const { return stretch * steps(); }
    /// The mean steps of a shot, but no more than at first: or else a longer trajectory would make light of any defect.
    double unit() const { return std::min(steps(), firstSteps_) / static_cast<double>(shots()); }

    /// The least steps, from these up, that give each shot a duration which the system allows.
    unsigned roundUp(double steps) const;
    /// Shares out that many steps among the shots, and keeps the duration.
    void recut(unsigned steps);

    /// Propagates the shots, and returns whether they stay finite. What follows is of the last such call.
    bool shoot();
    const Eigen::MatrixXd &defects() const { return defects_; }
    /// The state at a share of a shot, with that share of the defect taken out, so that the path has no gaps.
    void stateAt(Eigen::Index shot, double share, double *state) const;
    /// How a shot's end changes with its knot, the logarithm of the stretch, and its controls in half their ranges.
    void differentiate(Eigen::Index shot, Eigen::MatrixXd &derivative) const;

    /// A column for each knot, and for each shot.
    Eigen::MatrixXd states, controls;
    double stretch = 1;

private:
    void spread(unsigned steps);
    const double *reached(Eigen::Index shot, unsigned step) const
    {
        return step == 0 ? states.col(shot).data() : path_.col(firstStep(shot) + step - 1).data();
    }

    Flow *flow_;
    unsigned firstSteps_;
    std::vector<unsigned> firsts_;
    Eigen::MatrixXd path_, defects_;
    mutable Eigen::VectorXd change_, from_, end_, control_;
};
}  // namespace kite
