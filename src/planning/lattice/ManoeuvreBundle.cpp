#include "lattice/ManoeuvreBundle.h"

#include "team/TrackBuilder.h"

#include <kite/support/Angle.h>

#include <numeric>
#include <set>

namespace kite
{
namespace
{
/// The motions of a manoeuvre, and of one round of shuffling.
constexpr unsigned MOTIONS = Steering::MOTIONS, SHUFFLE_MOTIONS = 9;
/// The random guesses that one manoeuvre gets.
constexpr unsigned GUESSES = 4;
/// In lanes: how far a manoeuvre keeps from the edge of its room, and how far it may leave the room at worst.
constexpr double MARGIN = 0.015, MOST_EXCESS = 0.2;
/// A curve that takes this many times as long as cruising its two legs is also made at twice the size, up to a limit
/// in lanes.
constexpr double SLOW_CURVE = 1.25;
constexpr int LARGEST = 8;
/// A gait must reach this share of the top speed.
constexpr double SLOWEST_GAIT = 0.05;

/// Those in the plane come first, anticlockwise.
std::vector<Cell> directionsOf(std::size_t axes)
{
    std::vector<Cell> directions{{1, 0, 0},  {1, 1, 0},   {0, 1, 0},  {-1, 1, 0},
                                 {-1, 0, 0}, {-1, -1, 0}, {0, -1, 0}, {1, -1, 0}};
    for (const int z : {1, -1})
        for (std::size_t level = 0; level <= 8 && axes == 3; ++level)
            directions.push_back(Cell(0, 0, z) + (level < 8 ? directions[level] : Cell::Zero()));
    return directions;
}

double angleBetween(const Cell &a, const Cell &b)
{
    const Point x = a.cast<double>(), y = b.cast<double>();
    return std::atan2(x.cross(y).norm(), x.dot(y));
}

TrackPtr propagated(const MemberPtr &robot, const State &start, const Schedule &schedule)
{
    TrackBuilder track(robot, start);
    for (std::size_t motion = 0; motion < schedule.size(); ++motion)
        track.advance(schedule.control(motion), static_cast<unsigned>(schedule.steps(motion)), false);
    return track.track();
}
}  // namespace

Manoeuvre::Manoeuvre(const Vehicle &vehicle, const Grid &grid, State from, State to, Schedule controls, double padding)
  : start(std::move(from)), target(std::move(to)), schedule(std::move(controls)),
    steps(static_cast<int>(schedule.total()))
{
    track = propagated(vehicle.robot, start, schedule);
    footprint = footprintOf(grid, *track, padding, {0, track->steps()}, true);
}

ManoeuvreBundle::ManoeuvreBundle(const Vehicle &vehicle, const Grid &grid, double padding)
  : vehicle(vehicle), grid(grid), padding(padding + (vehicle.palette.empty() ? 0 : MOST_EXCESS / 4 * grid.lane())),
    steering_(vehicle, this->grid)
{
    const std::vector<Cell> directions = directionsOf(2);
    for (rests_ = 0; rests_ < (vehicle.angles.empty() ? 1 : directions.size()); ++rests_)
    {
        const Point way = grid.way(directions[rests_]);
        modes_.push_back({vehicle.restAt(grid.origin, std::atan2(way.y(), way.x()))});
    }
    Schedule wait(*vehicle.robot);
    wait.addMotion(vehicle.hold.data(), 1);
    for (unsigned rest = 0; rest < rests_; ++rest)
    {
        Manoeuvre &added = add(rest, rest, Cell::Zero(), wait);
        modes_[rest].wait = added.wait = &added;
    }
    core_ = modes_[0].wait->footprint;
    for (unsigned rest = 1; rest < rests_; ++rest)
        for (Patch &patch : core_)
        {
            std::uint64_t mask = 0;
            for (const Patch &other : modes_[rest].wait->footprint)
                mask |= other.tile == patch.tile ? other.mask : 0;
            patch.mask &= mask;
        }
    core_.erase(std::remove_if(core_.begin(), core_.end(), [](const Patch &patch) { return patch.mask == 0; }),
                core_.end());
    findGaits();
}

void ManoeuvreBundle::findGaits()
{
    for (unsigned rest = 0; rest < rests_; ++rest)
        for (const Cell &direction : directionsOf(vehicle.robot->pose->position.size()))
        {
            const Point way = grid.way(direction);
            Steering::Trim trim = steering_.trim(modes_[rest].state, way.normalized(), 2 * vehicle.robot->stride);
            if (trim.stride < SLOWEST_GAIT * vehicle.robot->stride)
                continue;
            const int steps = static_cast<int>(std::ceil(way.norm() / trim.stride));
            if (vehicle.palette.empty())
                trim = steering_.trim(modes_[rest].state, way.normalized(), way.norm() / steps);
            const bool cruises =
                vehicle.attitudeError(trim.state.data(), modes_[rest].state.data()) > steering_.tolerance();
            gaits_.push_back(
                {direction, rest, cruises ? static_cast<unsigned>(modes_.size()) : rest, steps, trim.control});
            if (cruises)
                modes_.push_back({trim.state});
        }
}

bool ManoeuvreBundle::build(StopCondition &stop)
{
    // Whether it can turn on the spot decides which curves it needs.
    for (; turnsMade_ < rests_; ++turnsMade_)
    {
        if (stop())
            return false;
        if (rests_ > 1)
            makeTurns(turnsMade_);
        if (turnsMade_ + 1 == rests_)
            requestCurves();
    }
    for (; !requests_.empty(); requests_.pop_front())
    {
        if (requests_.size() % 16 == 0 && stop())
            return false;
        make(requests_.front());
    }
    return true;
}

void ManoeuvreBundle::requestCurves()
{
    const auto gaitOf = [this](unsigned rest, const Cell &direction) -> const Gait *
    {
        const auto found =
            std::find_if(gaits_.begin(), gaits_.end(),
                         [&](const Gait &gait) { return gait.rest == rest && (gait.direction == direction).all(); });
        return found == gaits_.end() ? nullptr : &*found;
    };
    const auto request = [this](const Gait &start, const Gait &end, const Gait *second, int size, bool stops)
    {
        for (const unsigned from : std::set{start.cruise, stops ? start.rest : start.cruise})
            for (const unsigned to : std::set{end.cruise, stops ? end.rest : end.cruise})
                requests_.push_back({from, to, &start, second, size});
    };
    for (const Gait &gait : gaits_)
    {
        for (const int size : std::set{1, grid.span})
            request(gait, gait, nullptr, size, true);
        for (const Cell &direction : directionsOf(vehicle.robot->pose->position.size()))
        {
            const double angle = angleBetween(gait.direction, direction);
            const bool isCorner =
                gait.direction.abs().sum() + direction.abs().sum() == 2 && std::abs(angle - PI / 2) < 0.01;
            if (!isCorner && (angle < 0.01 || angle > PI / 4 + 0.01))
                continue;
            // It keeps its heading if it can, and else turns with the way.
            const double turn =
                std::atan2(direction.y(), direction.x()) - std::atan2(gait.direction.y(), gait.direction.x());
            const Gait *next = gaitOf(gait.rest, direction);
            next = next ? next
                        : gaitOf((gait.rest + static_cast<unsigned>(std::lround(turn / (PI / 4)) + 8)) % rests_,
                                 direction);
            if (next)
                request(gait, *next, next, grid.span, !pivots_);
            if (next && !isCorner && grid.axes < 3)
                request(gait, gait, next, grid.span, !pivots_);
        }
    }
}

void ManoeuvreBundle::make(const Request &request)
{
    const Cell corner = request.size * request.first->direction;
    const Cell shift = corner + (request.second ? Cell(request.size * request.second->direction) : Cell::Zero());
    const Steering::Problem problem = problemOf(request.from, request.to, corner, shift);
    Cell sides = shift.abs();
    std::sort(sides.begin(), sides.end());
    const Signature signature{
        sides[0],
        sides[1],
        sides[2],
        request.first->direction.abs().sum(),
        (request.from < rests_ ? 1 : 0) + (request.to < rests_ ? 2 : 0),
        request.second && (request.to == request.second->rest || request.to == request.second->cruise) ? 1 : 0};
    std::optional<Schedule> schedule = solve(problem, request, signature);
    const int cruising = request.size * (request.first->steps + (request.second ? request.second->steps : 0));
    const bool isSlow = schedule && request.second && request.from == request.first->cruise &&
                        schedule->total() > SLOW_CURVE * cruising && (request.to >= rests_ || modes_.size() == rests_);
    if ((!schedule || isSlow) && request.size < LARGEST * grid.span && request.size >= grid.span)
        requests_.push_back({request.from, request.to, request.first, request.second, 2 * request.size});
    if (schedule)
        add(request.from, request.to, shift, std::move(*schedule));
}

std::optional<Schedule> ManoeuvreBundle::solve(const Steering::Problem &problem, const Request &request,
                                               const Signature &signature)
{
    const Gait &gait = *request.first;
    const int cruising = request.size * (gait.steps + (request.second ? request.second->steps : 0));
    Schedule steady(*vehicle.robot);
    steady.addMotion(gait.control.data(), cruising);
    if (vehicle.palette.empty() && steady.holdable(cruising) == cruising && steering_.excessOf(problem, steady))
        return steady;
    if (std::optional<Schedule> image = findImage(problem, signature))
        return image;
    unsigned &failures = failures_[{signature, gait.steps}];
    std::optional<Steering::Solution> best;
    const auto costOf = [](const Steering::Solution &each)
    { return each.schedule.total() * (1 + std::max(each.excess - MARGIN, 0.0) / MARGIN); };
    for (unsigned guess = 0;
         guess < GUESSES && failures == 0 && !(best && costOf(*best) < (guess + 1) * SLOW_CURVE * cruising); ++guess)
        if (auto found = steering_.connect(problem, steering_.draw(gait.control, 0.15 * guess,
                                                                   vehicle.palette.empty() ? MOTIONS : 2 * MOTIONS,
                                                                   cruising, random_));
            found && found->excess < MOST_EXCESS && (!best || costOf(*found) < costOf(*best)))
            best = std::move(found);
    if (!best)
        return ++failures, std::nullopt;
    return solved_[signature].emplace_back(std::move(best->schedule));
}

/// Most manoeuvres are another one with some controls negated or exchanged: turned, mirrored or driven in reverse.
std::optional<Schedule> ManoeuvreBundle::findImage(const Steering::Problem &problem, const Signature &signature)
{
    constexpr unsigned MOST_CONTROLS = 3;
    const ControlLayout &controls = *vehicle.robot->controls;
    const unsigned width = vehicle.palette.empty() ? std::min(controls.size(), MOST_CONTROLS) : 0;
    std::vector<unsigned> order(width);
    std::iota(order.begin(), order.end(), 0);
    do
        for (const Schedule &known : solved_[signature])
            for (unsigned signs = 0; signs < 1U << width; ++signs)
            {
                Schedule image = known;
                bool isAllowed = true;
                for (std::size_t motion = 0; motion < known.size(); ++motion)
                    for (unsigned j = 0; j < width; ++j)
                    {
                        const double value = known.control(motion)[order[j]] * ((signs >> j & 1) != 0 ? -1 : 1);
                        isAllowed &= value >= controls[j].low && value <= controls[j].high;
                        image.control(motion)[j] = value;
                    }
                if (isAllowed && steering_.excessOf(problem, image))
                    return image;
            }
    while (std::next_permutation(order.begin(), order.end()));
    return std::nullopt;
}

void ManoeuvreBundle::makeTurns(unsigned from)
{
    for (const int eighths : {1, -1})
    {
        const Manoeuvre *turn = makeTurn(from, eighths, Cell::Zero());
        const auto staysPut = [&](unsigned step)
        {
            const Track &track = *turn->track;
            return std::min((vehicle.centreOf(track.state(step)) - grid.origin).norm(),
                            (track.position(step) - track.position(0)).norm()) < MARGIN * grid.lane();
        };
        turnsInLane_ &=
            turn && steering_.excessOf(problemOf(from, turn->to, Cell::Zero(), Cell::Zero()), turn->schedule) < MARGIN;
        pivots_ &= turn != nullptr;
        for (unsigned step = 0; pivots_ && step < turn->track->steps(); ++step)
            pivots_ = staysPut(step);
    }
    for (const int eighths : {2, -2})
        if (pivots_ && modes_.size() > rests_)
            makeTurn(from, eighths, Cell::Zero());
        // A long vehicle that stands across an aisle needs some of its length to turn into it.
        else if (!turnsInLane_ && from % 2 == 0)
            makeTurn(from, eighths, grid.span * directionsOf(2)[(from + rests_ + eighths) % rests_]);
}

/// Null if it finds none.
const Manoeuvre *ManoeuvreBundle::makeTurn(unsigned from, int eighths, const Cell &shift)
{
    const unsigned to = (from + rests_ + eighths) % rests_;
    const Steering::Problem problem = problemOf(from, to, shift, shift);
    const double angle = wrapAngle(vehicle.headingOf(problem.to.data()) - vehicle.headingOf(problem.from.data()));
    const Signature signature{0, 0, shift.abs().sum(), 0, 0, static_cast<int>(std::lround(1e3 * std::abs(angle)))};
    std::optional<Schedule> schedule = findImage(problem, signature);
    if (unsigned &failures = failures_[{signature, 0}]; !schedule && failures == 0)
    {
        if (const std::optional<Steering::Solution> found = shuffle(problem, angle, shift.isZero()))
            schedule = solved_[signature].emplace_back(found->schedule);
        failures += schedule ? 0 : 1;
    }
    return schedule ? &add(from, to, shift, std::move(*schedule)) : nullptr;
}

/// Turns by going to and fro. The less room it has, the more motions it takes. Where it stays put, those are rounds of
/// the same, each by a part of the angle.
std::optional<Steering::Solution> ManoeuvreBundle::shuffle(const Steering::Problem &problem, double angle,
                                                           bool staysPut)
{
    const double usualSteps = 1.5 * grid.lane() / vehicle.robot->stride;
    std::optional<Steering::Solution> best =
        steering_.connect(problem, steering_.draw(vehicle.hold, 0.02, MOTIONS / 2, usualSteps / 3, random_));
    for (unsigned rounds = 1; rounds <= (vehicle.palette.empty() ? 2 : 1); ++rounds)
        for (unsigned guess = 0; guess < rounds * rounds * GUESSES && !(best && best->excess < MARGIN); ++guess)
        {
            // More guesses only pay where the first have come near.
            if (guess == GUESSES && !(best && best->excess < MOST_EXCESS))
                break;
            Steering::Problem round = problem;
            if (staysPut)
                round.to = vehicle.restAt(grid.origin, vehicle.headingOf(problem.from.data()) + angle / rounds);
            const auto found =
                steering_.squeeze(round, steering_.draw(vehicle.hold, 0.7, SHUFFLE_MOTIONS * (staysPut ? 1 : rounds),
                                                        (1 + guess % 2) * usualSteps, random_));
            if (!found)
                continue;
            Schedule whole(*vehicle.robot);
            for (std::size_t motion = 0; motion < (staysPut ? rounds : 1) * found->schedule.size(); ++motion)
                whole.addMotion(found->schedule.control(motion % found->schedule.size()),
                                found->schedule.steps(motion % found->schedule.size()));
            if (const std::optional<double> excess = steering_.excessOf(problem, whole);
                excess && (!best || *excess < best->excess))
                best = {whole, *excess};
        }
    return best;
}

/// The room is the box around the lanes of its places. A right angle also keeps off the inside of its corner.
Steering::Problem ManoeuvreBundle::problemOf(unsigned from, unsigned to, const Cell &corner, const Cell &shift) const
{
    const Point half = (0.5 - MARGIN) * grid.span * grid.pitch, bend = corner.cast<double>() * grid.pitch.array();
    const Point end = shift.cast<double>() * grid.pitch.array();
    Steering::Problem problem{modes_[from].state, modes_[to].state, {{end.cwiseMin(0) - half, end.cwiseMax(0) + half}}};
    vehicle.move(problem.to.data(), grid.way(shift));
    if (grid.axes < 3 && !bend.isZero() && !(end - bend).isZero() && bend.dot(end - bend) == 0)
    {
        const Point inside = end - bend, size = 2 * (end.cwiseAbs() - half).cwiseMax(0);
        problem.room.corner = Shape::box({inside.x(), inside.y(), 0}, {size.x(), size.y(), 0});
    }
    return problem;
}

Manoeuvre &ManoeuvreBundle::add(unsigned from, unsigned to, const Cell &shift, Schedule schedule)
{
    State target = modes_[to].state;
    vehicle.move(target.data(), grid.way(shift));
    Manoeuvre &added =
        manoeuvres_.emplace_back(vehicle, grid, modes_[from].state, std::move(target), std::move(schedule), padding);
    for (Patch &patch : added.footprint)
        patch.times = {std::shared_ptr<void>(), times_.emplace_back(patch.times).get()};
    std::tie(added.number, added.from, added.to, added.shift) = std::tuple(manoeuvres_.size() - 1, from, to, shift);
    added.wait = modes_[to].wait;
    if (from == to && from < rests_ && shift.abs().sum() == grid.span && shift.abs().maxCoeff() == grid.span)
        hops_.push_back(&added);
    slowestTurn_ = std::max(slowestTurn_, shift.isZero() ? added.steps : 0);
    if (from != to || !shift.isZero())
    {
        modes_[from].out.push_back(&added);
        modes_[to].in.push_back(&added);
    }
    return added;
}
}  // namespace kite
