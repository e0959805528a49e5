#pragma once

#include "repair/Contacts.h"
#include "repair/Riccati.h"

namespace kite
{
/// Repairs a sketch into a trajectory that the propagator gives, from the same start to the same end, in about the
/// least time. As each shot is short, that works on an unstable system too.
///
/// It minimises an augmented Lagrangian of the defects by Levenberg-Marquardt steps, each of which is one Riccati
/// sweep. A barrier keeps knots and controls within their bounds, and a penalty keeps the path outside its contact
/// planes. It then rounds the duration to whole steps, closes the defects by Newton's method, and propagates the
/// result under the sweep's feedback. That is only a proposal: the caller must test it step by step.
/// It holds scratch, so each thread needs its own.
class MultipleShooting
{
public:
    struct Problem
    {
        /// Which coordinates must end as the sketch does.
        std::vector<char> isFixed;
        /// The range of the duration.
        unsigned leastSteps, mostSteps;
        /// It takes more where they would outlast the greatest control duration, and no more than there are steps.
        unsigned shots;
        /// About the share of the least time that it may leave unused, for each control: the barrier's last weight.
        double slack = ROUGH;
    };
    static constexpr double ROUGH = 0.03;
    enum class Status
    {
        Working,
        Repaired,
        Failed
    };

    explicit MultipleShooting(const oc::SpaceInformation &si) : flow_(si), contacts_(flow_) {}

    void begin(const Sketch &sketch, Problem problem);
    /// One iteration.
    Status advance(const Validity &validity);
    /// Once it is repaired.
    const Sketch &result() const { return result_; }

    const TangentSpace &space() const { return flow_.space; }
    /// The steps that it has propagated and the states that it has tested, with the like for its algebra.
    std::size_t work() const { return flow_.work; }

private:
    bool restart(const Validity &validity);
    void measureGaps();
    Status shorten(const Validity &validity);
    Status endRound(bool hasStalled);
    bool recut(double steps);
    Status beginSettling();
    Status settle(const Validity &validity);
    void propagate();

    std::optional<double> descend(const Validity &validity);
    void buildModel();
    void move(Knots &knots, double share);
    void moveDuals(double share);
    double merit(const Knots &knots) const;
    double planeCost() const;
    double planeWeight() const;
    double shortfall(const Contacts::Plane &plane) const;

    Flow flow_;
    Contacts contacts_;
    Riccati riccati_;
    Problem problem_;
    std::optional<Knots> knots_, trial_;
    Sketch result_;

    /// Like a solution of the sweep, these have a column for each shot: its control, then its last knot. They are the
    /// distances to the lower and the upper bounds, the multipliers of those, and the last change.
    std::array<Eigen::ArrayXXd, 2> gaps_, duals_;
    Eigen::MatrixXd change_;
    Eigen::MatrixXd multipliers_, derivative_;  ///< Of the defects.
    double penalty_ = 0, barrier_ = 0, damping_ = 0, lastDefect_ = 0, lastDuration_ = 0;
    unsigned rounds_ = 0, iterations_ = 0, settlings_ = 0;
    bool isShot_ = false, isSettling_ = false;
};
}  // namespace kite
