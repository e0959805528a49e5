#include "repair/MultipleShooting.h"

#include <algorithm>

namespace kite
{
namespace
{
// A shot's cost is the logarithm of the stretch, so that 0.01 is a percent of the time.
/// The weights at first: of the squared defects, and of the squared change in one iteration.
constexpr double FIRST_PENALTY = 100, FIRST_DAMPING = 3;
/// The range of that damping. It falls by a factor after a whole step, and rises by one after a step that runs into
/// more than it gained, or by more where no step gains.
constexpr double LEAST_DAMPING = 1e-4, MOST_DAMPING = 1e6, DAMPING_FALL = 3, DAMPING_RISE = 10, DAMPING_LEAP = 30;
/// A change of the stretch is damped this many times as much as one of a control, and one of a knot as if the knot's
/// range were at most this share of the whole way.
constexpr double STRETCH_DAMPING = 4, KNOT_RANGE = 0.3;
/// A round ends after so many iterations, or one that gains less than this share of the barrier's weight.
constexpr unsigned ROUND_ITERATIONS = 12, MOST_ROUNDS = 14;
constexpr double LEAST_GAIN = 0.1;
/// The factors after a round: on the barrier, and on the penalty unless the defects have halved.
constexpr double BARRIER_FALL = 0.3, PENALTY_RISE = 3, MOST_PENALTY = 1e4;
/// Defects, as root mean squares: one at which the duration is rounded, and one that is hopeless if a round has left
/// this share of it.
constexpr double SMALL_DEFECT = 3e-3, LARGE_DEFECT = 0.08, STUCK_SHARE = 0.85;
/// The norm of the defects that settling aims for, and the greatest that it gives back.
constexpr double EXACT_DEFECT = 1e-10, ACCEPTED_DEFECT = 1e-5;
/// Settling has this penalty and so many iterations. It is tried so often, with this share more time after the first.
constexpr double SETTLING_PENALTY = 1e9, MORE_TIME = 0.005;
constexpr unsigned SETTLING_ITERATIONS = 15, MOST_SETTLINGS = 3;
/// The clearance from planes that it aims for, in units of the tangent space. Settling aims for half, until the path is
/// clear.
constexpr double PLANE_MARGIN = 0.15;
/// The weight of lacking some, over the penalty. Planes are rough while the path moves much, so it rises by rounds.
constexpr std::array PLANE_WEIGHTS = {0.5, 0.85, 1.5, 2.5, 4.0};
/// The most that an iteration takes of the gap to a bound, and changes the logarithm of the stretch by. Beyond that
/// much in all, the shots are cut anew.
constexpr double GAP_SHARE = 0.9, MOST_STRETCH = 0.25;
/// It gives up at this many times the sketch's duration, as shots so long can hide what happens within them.
constexpr double MOST_GROWTH = 4;
/// A step that takes the path this much deeper into obstacles is halved, up to so many times. The depth is in units of
/// the tangent space. From further in, the nearest way out may be on the far side of a wall.
constexpr double MOST_PLUNGE = 8;
constexpr unsigned CAUTIOUS_HALVINGS = 4;
/// A bound's multiplier stays within this factor of the one that the barrier implies.
constexpr double DUAL_RANGE = 10;
/// A weight that lets a variable not move.
constexpr double FIXED = 1e30;
}  // namespace

void MultipleShooting::begin(const Sketch &sketch, Problem problem)
{
    problem_ = std::move(problem);
    const unsigned shots = std::max(problem_.shots, sketch.steps() / flow_.system.si().getMaxControlDuration());
    knots_.emplace(flow_, sketch, std::min(shots, sketch.steps()));
    multipliers_.setZero(space().size(), knots_->shots());
    contacts_.clear();
    penalty_ = FIRST_PENALTY;
    barrier_ = std::max(ROUGH, problem_.slack);
    damping_ = FIRST_DAMPING;
    lastDefect_ = lastDuration_ = INFINITY;
    rounds_ = iterations_ = settlings_ = 0;
    isShot_ = isSettling_ = false;
}

MultipleShooting::Status MultipleShooting::advance(const Validity &validity)
{
    if (!isShot_ && !restart(validity))
        return Status::Failed;
    return isSettling_ ? settle(validity) : shorten(validity);
}

/// For knots that are new. It draws them a little inside their bounds.
bool MultipleShooting::restart(const Validity &validity)
{
    Knots &knots = *knots_;
    const auto confine = [this](auto &&values, double low, double high, double unit)
    {
        const double inset = barrier_ * std::min(unit, high - low) / 4;
        values = values.cwiseMax(low + inset).cwiseMin(high - inset);
    };
    for (unsigned i = 0; i < knots.controls.rows(); ++i)
        confine(knots.controls.row(i), flow_.system.controls()[i].low, flow_.system.controls()[i].high, INFINITY);
    for (Eigen::Index i = 0; i < space().size(); ++i)
        if (const TangentSpace::Axis &axis = space()[i]; std::isfinite(axis.low))
            confine(knots.states.row(axis.coordinate).segment(1, knots.shots() - problem_.isFixed[axis.coordinate]),
                    axis.low, axis.high, axis.unit * knots.unit());
    measureGaps();
    duals_ = {barrier_ / gaps_[0], barrier_ / gaps_[1]};
    isShot_ = knots.shoot();
    if (isShot_)
        contacts_.update(knots, validity, isSettling_);
    return isShot_;
}

/// The gaps of a variable that is fixed, or has no room to move, are infinite.
void MultipleShooting::measureGaps()
{
    const Knots &knots = *knots_;
    const Eigen::Index controls = knots.controls.rows();
    const auto measure = [this](Eigen::Index row, const auto &values, double low, double high, double unit)
    {
        if (low == high)
            return;
        gaps_[0].row(row).head(values.size()) = ((values.array() - low) / unit).max(1e-12);
        gaps_[1].row(row).head(values.size()) = ((high - values.array()) / unit).max(1e-12);
    };
    for (Eigen::ArrayXXd &gaps : gaps_)
        gaps.setConstant(controls + space().size(), knots.shots(), INFINITY);
    for (unsigned i = 0; i < controls; ++i)
    {
        const Coordinate &c = flow_.system.controls()[i];
        measure(i, knots.controls.row(i), c.low, c.high, (c.high - c.low) / 2);
    }
    for (Eigen::Index i = 0; i < space().size(); ++i)
    {
        const TangentSpace::Axis &axis = space()[i];
        measure(controls + i,
                knots.states.row(axis.coordinate).segment(1, knots.shots() - problem_.isFixed[axis.coordinate]),
                axis.low, axis.high, axis.unit * knots.unit());
    }
}

MultipleShooting::Status MultipleShooting::shorten(const Validity &validity)
{
    const std::optional<double> gain = descend(validity);
    const bool hasStalled = gain ? *gain < LEAST_GAIN * barrier_ : damping_ > MOST_DAMPING;
    if (hasStalled || ++iterations_ == ROUND_ITERATIONS)
        return endRound(hasStalled);
    if (knots_->duration() > MOST_GROWTH * knots_->unit() * static_cast<double>(knots_->shots()))
        return Status::Failed;
    if (std::abs(std::log(knots_->stretch)) > MOST_STRETCH)
        recut(knots_->duration());
    return Status::Working;
}

MultipleShooting::Status MultipleShooting::endRound(bool hasStalled)
{
    const double defect = knots_->defects().norm() / std::sqrt(knots_->shots()), duration = knots_->duration();
    const double defectBefore = std::exchange(lastDefect_, defect);
    const bool isSteady = duration > (1 - problem_.slack) * std::exchange(lastDuration_, duration) && hasStalled;
    const bool isLast = ++rounds_ == MOST_ROUNDS;
    iterations_ = 0;
    damping_ = std::min(damping_, penalty_);
    if (isLast ? defect < LARGE_DEFECT : isSteady && barrier_ <= problem_.slack && defect < SMALL_DEFECT)
    {
        // With little slack, the controls must first get used to their new durations.
        if (!recut(duration) || problem_.slack >= ROUGH || isLast)
            return beginSettling();
        return Status::Working;
    }
    multipliers_ += penalty_ * knots_->defects();
    if (defect > std::max(SMALL_DEFECT, defectBefore / 2))
        penalty_ *= PENALTY_RISE;
    barrier_ = std::max(BARRIER_FALL * barrier_, problem_.slack);
    const bool isStuck = defect > std::max(LARGE_DEFECT, STUCK_SHARE * defectBefore);
    return isLast || isStuck || penalty_ > MOST_PENALTY ? Status::Failed : Status::Working;
}

/// To at least so many steps. Returns whether their number has changed.
bool MultipleShooting::recut(double steps)
{
    const unsigned whole = knots_->roundUp(std::max<double>(steps, problem_.leastSteps));
    if (whole == knots_->steps())
        return false;
    knots_->recut(whole);
    isShot_ = false;
    return true;
}

MultipleShooting::Status MultipleShooting::beginSettling()
{
    knots_->stretch = 1;
    multipliers_.setZero();
    damping_ = FIRST_DAMPING;
    iterations_ = 0;
    isShot_ = false;
    isSettling_ = true;
    return settlings_++ < MOST_SETTLINGS && knots_->steps() <= problem_.mostSteps ? Status::Working : Status::Failed;
}

MultipleShooting::Status MultipleShooting::settle(const Validity &validity)
{
    const double before = knots_->defects().norm();
    descend(validity);
    const double defect = knots_->defects().norm();
    if (contacts_.isClear() && defect < (defect > before / 2 ? ACCEPTED_DEFECT : EXACT_DEFECT))
    {
        propagate();
        return Status::Repaired;
    }
    if (++iterations_ < SETTLING_ITERATIONS && damping_ < MOST_DAMPING)
        return Status::Working;
    // Rounding takes freedom away, which a little more time gives back.
    recut(knots_->steps() * (1 + MORE_TIME * settlings_));
    return beginSettling();
}

/// Gives the gain for each shot, as if it had been able to go the whole way; nothing if it found no way down.
std::optional<double> MultipleShooting::descend(const Validity &validity)
{
    constexpr unsigned HALVINGS = 5;
    change_.setZero(gaps_[0].rows(), gaps_[0].cols());
    const double before = merit(*knots_);
    buildModel();
    const double least = std::log(std::max(problem_.leastSteps, 1U) / knots_->duration());
    const bool isSolved =
        isSettling_ ? riccati_.solve(0, 0) : riccati_.solve(std::clamp(least, -MOST_STRETCH, 0.0), MOST_STRETCH);
    for (unsigned halvings = 0; isSolved && halvings <= HALVINGS; ++halvings)
    {
        const double share = 1.0 / (1 << halvings);
        move(*(trial_ = knots_), share);
        const double gain = trial_->shoot() ? before - merit(*trial_) : -1;
        const double expected = planeCost();
        if (!(gain > 0) ||
            !contacts_.update(*trial_, validity, isSettling_, halvings < CAUTIOUS_HALVINGS ? MOST_PLUNGE : INFINITY))
            continue;
        knots_.swap(trial_);
        moveDuals(share);
        change_.setZero();
        damping_ = halvings == 0 ? std::max(damping_ / DAMPING_FALL, LEAST_DAMPING) : damping_ / share;
        if (planeCost() - expected > gain)
            damping_ *= DAMPING_RISE;
        return gain / share / static_cast<double>(knots_->shots());
    }
    damping_ *= DAMPING_LEAP;
    return std::nullopt;
}

/// The Gauss-Newton model of the merit.
void MultipleShooting::buildModel()
{
    const Knots &knots = *knots_;
    const Eigen::Index states = space().size(), controls = knots.controls.rows(), shots = knots.shots();
    const Eigen::Index shooting = states + 1 + controls, chosen = controls + states;
    const double penalty = isSettling_ ? SETTLING_PENALTY : penalty_;
    Eigen::VectorXd damping = Eigen::VectorXd::Constant(chosen, damping_), force(states);
    for (Eigen::Index i = 0; i < states; ++i)
    {
        const double span = space()[i].isShift ? INFINITY : space()[i].span() / knots.unit();
        damping[controls + i] /= std::pow(std::clamp(span, 1e-6, KNOT_RANGE * static_cast<double>(shots)), 2);
    }

    riccati_.reset(shots, states, controls);
    for (Eigen::Index shot = 0; shot < shots; ++shot)
    {
        auto &[hessian, gradient] = riccati_[shot];
        knots.differentiate(shot, derivative_);
        force = penalty * knots.defects().col(shot) + multipliers_.col(shot);
        hessian.topLeftCorner(shooting, shooting).triangularView<Eigen::Lower>() =
            penalty * derivative_.transpose().lazyProduct(derivative_);
        hessian.bottomLeftCorner(states, shooting) = -penalty * derivative_;
        hessian.diagonal().tail(states).array() = penalty;
        gradient << derivative_.transpose().lazyProduct(force), -force;

        hessian(states, states) += STRETCH_DAMPING * damping_;
        hessian.diagonal().tail(chosen).array() +=
            damping.array() + duals_[0].col(shot) / gaps_[0].col(shot) + duals_[1].col(shot) / gaps_[1].col(shot);
        if (isSettling_)
            continue;
        gradient[states] += 1;
        gradient.tail(chosen).array() += barrier_ / gaps_[1].col(shot) - barrier_ / gaps_[0].col(shot);
    }
    for (Eigen::Index i = 0; i < states; ++i)
        if (problem_.isFixed[space()[i].coordinate])
            riccati_[shots - 1].hessian(shooting + i, shooting + i) = FIXED;

    Eigen::VectorXd row = Eigen::VectorXd::Zero(shooting + states);
    for (const Contacts::Plane &plane : contacts_.planes())
        if (const double lack = shortfall(plane); lack > 0)
        {
            row.head(states) = (1 - plane.share) * plane.normal;
            row.tail(states) = plane.share * plane.normal;
            riccati_[plane.shot].hessian += (planeWeight() * row).lazyProduct(row.transpose());
            riccati_[plane.shot].gradient -= planeWeight() * lack * row;
        }
    flow_.work += static_cast<std::size_t>(shots * chosen * chosen);
}

/// By a share of the sweep's solution, as far as the bounds allow.
void MultipleShooting::move(Knots &knots, double share)
{
    const ControlLayout &controls = flow_.system.controls();
    change_ = (share * riccati_.solution()).array().max(-GAP_SHARE * gaps_[0]).min(GAP_SHARE * gaps_[1]);
    for (unsigned i = 0; i < controls.size(); ++i)
        knots.controls.row(i) += (controls[i].high - controls[i].low) / 2 * change_.row(i);
    for (Eigen::Index shot = 0; shot < knots.shots(); ++shot)
        space().add(knots.states.col(shot + 1).data(), &change_(controls.size(), shot), knots.unit());
    knots.stretch *= std::exp(share * riccati_.parameter());
}

/// Newton's step of a primal-dual interior point method, after the knots have moved.
void MultipleShooting::moveDuals(double share)
{
    for (const int side : {0, 1})
        duals_[side] = (barrier_ + (2 * side - 1) * share * duals_[side] * riccati_.solution().array()) / gaps_[side];
    measureGaps();
    for (const int side : {0, 1})
        duals_[side] = duals_[side].max(barrier_ / DUAL_RANGE / gaps_[side]).min(DUAL_RANGE * barrier_ / gaps_[side]);
}

/// Of the knots that the last change has given, up to a constant.
double MultipleShooting::merit(const Knots &knots) const
{
    const double sum = (isSettling_ ? SETTLING_PENALTY : penalty_) / 2 * knots.defects().squaredNorm() + planeCost();
    if (isSettling_)
        return sum;
    return sum + multipliers_.cwiseProduct(knots.defects()).sum() +
           static_cast<double>(knots.shots()) * std::log(knots.stretch) -
           barrier_ * ((1 + change_.array() / gaps_[0]) * (1 - change_.array() / gaps_[1])).log().sum();
}

double MultipleShooting::planeCost() const
{
    double sum = 0;
    for (const Contacts::Plane &plane : contacts_.planes())
        sum += std::pow(std::max(shortfall(plane), 0.0), 2);
    return planeWeight() / 2 * sum;
}

double MultipleShooting::planeWeight() const
{
    return PLANE_WEIGHTS[std::min<std::size_t>(rounds_, PLANE_WEIGHTS.size() - 1)] * penalty_;
}

/// What a plane lacks of its margin after the last change, in units of a shot. The path moves as the knots to each side
/// do.
double MultipleShooting::shortfall(const Contacts::Plane &plane) const
{
    const auto along = [&](Eigen::Index shot)
    { return shot < 0 ? 0 : plane.normal.dot(change_.col(shot).tail(space().size())); };
    const double margin = !isSettling_ ? PLANE_MARGIN : contacts_.isClear() ? 0 : PLANE_MARGIN / 2;
    return (margin - plane.clearance) / knots_->unit() - (1 - plane.share) * along(plane.shot - 1) -
           plane.share * along(plane.shot);
}

/// Without feedback, an unstable system would make much of the little that is left of the defects.
void MultipleShooting::propagate()
{
    const Knots &knots = *knots_;
    result_.states.resize(knots.states.rows(), knots.steps() + 1);
    result_.controls.resize(knots.controls.rows(), knots.steps());
    result_.states.col(0) = knots.states.col(0);
    Eigen::VectorXd error(space().size()), control;
    for (Eigen::Index shot = 0; shot < knots.shots(); ++shot)
    {
        double *state = result_.states.col(knots.firstStep(shot)).data();
        space().subtract(state, knots.states.col(shot).data(), error.data());
        control = riccati_.feedback(shot) * error / knots.unit();
        for (unsigned i = 0; i < control.size(); ++i)
        {
            const Coordinate &c = flow_.system.controls()[i];
            control[i] = std::clamp(knots.controls(i, shot) + control[i] * (c.high - c.low) / 2, c.low, c.high);
        }
        result_.controls.middleCols(knots.firstStep(shot), knots.steps(shot)).colwise() = control;
        flow_.run(state, control.data(), knots.steps(shot), 1, state + knots.states.rows(), true);
    }
}
}  // namespace kite
