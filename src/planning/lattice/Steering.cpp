#include "lattice/Steering.h"

#include "bundle/FlatSystem.h"

#include <kite/support/Angle.h>

namespace kite
{
namespace
{
/// How near its target a schedule must end, in lanes: with real controls, and with a palette.
constexpr double EXACT = 1e-6, ROUGH = 0.12;
/// A manoeuvre keeps this share of each limit's range to spare, so that rounding never takes it over.
constexpr double SPARE = 1e-7;
}  // namespace

Steering::Steering(const Vehicle &vehicle, const Grid &grid)
  : vehicle_(vehicle), robot_(*vehicle.robot), grid_(grid), lane_(grid.lane()), size_(robot_.states->size()),
    width_(robot_.controls->size()), before_(size_), after_(size_), shapes_(robot_.body.parts.size()),
    at_(newState(*robot_.si)), next_(newState(*robot_.si)), control_(newControl(*robot_.si))
{
}

double Steering::tolerance() const
{
    return (vehicle_.palette.empty() ? EXACT : ROUGH) * lane_;
}

std::optional<Steering::Solution> Steering::connect(const Problem &problem, Schedule guess)
{
    // A soft target first lets the schedule find its shape.
    constexpr Stage SHAPE{5, 5, 8, 0.05, 1, 14, 0.02}, SHORTEN{30, 30, 30, 0.05, 1, 14, 0.004};
    usualSteps_ = std::max(guess.total(), 1.0);
    optimize(problem, guess, SHAPE);
    usualSteps_ = std::max(guess.total(), usualSteps_);
    optimize(problem, guess, SHORTEN);
    return round(problem, guess);
}

std::optional<Steering::Solution> Steering::bend(const Problem &problem, Schedule guess)
{
    constexpr Stage BEND{25, 25, 15, 0.05, 1, 8, 0.04};
    usualSteps_ = std::max(guess.total(), 1.0);
    optimize(problem, guess, BEND);
    return round(problem, guess);
}

/// To whole steps: as few as it can still end on the target in.
std::optional<Steering::Solution> Steering::round(const Problem &problem, const Schedule &guess)
{
    constexpr Stage ROUNDED{30, 30, 30, 0.05, 0, 4, 0.05};
    constexpr double HOPELESS = 0.1;
    if (!(missOf(problem, end(problem.from, guess).data()) < HOPELESS * lane_))
        return std::nullopt;
    const auto least = static_cast<unsigned>(guess.total() + 1);
    for (unsigned more = 0; more <= 2 + least / 4; more = 2 * more + 1)
    {
        Schedule rounded = guess;
        rounded.round(least + more);
        if (std::optional<Solution> solution = settle(problem, rounded, ROUNDED))
            return solution;
    }
    return std::nullopt;
}

std::optional<Steering::Solution> Steering::squeeze(const Problem &problem, Schedule guess)
{
    constexpr Stage SHAPE{3, 3, 20, 0.01, 0.1, 40, 0.005}, TIGHTEN{30, 30, 30, 0.01, 0.3, 30, 0.005};
    constexpr Stage ROUNDED{30, 30, 30, 0.01, 0, 20, 0.01};
    usualSteps_ = std::max(guess.total(), 1.0);
    optimize(problem, guess, SHAPE);
    optimize(problem, guess, TIGHTEN);
    // Even a short motion may be needed, and any can be driven more slowly.
    for (std::size_t motion = 0; motion < guess.size(); ++motion)
        guess.steps(motion) = guess.steps(motion) < 0.1 ? 0 : guess.holdable(guess.steps(motion));
    return settle(problem, guess, ROUNDED);
}

/// Mends a schedule whose motions have been rounded to whole steps.
std::optional<Steering::Solution> Steering::settle(const Problem &problem, const Schedule &rounded, const Stage &stage)
{
    Schedule whole(robot_);
    for (std::size_t motion = 0; motion < rounded.size(); ++motion)
        if (rounded.steps(motion) > 0)
            whole.addMotion(rounded.control(motion), rounded.steps(motion));
    if (whole.size() == 0)
        return std::nullopt;
    optimize(problem, whole, stage);
    correct(problem, whole);
    const std::optional<double> excess = excessOf(problem, whole);
    return excess ? std::optional(Solution{std::move(whole), *excess}) : std::nullopt;
}

void Steering::correct(const Problem &problem, Schedule &schedule)
{
    // At top speed a robot cannot make up ground, and a wrong speed or heading would do more harm than a wrong place.
    constexpr Stage ALL{1, 1, 0, 0, 0, 12, 0.3}, ATTITUDE{0, 1, 0, 0, 0, 6, 0.3};
    if (!vehicle_.palette.empty())
        return substitute(problem, schedule);
    optimize(problem, schedule, ALL);
    optimize(problem, schedule, ATTITUDE);
}

/// The variables of each motion are its controls, in half their ranges, and then its duration.
void Steering::optimize(const Problem &problem, Schedule &schedule, const Stage &stage)
{
    const double unit = 2 * usualSteps_ / static_cast<double>(schedule.size());
    const auto count = static_cast<Eigen::Index>(schedule.size() * (width_ + 1));
    const auto scaleOf = [&](unsigned j)
    { return j == width_ ? unit : std::max(((*robot_.controls)[j].high - (*robot_.controls)[j].low) / 2, 1e-12); };
    const auto valueOf = [&](Eigen::Index i) -> double &
    {
        return i % (width_ + 1) == width_ ? schedule.steps(i / (width_ + 1))
                                          : schedule.control(i / (width_ + 1))[i % (width_ + 1)];
    };
    // Each variable is the change from the guess, which leaves a fixed one exactly as it is.
    Eigen::VectorXd guess(count);
    for (Eigen::VectorXd *vector : {&solver_.x, &solver_.low, &solver_.high})
        vector->setZero(count);
    for (Eigen::Index i = 0; i < count; ++i)
    {
        const auto j = static_cast<unsigned>(i % (width_ + 1));
        guess[i] = valueOf(i);
        if (j == width_ ? stage.time == 0 : !vehicle_.palette.empty())
            continue;
        solver_.low[i] = ((j == width_ ? 0 : (*robot_.controls)[j].low) - guess[i]) / scaleOf(j);
        solver_.high[i] = ((j == width_ ? guess[i] + 4 * unit : (*robot_.controls)[j].high) - guess[i]) / scaleOf(j);
    }
    const auto apply = [&](const Eigen::VectorXd &x, Eigen::Index i)
    {
        const auto j = static_cast<unsigned>(i % (width_ + 1));
        const double value = guess[i] + x[i] * scaleOf(j);
        valueOf(i) = j == width_ ? std::max(value, 0.0)
                                 : std::clamp(value, (*robot_.controls)[j].low, (*robot_.controls)[j].high);
    };
    const auto function = [&](const Eigen::VectorXd &x, Eigen::Index changed, Eigen::VectorXd &values)
    {
        const bool isAll = changed == LeastSquares::ALL;
        for (Eigen::Index i = isAll ? 0 : changed; i < (isAll ? count : changed + 1); ++i)
            apply(x, i);
        evaluate(problem, schedule, stage, isAll ? std::nullopt : std::optional(changed / (width_ + 1)), values);
        if (!isAll)
            apply(solver_.x, changed);
    };
    starts_.resize(std::max(starts_.size(), schedule.size() + 1));
    durations_.resize(schedule.size());
    starts_[0] = problem.from;
    const auto motions = static_cast<Eigen::Index>(schedule.size());
    solver_.minimize({function, size_ + 1 + (stage.room > 0 ? motions * (5 + width_) : 0),
                      (motions - 1) * static_cast<Eigen::Index>(2 * vehicle_.limits.size()), stage.iterations,
                      stage.leastGain});
    for (Eigen::Index i = 0; i < count; ++i)
        apply(solver_.x, i);
}

/// The residuals are the miss, the time and, for each motion, its excess, its turn and its change of control. The
/// inequalities are the limits between motions. Where one motion is `nudged`, that alone is propagated again, and
/// only from its end if it has been made longer.
void Steering::evaluate(const Problem &problem, const Schedule &schedule, const Stage &stage,
                        std::optional<std::size_t> nudged, Eigen::VectorXd &values)
{
    const std::size_t first = nudged.value_or(0);
    if (!nudged)
        slopes_.clear();
    else if (slopes_.empty())
        findSlopes(schedule);
    constexpr double PER_RADIAN = 5;
    const std::size_t perMotion = stage.room > 0 ? 5 + width_ : 0;
    double *residual = values.data() + size_ + 1 + first * perMotion;
    double *slack = values.data() + size_ + 1 + schedule.size() * perMotion + first * 2 * vehicle_.limits.size();
    after_ = starts_[first];
    startAt(after_.data());
    for (std::size_t motion = first; motion < schedule.size(); ++motion)
    {
        const double heading = vehicle_.headingOf(after_.data()), *control = schedule.control(motion);
        if (nudged && motion > first)
            carryOver(motion);
        else if (nudged && schedule.steps(motion) > durations_[motion])
        {
            startAt(starts_[motion + 1].data());
            advance(control, schedule.steps(motion) - durations_[motion], after_.data());
        }
        else
            advance(control, schedule.steps(motion), after_.data());
        if (!nudged)
        {
            starts_[motion + 1] = after_;
            durations_[motion] = schedule.steps(motion);
        }
        for (std::size_t i = 0; i < 2 * vehicle_.limits.size() && motion + 1 < schedule.size(); ++i)
            *slack++ = slackOf(vehicle_.limits[i / 2], after_.data(), i % 2 == 0) - SPARE;
        if (perMotion == 0)
            continue;
        Eigen::Array4d::Map(residual) = stage.room * excessOf(problem.room, after_.data());
        residual[4] = stage.smoothness * PER_RADIAN * wrapAngle(vehicle_.headingOf(after_.data()) - heading);
        residual += 5;
        for (unsigned j = 0; j < width_; ++j)
            *residual++ = motion == 0 || control[j] == schedule.control(motion - 1)[j]
                              ? 0
                              : stage.smoothness * (control[j] - schedule.control(motion - 1)[j]) /
                                    ((*robot_.controls)[j].high - (*robot_.controls)[j].low);
    }
    for (const unsigned i : robot_.pose->position)
        values[i] = stage.position * missOf(problem, i, after_.data()) / lane_;
    for (const unsigned i : vehicle_.attitude)
        values[i] = stage.attitude * missOf(problem, i, after_.data()) / lane_;
    values[size_] = stage.time * schedule.total() / usualSteps_;
}

/// How the end of each motion but the first changes with the attitude at its start.
void Steering::findSlopes(const Schedule &schedule)
{
    constexpr double NUDGE = 1e-6;
    const StateLayout &layout = *robot_.states;
    for (std::size_t motion = 1; motion < schedule.size(); ++motion)
        for (const unsigned j : vehicle_.attitude)
        {
            // Towards the middle, as a propagator may clamp at a bound.
            const double nudge = starts_[motion][j] > layout[j].middle() ? -NUDGE : NUDGE;
            (before_ = starts_[motion])[j] += nudge;
            startAt(before_.data());
            advance(schedule.control(motion), schedule.steps(motion), after_.data());
            for (unsigned i = 0; i < size_; ++i)
                slopes_.push_back(difference(layout[i], after_[i], starts_[motion + 1][i]) / nudge);
        }
}

/// Takes `after_` from near the start of a motion to its end, by the chain rule.
void Steering::carryOver(std::size_t motion)
{
    const State &from = starts_[motion];
    before_.swap(after_);
    after_ = starts_[motion + 1];
    vehicle_.move(after_.data(), robot_.position(before_.data()) - robot_.position(from.data()));
    const double *slope = slopes_.data() + (motion - 1) * vehicle_.attitude.size() * size_;
    for (const unsigned j : vehicle_.attitude)
    {
        const double change = difference((*robot_.states)[j], before_[j], from[j]);
        for (double &value : after_)
            value += *slope++ * change;
    }
    if (robot_.body.place)
        startAt(after_.data());
}

/// Takes the one change of a least motion to another control of the palette that helps most, until none does.
void Steering::substitute(const Problem &problem, Schedule &schedule)
{
    const double least = std::max(robot_.si->getMinControlDuration(), 1U);
    Schedule pieces(robot_);
    for (std::size_t motion = 0; motion < schedule.size(); ++motion)
        for (double left = schedule.steps(motion); left > 0; left -= pieces.steps(pieces.size() - 1))
            pieces.addMotion(schedule.control(motion), std::floor(left / std::max(std::floor(left / least), 1.0)));
    State state, trial(size_);
    for (double best = missOf(problem, end(problem.from, pieces).data()); best > tolerance() / 4;)
    {
        std::optional<std::pair<std::size_t, const State *>> change;
        state = problem.from;
        for (std::size_t piece = 0; piece < pieces.size(); ++piece)
        {
            for (const State &control : vehicle_.palette)
            {
                startAt(state.data());
                bool isWithinLimits = true;
                for (std::size_t later = piece; later < pieces.size() && isWithinLimits; ++later)
                {
                    advance(later == piece ? control.data() : pieces.control(later), pieces.steps(later), trial.data());
                    for (const Vehicle::Limit &limit : vehicle_.limits)
                        isWithinLimits &=
                            slackOf(limit, trial.data(), true) >= 0 && slackOf(limit, trial.data(), false) >= 0;
                }
                if (const double miss = missOf(problem, trial.data()); isWithinLimits && miss < 0.95 * best)
                    std::tie(best, change) = std::pair(miss, std::pair(piece, &control));
            }
            startAt(state.data());
            advance(pieces.control(piece), pieces.steps(piece), state.data());
        }
        if (!change)
            break;
        std::copy(change->second->begin(), change->second->end(), pieces.control(change->first));
    }
    schedule = Schedule(robot_);
    for (std::size_t piece = 0; piece < pieces.size(); ++piece)
        schedule.append(pieces.control(piece), pieces.steps(piece));
}

State Steering::end(const State &from, const Schedule &schedule)
{
    State state = from;
    startAt(from.data());
    for (std::size_t motion = 0; motion < schedule.size(); ++motion)
        advance(schedule.control(motion), schedule.steps(motion), state.data());
    return state;
}

Schedule Steering::draw(const State &around, double spread, unsigned motions, double steps, Random &random) const
{
    Schedule schedule(robot_);
    State control = around;
    for (unsigned motion = 0; motion < motions; ++motion)
    {
        for (unsigned j = 0; j < width_; ++j)
        {
            const Coordinate &c = (*robot_.controls)[j];
            control[j] = std::clamp(around[j] + spread * (c.high - c.low) * random.uniform(-1, 1), c.low, c.high);
        }
        if (!vehicle_.palette.empty())
            control = motion % 2 == 0 && random.chance(1 - spread)
                          ? around
                          : vehicle_.palette[random.below(vehicle_.palette.size())];
        schedule.addMotion(control.data(), steps / motions);
    }
    return schedule;
}

void Steering::startAt(const double *state)
{
    robot_.states->write(state, at_.get());
    robot_.states->write(state, next_.get());
}

void Steering::advance(const double *control, double steps, double *result)
{
    const oc::StatePropagator &propagator = *robot_.si->getStatePropagator();
    robot_.controls->write(control, control_.get());
    for (; steps > 0; steps -= 1, at_.swap(next_))
        propagator.propagate(at_.get(), control_.get(), std::min(steps, 1.0) * robot_.si->getPropagationStepSize(),
                             next_.get());
    robot_.states->read(at_.get(), result);
}

/// In metres.
double Steering::missOf(const Problem &problem, unsigned coordinate, const double *end) const
{
    const bool turns =
        problem.isHeadingFree && std::count(vehicle_.angles.begin(), vehicle_.angles.end(), coordinate) > 0;
    return vehicle_.scales[coordinate] * difference((*robot_.states)[coordinate], end[coordinate],
                                                    turns ? vehicle_.headingOf(end) : problem.to[coordinate]);
}

double Steering::missOf(const Problem &problem, const double *end) const
{
    double sum = (robot_.position(end) - robot_.position(problem.to.data())).squaredNorm();
    for (const unsigned i : vehicle_.attitude)
        sum += std::pow(missOf(problem, i, end), 2);
    return std::sqrt(sum);
}

/// Along each axis, and into the corner. The state is the one in `at_`.
Eigen::Array4d Steering::excessOf(const Room &room, const double *state)
{
    Eigen::Array4d excess = Eigen::Array4d::Zero();
    robot_.place(at_.get(), state, shapes_.data());
    for (const Shape &part : shapes_)
    {
        const Shape shape = grid_.local(part);
        const double cos = std::abs(shape.cos), sin = std::abs(shape.sin);
        const Point half(cos * shape.half.x() + sin * shape.half.y(), sin * shape.half.x() + cos * shape.half.y(),
                         shape.half.z());
        const Point beyond = (shape.centre - room.box.center()).cwiseAbs() + half - room.box.sizes() / 2;
        for (unsigned axis = 0; axis < robot_.pose->position.size(); ++axis)
            excess[axis] = std::max(excess[axis], beyond[axis] + shape.radius);
        if (room.corner)
            excess[3] = std::max(excess[3], -gap(shape, *room.corner));
    }
    return excess / lane_;
}

/// As a share of the limit's range.
double Steering::slackOf(const Vehicle::Limit &limit, const double *state, bool isLow) const
{
    const double value =
        limit.isFromHeading ? wrapAngle(state[limit.coordinate] - vehicle_.headingOf(state)) : state[limit.coordinate];
    return (isLow ? value - limit.low : limit.high - value) / std::max(limit.high - limit.low, 1e-12);
}

std::optional<double> Steering::excessOf(const Problem &problem, const Schedule &schedule)
{
    if (!(missOf(problem, end(problem.from, schedule).data()) < tolerance()))
        return std::nullopt;
    double excess = 0;
    startAt(problem.from.data());
    for (std::size_t motion = 0; motion < schedule.size(); ++motion)
        for (auto left = static_cast<unsigned>(schedule.steps(motion)); left > 0; --left)
        {
            advance(schedule.control(motion), 1, after_.data());
            excess = std::max(excess, excessOf(problem.room, after_.data()).maxCoeff());
            for (const Vehicle::Limit &limit : vehicle_.limits)
                if (std::min(slackOf(limit, after_.data(), true), slackOf(limit, after_.data(), false)) <
                    (limit.isFromHeading ? -0.005 : -1e-12))
                    return std::nullopt;
        }
    return excess;
}
}  // namespace kite
