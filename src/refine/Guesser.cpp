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
    robot_.states->write(state.data(), at_.get());
    robot_.states->write(state.data(), next_.get());
    robot_.controls->write(control, control_.get());
    for (unsigned step = 0; step < steps; ++step, at_.swap(next_))
        robot_.si->propagate(at_.get(), control_.get(), 1, next_.get());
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

/// Each candidate differs from coasting in one coordinate. Empty if none makes progress.
std::vector<double> Guesser::controlTowards(const State &start, const Point &way, const std::vector<double> &coast)
{
    std::vector<double> best;
    double most = 0;
    for (unsigned i = 0; i < coast.size(); ++i)
        for (const double bound : {(*robot_.controls)[i].low, (*robot_.controls)[i].high})
        {
            std::vector<double> control = coast;
            control[i] = bound;
            State end = start;
            advance(end, control.data(), LAG);
            if (const double progress = (robot_.position(end.data()) - robot_.position(start.data())).dot(way);
                progress > most)
                std::tie(most, best) = std::tie(progress, control);
        }
    return best;
}

std::optional<Schedule> Guesser::straight(const State &start, const Point &target)
{
    const Point from = robot_.position(start.data());
    const double distance = (target - from).norm();
    std::vector<double> coast;
    for (const Coordinate &c : robot_.controls->coordinates())
        coast.push_back(std::clamp(0.0, c.low, c.high));
    const std::vector<double> drive = controlTowards(start, target - from, coast);
    if (drive.empty())
        return std::nullopt;

    const auto travelled = [&](const State &state) { return (robot_.position(state.data()) - from).norm(); };
    std::vector<State> states{start};
    std::size_t driven = 0;
    while (travelled(states.back()) < distance)
    {
        State next = states.back();
        const bool drives = driven + 1 == states.size();
        advance(next, drives ? drive.data() : coast.data(), 1);
        if (drives && driven > 0 && !robot_.si->satisfiesBounds(at_.get()))
            advance(next = states.back(), coast.data(), 1);
        else if (drives)
            ++driven;
        const bool getsOn = states.size() < LAG || travelled(next) > travelled(states.back());
        if (!getsOn || static_cast<double>(states.size()) > mostBrakingSteps_ + distance / robot_.stride / LEAST_PACE)
            return std::nullopt;
        states.push_back(std::move(next));
    }

    const auto stopsShort = [&](State state)
    {
        brake(state);
        return travelled(state) < distance;
    };
    const auto tooLate = std::partition_point(states.begin(), states.end(), stopsShort);
    const auto steps = static_cast<std::size_t>(std::max<std::ptrdiff_t>(tooLate - states.begin() - 1, 1));
    Schedule guess(robot_);
    guess.append(drive.data(), static_cast<double>(std::min(steps, driven)));
    if (steps > driven)
        guess.append(coast.data(), static_cast<double>(steps - driven));
    brake(states[steps], &guess);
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
