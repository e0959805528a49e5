#include "refine/TrajectoryOptimizer.h"

#include "bundle/FlatSystem.h"

#include <kite/support/Angle.h>

#include <algorithm>

namespace kite
{
namespace
{
// Costs are in steps, and controls in half their ranges.
/// For the square of each stride by which the end misses the target.
constexpr double MISS_WEIGHT = 1e3;
/// That weight grows with the square of a duration beyond this, or else a slow brake would rather be cut short.
constexpr double LONG_DURATION = 150;
/// For the square of a change that an iteration makes: to a control, for each step, and to a duration, over itself.
constexpr double DAMPING = 0.1;
/// For the square of the radians by which it turns the end. A long, fast motion leaves the linear range at a touch.
constexpr double TURN_DAMPING = 0.1, TURN_TRUST = 3;
/// For the square of a jump between controls, and of the radians turned in each step.
constexpr double JUMP_WEIGHT = 0.3, TURN_WEIGHT = 60;
/// The trust region: the most that an iteration changes a control by, and a duration, as a share of itself plus some
/// steps.
constexpr double CONTROL_TRUST = 1, DURATION_TRUST = 0.5, DURATION_TRUST_STEPS = 6;
/// Its factor after an iteration that gained little, and after one that made the miss worse.
constexpr double SLOW_SHRINK = 0.75, FAILED_SHRINK = 0.4, LEAST_TRUST = 0.02;
/// Misses in strides: one that an iteration may bring about, and one that is near enough to round the durations.
constexpr double TOLERATED_MISS = 3, NEAR_MISS = 0.5;
/// The miss in strides that it aims for, and the greatest that it gives back.
constexpr double EXACT_MISS = 1e-10, ACCEPTED_MISS = 1e-5;
constexpr unsigned SETTLING_ITERATIONS = 10;
/// It keeps this many strides from a contact's plane, and ignores a plane that is further than this many.
constexpr double CONTACT_MARGIN = 0.02, CONTACT_RANGE = 6;
/// A run of states in contact gives a plane at every so many, and one solve takes at most this many planes.
constexpr std::size_t STATES_PER_CONTACT = 4, MOST_CONTACTS = 48;
/// The share of its range by which a state stays inside a bound, against rounding.
constexpr double HAIR = 1e-11;
}  // namespace

bool canOptimize(const Member &robot)
{
    const auto isReal = [](const Coordinate &c) { return c.kind == Coordinate::Kind::Real && c.isBounded(); };
    const std::vector<Coordinate> &controls = robot.controls->coordinates();
    return robot.stride > 0 && std::all_of(controls.begin(), controls.end(), isReal) && !robot.hasOwnSampler;
}

TrajectoryOptimizer::TrajectoryOptimizer(const Member &robot, const Timeline &timeline)
  : robot_(robot), scales_(scalesOf(robot)), shooting_(robot), probe_(robot, timeline), values_(robot.start)
{
    const std::vector<unsigned> &position = robot.pose->position;
    for (unsigned i = 0; i < robot.states->size(); ++i)
        if (const Coordinate &c = (*robot.states)[i];
            c.kind == Coordinate::Kind::Real && c.isBounded() && std::count(position.begin(), position.end(), i) == 0)
            limited_.push_back(i);
}

bool TrajectoryOptimizer::solve(const Problem &problem, Schedule &schedule)
{
    problem_ = &problem;
    contacts_.clear();
    if (schedule.size() == 0 || !shooting_.simulate(problem.start, schedule))
        return false;
    if (!shorten(schedule))
        return false;

    // Rounding takes freedom away, which a little more time gives back.
    const Schedule fractional = schedule;
    const double total = schedule.total();
    unsigned tried = 0;
    for (const double wanted : {total + 0.1, 1.02 * total + 1.2})
    {
        const unsigned steps = std::clamp(static_cast<unsigned>(std::ceil(wanted)), std::max(problem.leastSteps, 1U),
                                          std::max(problem.mostSteps, 1U));
        if (std::exchange(tried, steps) == steps)
            break;
        (schedule = fractional).round(steps);
        if (shooting_.simulate(problem.start, schedule) && settle(schedule))
            return true;
    }
    return false;
}

bool TrajectoryOptimizer::shorten(Schedule &schedule)
{
    double trust = 1, miss = error(schedule);
    for (unsigned iteration = 0; iteration < problem_->iterations && trust > LEAST_TRUST; ++iteration)
    {
        const Schedule before = schedule;
        const bool moved = step(schedule, Phase::Shorten, trust);
        const double after = moved ? error(schedule) : INFINITY;
        // Far from the target, the path has yet to find its place.
        const std::optional<std::size_t> found = after > std::max(miss, TOLERATED_MISS * trust) ? std::nullopt
                                                 : after > 4 * TOLERATED_MISS && after < 0.5 * miss
                                                     ? 0
                                                     : findContacts(schedule, false);
        if (!found)
        {
            shooting_.simulate(problem_->start, schedule = before);
            trust *= FAILED_SHRINK;
            continue;
        }
        const double gain = before.total() - schedule.total();
        if (after < NEAR_MISS && *found == 0 && std::abs(gain) < 0.3)
            return schedule.total() < problem_->mostSteps + 0.5;
        if (after > TOLERATED_MISS ? after > 0.9 * miss : gain < 0.03 * schedule.total())
            trust *= SLOW_SHRINK;
        miss = after;
    }
    return miss < 2 * TOLERATED_MISS && schedule.total() < problem_->mostSteps + 0.5;
}

bool TrajectoryOptimizer::settle(Schedule &schedule)
{
    double miss = INFINITY;
    for (unsigned iteration = 0, stalls = 0; iteration < SETTLING_ITERATIONS; ++iteration)
    {
        if (!step(schedule, Phase::Settle, 1))
            return false;
        const double before = std::exchange(miss, error(schedule));
        // The last digits move nothing.
        const std::optional<std::size_t> found = before < 1e-3 && miss < before ? 0 : findContacts(schedule, true);
        if (!found)
            return false;
        if (*found > 0)
            miss = INFINITY;
        else if (miss < EXACT_MISS && !exceedsBounds(schedule))
            return true;
        else if (miss > 0.5 * before && (miss < ACCEPTED_MISS || ++stalls == 2))
            break;
    }
    return miss < ACCEPTED_MISS;
}

/// One quadratic program about the last simulation, and the simulation of its result.
bool TrajectoryOptimizer::step(Schedule &schedule, Phase phase, double trust)
{
    shooting_.linearize(phase == Phase::Shorten);
    const Eigen::Index width = shooting_.variablesPerMotion(),
                       size = width * static_cast<Eigen::Index>(schedule.size());
    program_.reset(size);
    addEffort(schedule, phase, trust);
    if (phase == Phase::Shorten && problem_->smoothing > 0)
        addSmoothness(schedule);
    addConstraints(schedule, phase);
    work_ += size * size / 2;
    if (!program_.solve())
        return false;

    const double *change = program_.x.data();
    for (std::size_t motion = 0; motion < schedule.size(); ++motion)
    {
        double *control = schedule.control(motion);
        for (const Coordinate &c : robot_.controls->coordinates())
        {
            *control = std::clamp(*control + *change++ * (c.high - c.low) / 2, c.low, c.high);
            ++control;
        }
        if (phase == Phase::Shorten)
            schedule.steps(motion) = std::max(schedule.steps(motion) + *change++, 0.0);
    }
    return shooting_.simulate(problem_->start, schedule);
}

/// The bounds and damping of each variable, and the cost of time.
void TrajectoryOptimizer::addEffort(const Schedule &schedule, Phase phase, double trust)
{
    // A turn shortens the way by its square, which the linear model does not see.
    const double mostTurn =
        TURN_TRUST * trust * std::sqrt(std::max(error(schedule), TOLERATED_MISS) / (schedule.total() + 1));
    Eigen::Index variable = 0;
    const auto add = [&](double below, double above, double most, double damping)
    {
        const double turn =
            robot_.pose->heading ? shooting_.derivativeOfStart(schedule.size())(variable, *robot_.pose->heading) : 0;
        program_.hessian(variable, variable) = (DAMPING * damping + TURN_DAMPING * turn * turn) / trust;
        most = std::min(most, mostTurn / std::abs(turn));
        program_.low[variable] = -std::min(below, most);
        program_.high[variable] = std::min(above, most);
        ++variable;
    };
    for (std::size_t motion = 0; motion < schedule.size(); ++motion)
    {
        const double steps = schedule.steps(motion), *control = schedule.control(motion);
        for (const Coordinate &c : robot_.controls->coordinates())
        {
            const double half = std::max((c.high - c.low) / 2, 1e-300);
            add((*control - c.low) / half, (c.high - *control) / half, CONTROL_TRUST * trust, steps + 0.5);
            ++control;
        }
        if (phase != Phase::Shorten)
            continue;
        program_.gradient[variable] = 1;
        add(steps, INFINITY, DURATION_TRUST * trust * (steps + DURATION_TRUST_STEPS),
            4 / (steps + DURATION_TRUST_STEPS));
    }
}

void TrajectoryOptimizer::addSmoothness(const Schedule &schedule)
{
    const Eigen::Index width = shooting_.variablesPerMotion();
    for (std::size_t motion = 0; motion < schedule.size(); ++motion)
    {
        for (unsigned i = 0; motion > 0 && i < robot_.controls->size(); ++i)
        {
            const Coordinate &c = (*robot_.controls)[i];
            const Eigen::Index later = static_cast<Eigen::Index>(motion) * width + i, earlier = later - width;
            const double weight = problem_->smoothing * JUMP_WEIGHT;
            const double jump =
                c.high > c.low ? (schedule.control(motion)[i] - schedule.control(motion - 1)[i]) * 2 / (c.high - c.low)
                               : 0;
            program_.hessian(later, later) += weight;
            program_.hessian(earlier, earlier) += weight;
            program_.hessian(later, earlier) -= weight;
            program_.gradient[later] += weight * jump;
            program_.gradient[earlier] -= weight * jump;
        }
        if (const auto heading = robot_.pose->heading)
        {
            double turn = 0;
            for (std::size_t index = shooting_.firstState(motion); index < shooting_.firstState(motion + 1); ++index)
                turn += wrapAngle(shooting_.state(index + 1)[*heading] - shooting_.state(index)[*heading]);
            row_ = shooting_.derivativeOfStart(motion + 1).col(*heading) -
                   shooting_.derivativeOfStart(motion).col(*heading);
            program_.addSquare(row_, turn, problem_->smoothing * TURN_WEIGHT / (schedule.steps(motion) + 1));
        }
    }
}

void TrajectoryOptimizer::addConstraints(const Schedule &schedule, Phase phase)
{
    const StateLayout &layout = *robot_.states;
    const std::size_t end = schedule.size();
    for (unsigned i = 0; i < layout.size(); ++i)
        if (problem_->isFixed[i])
            program_.addSquare(
                shooting_.derivativeOfStart(end).col(i),
                difference(layout[i], shooting_.startOf(end)[i], problem_->target[i]),
                MISS_WEIGHT *
                    std::pow(std::max(schedule.total() / LONG_DURATION, 1.0) * scales_[i] / robot_.stride, 2));
    for (std::size_t motion = 1; motion <= end; ++motion)
        for (const unsigned i : limited_)
            if (motion < end || !problem_->isFixed[i])
            {
                const double value = shooting_.startOf(motion)[i], hair = HAIR * (layout[i].high - layout[i].low);
                program_.addInequality(shooting_.derivativeOfStart(motion).col(i), layout[i].low + hair - value);
                program_.addInequality(row_ = -shooting_.derivativeOfStart(motion).col(i),
                                       value - layout[i].high + hair);
            }
    for (const Contact &contact : contacts_)
        if (const double room = clearance(contact); room < CONTACT_RANGE * robot_.stride)
        {
            row_ = shooting_.derivativeWithin(contact.motion, contact.share).lazyProduct(contact.plane.normal);
            program_.addInequality(row_, (CONTACT_MARGIN * robot_.stride + robot_.sag) - room);
        }
    if (phase != Phase::Shorten || problem_->leastSteps == 0)
        return;
    row_.setZero(program_.gradient.size());
    for (Eigen::Index variable = row_.size() - 1; variable > 0; variable -= shooting_.variablesPerMotion())
        row_[variable] = 1;
    program_.addInequality(row_, problem_->leastSteps - 0.5 - schedule.total());
}

/// How far the end is from the target, in strides.
double TrajectoryOptimizer::error(const Schedule &schedule) const
{
    double sum = 0;
    for (unsigned i = 0; i < scales_.size(); ++i)
        if (problem_->isFixed[i])
            sum += std::pow(scales_[i] * difference((*robot_.states)[i], shooting_.startOf(schedule.size())[i],
                                                    problem_->target[i]),
                            2);
    return std::sqrt(sum) / robot_.stride;
}

bool TrajectoryOptimizer::exceedsBounds(const Schedule &schedule) const
{
    for (std::size_t motion = 1; motion < schedule.size(); ++motion)
        for (const unsigned i : limited_)
            if (const double value = shooting_.startOf(motion)[i];
                value < (*robot_.states)[i].low || value > (*robot_.states)[i].high)
                return true;
    return false;
}

double TrajectoryOptimizer::clearance(const Contact &contact)
{
    shooting_.interpolate(contact.motion, contact.share, values_.data());
    double sum = 0;
    for (unsigned i = 0; i < values_.size(); ++i)
        sum += contact.plane.normal[i] * difference((*robot_.states)[i], values_[i], contact.plane.point[i]);
    return sum;
}

/// Adds planes for the last simulation's states that are not free, and says how many. Nothing if one is too deep.
std::optional<std::size_t> TrajectoryOptimizer::findContacts(const Schedule &schedule, bool betweenSteps)
{
    const std::size_t before = contacts_.size();
    const double depth = std::max(robot_.body.reach / 2, 4 * robot_.stride);
    double time = problem_->time;
    std::size_t run = 0;
    for (std::size_t motion = 0; motion < schedule.size(); time += schedule.steps(motion++))
        for (std::size_t step = 1, first = shooting_.firstState(motion);
             first + step <= shooting_.firstState(motion + 1); ++step)
        {
            const double steps = schedule.steps(motion), reached = std::min(static_cast<double>(step), steps);
            const auto now = static_cast<unsigned>(std::lround(time + reached));
            std::optional<double> share;
            const double *state = shooting_.state(first + step);
            if (probe_.isFree(state, now))
            {
                // A corner may clip another between two steps.
                if (std::exchange(run, 0) > 0 || !betweenSteps ||
                    probe_.isStepFree(shooting_.state(first + step - 1), schedule.control(motion), state))
                    continue;
                for (const double eighths : {4, 2, 6, 1, 3, 5, 7})
                    if (!share)
                        if (shooting_.interpolate(motion, (reached - eighths / 8) / steps, values_.data());
                            !probe_.isFree(values_.data(), now))
                            share = (reached - eighths / 8) / steps;
            }
            else if (run++ % STATES_PER_CONTACT == 0 || run == 2)
                shooting_.interpolate(motion, share.emplace(reached / steps), values_.data());
            if (!share)
                continue;
            std::optional<ContactProbe::Plane> plane =
                contacts_.size() < MOST_CONTACTS ? probe_.planeFor(values_.data(), now, depth) : std::nullopt;
            if (!plane)
            {
                contacts_.resize(before);
                return std::nullopt;
            }
            contacts_.push_back({motion, *share, std::move(*plane)});
        }
    return contacts_.size() - before;
}
}  // namespace kite
