#include "lattice/Trip.h"

#include "team/TrackBuilder.h"

#include <kite/support/Angle.h>

namespace kite
{
Trip::Trip(const MemberPtr &member, const GoalProfile &goal, const ManoeuvreBundle &manoeuvres,
           const std::optional<Point> &place)
  : robot(member), bundle(manoeuvres), startCentre(bundle.vehicle.centreOf(robot->start.data())), goal_(goal),
    vehicle_(bundle.vehicle), target_(goal.targetNear(place.value_or(startCentre))),
    heedsHeading_(robot->pose->heading && goal.survey.heeds(*robot->pose->heading)), scratch_(newState(*robot->si))
{
    if (place)
        vehicle_.move(target_.data(), *place - robot->position(target_.data()));
    goalCentre = vehicle_.centreOf(target_.data());
    const Point &half = vehicle_.half;
    goalCover = std::max(std::min({half.x(), half.y(), bundle.grid.axes == 3 ? half.z() : half.y()}) + bundle.padding -
                             (heedsHeading_ ? 0 : 2 * vehicle_.centre.norm()) - goal.extent,
                         0.0);
    findDepartures();
    findArrivals();
}

std::vector<NearPlace> Trip::starts(LatticeGraph &graph) const
{
    return start ? std::vector{NearPlace{graph.at(start->cell), 0}} : graph.around(startCentre);
}

float Trip::roughSteps(LatticeGraph &graph) const
{
    return Distances::rough(graph, starts(graph), goalCentre);
}

void Trip::findDepartures()
{
    // In lanes. A drive corrects this much, or can bear it.
    constexpr double NEAR_ENOUGH = 0.01;
    const std::vector<Mode> &modes = bundle.modes();
    const auto errorOf = [this](const Mode &mode)
    { return vehicle_.attitudeError(mode.state.data(), robot->start.data()); };
    const auto nearest = std::min_element(modes.begin(), modes.end(),
                                          [&](const Mode &a, const Mode &b) { return errorOf(a) < errorOf(b); });
    const LatticeState state{bundle.grid.nearest(startCentre), static_cast<unsigned>(nearest - modes.begin())};
    TrackBuilder still(robot, robot->start);
    still.advance(vehicle_.hold.data(), 1, false);
    if (vehicle_.error(still.last(), robot->start.data()) < TOUCH)
        wait = standing(robot->start);
    if (wait && nearest->wait &&
        vehicle_.error(stateOf(state).data(), robot->start.data()) <
            std::min(NEAR_ENOUGH * bundle.grid.lane(), goal_.extent / 4))
        return void(start = state);

    for (const Manoeuvre *guess : nearest->out)
        if (!guess->shift.isZero())
            departures.push_back(rampOf({state.cell + guess->shift, guess->to}, {guess}, startCentre));
    if (!nearest->wait)
        return;
    for (const Cell &cell : bundle.grid.around(startCentre))
        departures.push_back(rampOf({cell, state.mode}, {nearest->wait}, startCentre));
    // In an aisle it may have to turn before it can set out.
    for (const Manoeuvre *hop : bundle.hops())
    {
        std::vector<const Manoeuvre *> guess = turnsBetween(state.mode, hop->from);
        guess.push_back(hop);
        if (guess.size() > 1)
            departures.push_back(rampOf({state.cell + hop->shift, hop->to}, guess, startCentre));
        if (guess[0]->from == state.mode && isAlong(*hop, bundle.grid.centre(state.cell) - startCentre))
            departures.push_back(rampOf({state.cell, hop->to}, guess, startCentre));
    }
}

void Trip::findArrivals()
{
    Probe probe(*robot);
    for (unsigned number = 0; number < bundle.modes().size() && bundle.modes()[number].wait; ++number)
    {
        const Mode &mode = bundle.modes()[number];
        const State target = targetFor(number);
        const Point centre = vehicle_.centreOf(target.data());
        const Cell nearest = bundle.grid.nearest(centre);
        if (std::abs(wrapAngle(vehicle_.headingOf(target.data()) - vehicle_.headingOf(mode.state.data()))) >
                PI / 4 - 0.01 ||
            (endsAt({nearest, number}) && probe.fits(stateOf({nearest, number}).data())) ||
            (!heedsHeading_ && !probe.fits(target.data())))
            continue;
        for (const Manoeuvre *guess : mode.in)
            if (!guess->shift.isZero())
                arrivals.push_back(rampOf({nearest - guess->shift, guess->from}, {guess}, centre));
        for (const Cell &cell : bundle.grid.around(centre))
            arrivals.push_back(rampOf({cell, number}, {mode.wait}, centre));
        for (const Manoeuvre *hop : bundle.hops())
        {
            std::vector<const Manoeuvre *> guess =
                heedsHeading_ ? turnsBetween(hop->to, number) : std::vector<const Manoeuvre *>();
            guess.insert(guess.begin(), hop);
            if (guess.size() > 1)
                arrivals.push_back(rampOf({nearest - hop->shift, hop->from}, guess, centre));
            if (guess.back()->to == number && isAlong(*hop, centre - bundle.grid.centre(nearest)))
                arrivals.push_back(rampOf({nearest, hop->from}, guess, centre));
        }
    }
}

bool Trip::isAlong(const Manoeuvre &hop, const Point &way) const
{
    return bundle.grid.way(hop.shift).normalized().dot(way) > way.norm() / 2;
}

/// `end` is where it is off the lattice.
Trip::Ramp Trip::rampOf(const LatticeState &state, std::vector<const Manoeuvre *> guess, const Point &end) const
{
    double steps = (bundle.grid.centre(state.cell) - end).norm() / robot->stride;
    for (const Manoeuvre *each : guess)
        steps += each->steps - bundle.grid.way(each->shift).norm() / robot->stride;
    // With no guess to bend, a vehicle that has a heading mostly has to go to and fro.
    if (guess[0]->isWait() && robot->pose->heading)
        steps += 3 * bundle.grid.lane() / robot->stride;
    return {state, std::move(guess), std::max(static_cast<int>(steps), 1)};
}

/// On the spot, the shorter way round, and by a right angle at most. Empty if there are none.
std::vector<const Manoeuvre *> Trip::turnsBetween(unsigned from, unsigned to) const
{
    for (const Manoeuvre *first : bundle.modes()[from].out)
        if (from != to && first->shift.isZero() && first->to == to)
            return {first};
    for (const Manoeuvre *first : bundle.modes()[from].out)
        for (const Manoeuvre *second : bundle.modes()[first->to].out)
            if (from != to && first->shift.isZero() && second->shift.isZero() && second->to == to)
                return {first, second};
    return {};
}

const Manoeuvre *Trip::departure(std::size_t index, LatticeGraph &graph)
{
    Ramp &ramp = departures[index];
    if (!std::exchange(ramp.isTried, true) &&
        (ramp.manoeuvre = bend(ramp, {robot->start, stateOf(ramp.state), {}}, graph)))
        std::tie(ramp.manoeuvre->to, ramp.manoeuvre->shift, ramp.manoeuvre->wait) =
            std::tie(ramp.state.mode, ramp.state.cell, ramp.guess.back()->wait);
    return ramp.manoeuvre ? &*ramp.manoeuvre : nullptr;
}

const Manoeuvre *Trip::arrival(std::size_t index, LatticeGraph &graph)
{
    Ramp &ramp = arrivals[index];
    if (!std::exchange(ramp.isTried, true))
        if ((ramp.manoeuvre =
                 bend(ramp, {stateOf(ramp.state), targetFor(ramp.guess.back()->to), {}, !heedsHeading_}, graph)))
        {
            const Track &track = *ramp.manoeuvre->track;
            const State end(track.state(track.steps()), track.state(track.steps() + 1));
            robot->states->write(end.data(), scratch_.get());
            if (robot->mayFinish(scratch_.get()))
                ramp.manoeuvre->wait = &ramp.wait.emplace(standing(ramp.manoeuvre->target = end));
        }
    return ramp.wait ? &*ramp.manoeuvre : nullptr;
}

std::optional<Manoeuvre> Trip::bend(const Ramp &ramp, const Steering::Problem &problem, LatticeGraph &graph) const
{
    // The robots of a fleet ask for the ramps of a station again and again.
    constexpr std::size_t MOST_KNOWN = 20000;
    std::uint64_t key = problem.isHeadingFree ? 1 : 0;
    for (const State *state : {&problem.from, &problem.to})
        for (const double value : *state)
            key = mix(key, static_cast<std::uint64_t>(std::llround(value * 1e4 / bundle.grid.lane())));
    for (const Manoeuvre *each : ramp.guess)
        key = mix(key, each->number);
    if (graph.ramps.size() == MOST_KNOWN)
        graph.ramps.clear();
    auto known = graph.ramps.find(key);
    if (known == graph.ramps.end())
        known = graph.ramps.emplace(key, steer(ramp, problem, graph.steering)).first;
    std::optional<Steering::Solution> found = known->second;
    TrackBuilder track(robot, problem.from);
    for (std::size_t motion = 0; found && motion < found->schedule.size(); ++motion)
        if (!track.advance(found->schedule.control(motion), static_cast<unsigned>(found->schedule.steps(motion))))
            found.reset();
    if (!found)
        return std::nullopt;
    return Manoeuvre(vehicle_, bundle.grid, problem.from, problem.to, std::move(found->schedule), bundle.padding);
}

std::optional<Steering::Solution> Trip::steer(const Ramp &ramp, Steering::Problem problem, Steering &steering) const
{
    const Grid &grid = bundle.grid;
    const Point from = grid.local(vehicle_.centreOf(problem.from.data())),
                to = grid.local(vehicle_.centreOf(problem.to.data()));
    const Point half = grid.span * grid.pitch / 2;
    problem.room.box = {from.cwiseMin(to) - half, from.cwiseMax(to) + half};
    Schedule guess(*robot);
    for (const Manoeuvre *each : ramp.guess)
        for (std::size_t motion = 0; motion < each->schedule.size(); ++motion)
            guess.addMotion(each->schedule.control(motion), each->schedule.steps(motion));
    if (Random random(keyOf(ramp.state.cell)); ramp.guess[0]->isWait())
        guess = steering.draw(vehicle_.hold, 0.05, Steering::MOTIONS,
                              ramp.steps + (robot->pose->heading ? 0 : grid.lane() / robot->stride), random);
    guess.resample(Steering::MOTIONS, 2 * Steering::MOTIONS);
    return ramp.guess[0]->isWait() ? steering.connect(problem, guess) : steering.bend(problem, guess);
}

bool Trip::endsAt(const LatticeState &state)
{
    const Mode &mode = bundle.modes()[state.mode];
    if (!mode.wait || !goal_.isNear(robot->position(mode.state.data()) + bundle.grid.way(state.cell)))
        return false;
    // A drive may end a little off its place.
    const State values = stateOf(state);
    const double off = vehicle_.palette.empty() ? goal_.extent / 4 : goal_.extent / 2;
    for (unsigned side = 0; side < 2 * robot->pose->position.size(); ++side)
    {
        State moved = values;
        vehicle_.move(moved.data(), (side % 2 == 0 ? off : -off) / 4 * Point::Unit(side / 2));
        robot->states->write(moved.data(), scratch_.get());
        if (!robot->mayFinish(scratch_.get()))
            return false;
    }
    return true;
}

Manoeuvre Trip::standing(const State &state) const
{
    return {vehicle_, bundle.grid, state, state, bundle.modes()[0].wait->schedule, bundle.padding};
}

State Trip::stateOf(const LatticeState &state) const
{
    State values = bundle.modes()[state.mode].state;
    vehicle_.move(values.data(), bundle.grid.way(state.cell));
    return values;
}

/// A state of rest, with all that the goal asks for.
State Trip::targetFor(unsigned mode) const
{
    State state =
        heedsHeading_ ? vehicle_.restAt(Point::Zero(), vehicle_.headingOf(target_.data())) : bundle.modes()[mode].state;
    for (unsigned i = 0; i < state.size(); ++i)
        state[i] = goal_.survey.heeds(i) || goal_.positionWeights[i] > 0 ? target_[i] : state[i];
    return state;
}
}  // namespace kite
