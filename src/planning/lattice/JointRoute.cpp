#include "lattice/JointRoute.h"

namespace kite
{
namespace
{
/// LaCAM gets this many rounds for each hop of the longest trip, and enough more to make this many turns in all.
constexpr double ROUNDS_PER_HOP = 10, MORE_TURNS = 200000;
/// The search for a leg: its weight, and the edges that it may test.
constexpr float LEG_WEIGHT = 1.5F;
constexpr std::size_t LEG_BUDGET = 50000;
constexpr std::size_t NO_HOP = ~std::size_t{0};
}  // namespace

JointRoute::JointRoute(SearchContext &context, Lattice &lattice, const std::vector<unsigned> &robots, double effort,
                       std::uint64_t seed)
  : context_(context), grid_(*lattice.grid()), seed_(seed), effort_(effort), lease_(context.memory)
{
    for (const unsigned robot : robots)
    {
        Lattice::GraphLease &graph = graphs_[lattice.bundle(robot)];
        if (!graph)
            graph = lattice.graph(*lattice.bundle(robot));
        drivers_.push_back({robot, *lattice.trip(robot), *graph, {}});
    }
    chooseCrossings(0);
    chooseCrossings(1);
    // The moving obstacles come after the drivers, who each have one number for their moves and one for standing.
    for (std::size_t i = 0; i < context.team.obstacles().size(); ++i)
        reservations_.add(static_cast<unsigned>(2 * robots.size() + i),
                          footprintOf(grid_, *context.team.obstacles()[i], context.team.rules().clearance / 2, {}), 0,
                          static_cast<int>(context.team.delaySteps()));
}

/// Gives each robot a crossing of its own near its start or its goal, the nearest pairs first.
void JointRoute::chooseCrossings(unsigned end)
{
    std::vector<std::tuple<double, std::size_t, std::array<int, 3>>> pairs;
    for (std::size_t agent = 0; agent < drivers_.size(); ++agent)
    {
        Driver &driver = drivers_[agent];
        const Point &centre = end == 0 ? driver.trip.startCentre : driver.trip.goalCentre;
        const Cell middle = grid_.nearest(centre);
        const int reach = grid_.span + grid_.span / 2, height = grid_.axes == 3 ? reach : 0;
        for (int z = middle.z() - height; z <= middle.z() + height; ++z)
            for (int y = middle.y() - reach; y <= middle.y() + reach; ++y)
                for (int x = middle.x() - reach; x <= middle.x() + reach; ++x)
                    if (grid_.isOnLane(0, x) && grid_.isOnLane(1, y) && grid_.isOnLane(2, z) &&
                        driver.graph.edges(driver.graph.at({x, y, z}), LatticeGraph::LANES).size() > 0)
                        pairs.push_back({(grid_.centre({x, y, z}) - centre).norm(), agent, {x, y, z}});
    }
    std::sort(pairs.begin(), pairs.end());
    CellTable isTaken;
    std::vector<char> hasOne(drivers_.size());
    for (const auto &[distance, agent, place] : pairs)
        if (const Cell cell(place.data()); !hasOne[agent] && std::exchange(isTaken[keyOf(cell)], 1) == 0)
            std::tie(drivers_[agent].ends[end], hasOne[agent]) = std::pair(cell, 1);
    for (std::size_t agent = 0; agent < drivers_.size(); ++agent)
        drivers_[agent].isLost |= !hasOne[agent];
}

bool JointRoute::run()
{
    if (!hasOrder_ && !findOrder())
        return !context_.stop.hasHeld();
    if (!driveEnds(false) || !driveHops() || !driveEnds(true))
        return false;
    for (; driven_ < drivers_.size(); ++driven_)
    {
        if (context_.stop())
            return false;
        const Driver &driver = drivers_[driven_];
        if (driver.isLost)
            continue;
        const DrivenRoute result = drive(driver.trip.robot, driver.route, 0, driver.graph);
        if (result.arrives && obstacles_.conflicts(*result.track, driver.robot).empty())
            tracks_.push_back({driver.robot, {result.track, footprintOf(grid_, driver.start, driver.route)}});
    }
    return true;
}

bool JointRoute::findOrder()
{
    std::vector<Driver> kept;
    for (; !lacam_ && next_ < drivers_.size(); ++next_)
    {
        if (context_.stop())
            return false;
        Driver &driver = drivers_[next_];
        if (driver.isLost)
            continue;
        Agent agent{driver.graph,
                    driver.graph.at(driver.ends[0]),
                    driver.graph.at(driver.ends[1]),
                    {driver.graph, LatticeGraph::LANES, {{driver.graph.at(driver.ends[1]), 0}}, driver.ends[0]}};
        const float hops = agent.toGoal(agent.start) / driver.graph.laneSteps();
        if ((driver.isLost = hops == INFINITY))
            continue;
        roundsLeft_ = std::max(roundsLeft_, ROUNDS_PER_HOP * hops);
        agents_.push_back(std::move(agent));
    }
    if (!lacam_)
    {
        std::copy_if(drivers_.begin(), drivers_.end(), std::back_inserter(kept),
                     [](const Driver &driver) { return !driver.isLost; });
        drivers_.swap(kept);
        roundsLeft_ = effort_ * (roundsLeft_ + MORE_TURNS / static_cast<double>(drivers_.size() + 1));
        lacam_.emplace(std::move(agents_), seed_);
    }
    while (!lacam_->advance())
    {
        lease_.set(lacam_->bytes());
        if (lacam_->isExhausted() || --roundsLeft_ < 0 || context_.stop())
            return false;
    }
    order_ = lacam_->solution();
    lacam_.reset();
    CellTable lastToLeave;
    for (std::size_t index = 0; index < order_.size(); ++index)
    {
        Driver &driver = drivers_[order_[index].agent];
        lastToLeave[keyOf(berthOf(driver, driver.hops.size()).cell)] = static_cast<unsigned>(index) + 1;
        waitsFor_.push_back(lastToLeave.get(keyOf(driver.graph.cell(order_[index].to))) - std::size_t{1});
        driver.hops.push_back(index);
    }
    isMade_.resize(order_.size());
    next_ = 0;
    for (unsigned agent = 0; agent < drivers_.size(); ++agent)
    {
        Driver &driver = drivers_[agent];
        const std::optional<LatticeState> &start = driver.trip.start;
        driver.start = {driver.trip.wait ? &*driver.trip.wait : nullptr, Cell::Zero(), 0};
        if (start && (start->cell == driver.ends[0]).all())
            driver.state = start;
        reserve(agent, driver.start, {});
    }
    return hasOrder_ = true;
}

/// From the starts to the first crossings, or from the last to the goals. One robot may have to go before another can.
bool JointRoute::driveEnds(bool arrives)
{
    const auto isDue = [arrives](const Driver &driver)
    { return !driver.isLost && (arrives ? !driver.hasArrived : !driver.state); };
    for (bool hasMoved = true; std::exchange(hasMoved, false);)
        for (unsigned agent = 0; agent < drivers_.size(); ++agent)
        {
            if (isDue(drivers_[agent]) && context_.stop())
                return false;
            hasMoved |= isDue(drivers_[agent]) &&
                        driveLeg(agent, arrives ? std::nullopt : std::optional(berthOf(drivers_[agent], 0)));
        }
    for (unsigned agent = 0; agent < drivers_.size(); ++agent)
        if (isDue(drivers_[agent]))
            lose(agent);
    return true;
}

bool JointRoute::driveHops()
{
    for (; next_ < order_.size(); ++next_)
    {
        const unsigned agent = order_[next_].agent;
        Driver &driver = drivers_[agent];
        if (isMade_[next_])
            continue;
        if (context_.stop())
            return false;
        const auto isOpen = [this](std::size_t hop) { return waitsFor_[hop] == NO_HOP || isMade_[waitsFor_[hop]]; };
        for (; driver.made < driver.hops.size() && isOpen(driver.hops[driver.made]); ++driver.made)
            isMade_[driver.hops[driver.made]] = true;
        if (!driveLeg(agent, berthOf(driver, driver.made)))
            lose(agent);
    }
    return true;
}

/// Where a robot stands after some of its hops: facing so that it can go straight on with the next.
Sipp::Berth JointRoute::berthOf(const Driver &driver, std::size_t made) const
{
    Sipp::Berth berth{made == 0 ? driver.ends[0] : driver.graph.cell(order_[driver.hops[made - 1]].to), 0};
    if (made < driver.hops.size())
        for (const ManoeuvreBundle::Gait &gait : driver.graph.bundle.gaits())
            if ((gait.direction == (driver.graph.cell(order_[driver.hops[made]].to) - berth.cell).sign()).all())
                berth.modes |= 1U << gait.rest;
    berth.modes = berth.modes == 0 ? ~0U : berth.modes;
    return berth;
}

/// To a berth, or else into its goal. A leg is short, and runs to its end whatever the stop condition says.
bool JointRoute::driveLeg(unsigned agent, const std::optional<Sipp::Berth> &to)
{
    Driver &driver = drivers_[agent];
    const Reservations others(reservations_, {2 * agent, 2 * agent + 1});
    Sipp sipp(driver.graph, driver.trip, others, {driver.time, driver.state, to, LEG_WEIGHT, INFINITY, LEG_BUDGET});
    const MemoryBudget unlimited;
    if (StopCondition never(unlimited); !sipp.run(never))
        return false;
    const Route leg = sipp.route();
    reserve(agent, sipp.start(), leg);
    driver.route.insert(driver.route.end(), leg.begin(), leg.end());
    driver.time = leg.empty() ? driver.time : leg.back().departure + leg.back().manoeuvre->steps;
    driver.hasArrived = !to;
    if (to)
        driver.state = sipp.end();
    return true;
}

/// The robot stands where the leg ends until it has another.
void JointRoute::reserve(unsigned agent, const Move &standing, const Route &leg)
{
    Footprint moving = footprintOf(grid_, standing, leg);
    const auto rest = std::find_if(moving.begin(), moving.end(), [](const Patch &each) { return each.last == ALWAYS; });
    const auto delay = static_cast<int>(context_.team.delaySteps());
    reservations_.remove(2 * agent + 1);
    reservations_.add(2 * agent + 1, {rest, moving.end()}, standing.departure, delay);
    moving.erase(rest, moving.end());
    reservations_.add(2 * agent, moving, standing.departure, delay);
}

/// Goes on without a robot.
void JointRoute::lose(unsigned agent)
{
    drivers_[agent].isLost = true;
    for (const std::size_t hop : drivers_[agent].hops)
        isMade_[hop] = true;
    reservations_.remove(2 * agent + 1);
}
}  // namespace kite
