#include "refine/Guesser.h"

#include <algorithm>

namespace kite
{
namespace
{
/// A manoeuvre is the best of this many, each of up to this many motions.
constexpr unsigned MANOEUVRES = 8, MANOEUVRE_MOTIONS = 4;
/// An acceleration takes up to this many steps to show in the position.
constexpr unsigned LAG = 2;
/// A straight drive at less than this share of the top speed is given up.
constexpr double LEAST_PACE = 0.25;
}  // namespace

void drawBangBang(const Member &robot, Random &random, double *control)
{
    for (const Coordinate &c : robot.controls->coordinates())
        *control++ = std::array{c.low, c.high, c.low, c.high, std::clamp(0.0, c.low, c.high)}[random.below(5)];
}

Guesser::Guesser(const Member &robot, unsigned mostBrakingSteps)
  : robot_(robot), mostBrakingSteps_(mostBrakingSteps), at_(newState(*robot.si)), next_(newState(*robot.si)),
    control_(newControl(*robot.si)), applied_(robot.controls->size())
{
}

void Guesser::advance(State &state, const double *control, unsigned steps)
{
    const oc::StatePropagator &propagator = *robot_.si->getStatePropagator();
    robot_.states->write(state.data(), at_.get());
    robot_.states->write(state.data(), next_.get());
    robot_.controls->write(control, control_.get());
    for (unsigned step = 0; step < steps; ++step, at_.swap(next_))
        propagator.propagate(at_.get(), control_.get(), robot_.si->getPropagationStepSize(), next_.get());
    robot_.states->read(at_.get(), state.data());
    work_ += steps;
}

void Guesser::brake(State &state, Schedule *schedule)
{
    if (!robot_.brake || !robot_.atRest)
        return;
    robot_.states->write(state.data(), at_.get());
    for (unsigned step = 0; step < mostBrakingSteps_ && !robot_.atRest(at_.get()); ++step)
    {
        robot_.brake(at_.get(), control_.get());
        robot_.controls->read(control_.get(), applied_.data());
        advance(state, applied_.data(), 1);
        if (schedule)
            schedule->append(applied_.data(), 1);
    }
}

std::vector<double> Guesser::coasting() const
{
    std::vector<double> control;
    for (const Coordinate &c : robot_.controls->coordinates())
        control.push_back(std::clamp(0.0, c.low, c.high));
    return control;
}

/// The controls that differ from coasting in one coordinate, which is at a bound, and the way that each sets out.
std::vector<std::pair<std::vector<double>, Point>> Guesser::boundsFrom(const State &start)
{
    std::vector<std::pair<std::vector<double>, Point>> found;
    for (unsigned i = 0; i < robot_.controls->size(); ++i)
        for (const double bound : {(*robot_.controls)[i].low, (*robot_.controls)[i].high})
        {
            std::vector<double> control = coasting();
            control[i] = bound;
            State end = start;
            advance(end, control.data(), LAG);
            found.emplace_back(control, robot_.position(end.data()) - robot_.position(start.data()));
        }
    return found;
}

bool Guesser::headsFor(const State &start, const Point &target)
{
    constexpr double STRAIGHT_AHEAD = 0.995;
    const Point way = (target - robot_.position(start.data())).normalized();
    double along = 0, furthest = 0;
    for (const auto &[control, moved] : boundsFrom(start))
        std::tie(along, furthest) = std::pair(std::max(along, moved.dot(way)), std::max(furthest, moved.norm()));
    return along > STRAIGHT_AHEAD * furthest;
}

std::optional<Schedule> Guesser::straight(const State &start, const Point &target)
{
    const Point from = robot_.position(start.data());
    const double distance = (target - from).norm();
    const std::vector<double> coast = coasting();
    std::vector<double> drive;
    double most = 0;
    for (const auto &[control, moved] : boundsFrom(start))
        if (const double progress = moved.dot(target - from); progress > most)
            std::tie(most, drive) = std::tie(progress, control);
    if (drive.empty())
        return std::nullopt;

    const auto travelled = [&](const State &state) { return (robot_.position(state.data()) - from).norm(); };
    State state = start, rows = start;
    const auto recall = [&](std::size_t step) -> State &
    { return state.assign(rows.data() + step * start.size(), rows.data() + (step + 1) * start.size()), state; };
    std::size_t driven = 0, last = 0;
    for (double before = 0; before < distance; before = travelled(state), ++last)
    {
        advance(state, driven == last ? drive.data() : coast.data(), 1);
        if (driven == last && driven > 0 && !robot_.si->satisfiesBounds(at_.get()))
            advance(recall(last), coast.data(), 1);
        else if (driven == last)
            ++driven;
        const bool getsOn = last + 1 < LAG || travelled(state) > before;
        if (!getsOn || static_cast<double>(last) >= mostBrakingSteps_ + distance / robot_.stride / LEAST_PACE)
            return std::nullopt;
        rows.insert(rows.end(), state.begin(), state.end());
    }

    // The last step from which it stops short.
    std::size_t steps = 1;
    for (std::size_t tooLate = last; steps + 1 < tooLate;)
    {
        const std::size_t middle = (steps + tooLate) / 2;
        brake(recall(middle));
        (travelled(state) < distance ? steps : tooLate) = middle;
    }
    Schedule guess(robot_);
    guess.append(drive.data(), static_cast<double>(std::min(steps, driven)));
    if (steps > driven)
        guess.append(coast.data(), static_cast<double>(steps - driven));
    brake(recall(steps), &guess);
    return guess;
}

Schedule Guesser::manoeuvre(const State &start, double longest, FunctionRef<double(const State &)> miss, Random &random)
{
    Schedule best(robot_);
    double least = INFINITY;
    State end, last;
    for (unsigned draw = 0; draw < MANOEUVRES; ++draw)
    {
        Schedule drawn(robot_);
        const double scale = random.uniform(0.2, 1) * longest;
        end = start;
        for (unsigned motions = random.between(1, MANOEUVRE_MOTIONS); motions > 0; --motions)
        {
            // Each is cut where it would break a limit or meet an obstacle.
            drawBangBang(robot_, random, applied_.data());
            unsigned steps = 0;
            for (const double wanted = random.uniform(0.2, 1) * scale; steps < wanted; ++steps)
            {
                last = end;
                advance(end, applied_.data(), 1);
                if (!robot_.si->isValid(at_.get()))
                {
                    end.swap(last);
                    break;
                }
            }
            drawn.append(applied_.data(), steps);
        }
        brake(end);
        if (const double distance = miss(end); distance < least)
            std::tie(least, best) = std::tie(distance, drawn);
    }
    return best;
}
}  // namespace kite
