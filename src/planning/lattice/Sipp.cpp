#include "lattice/Sipp.h"

namespace kite
{
namespace
{
/// The ramps that one search may ask for at each end, as making one costs as much as thousands of edges.
constexpr unsigned MOST_RAMPS = 12;
/// A ramp that is only estimated counts as this many lanes longer, so that one which has been made is kept.
constexpr float UNMADE_RAMP = 3;
/// Evicting a robot that is on its way costs this many times as much as one that has parked, which can just come later.
constexpr float MOVING = 8;
/// The edges that the first round may test, and more for each place of the trip. Each round has this many times more.
constexpr float FIRST_PATIENCE = 170, PATIENCE_PER_PLACE = 10;
constexpr std::size_t PATIENCE_GROWTH = 3;
constexpr unsigned GUIDED_ROUNDS = 4;
/// What each guided round allows for the robot's dynamics, in lanes: behind other robots, for a ramp at the start, and
/// at the goal. The last also has this share of the trip.
constexpr float GAP = 0.4F, RAMP_LAG = 3, GOAL_MARGIN = 2, GOAL_MARGIN_SHARE = 0.02F;
/// In a guided round, beside 1 for each step of motion: what each step that passes costs, and what a step of being late
/// adds to those to go.
constexpr float TIME_WEIGHT = 0.1F, LATENESS = 10;
}  // namespace

Sipp::Sipp(LatticeGraph &graph, Trip &trip, const Reservations &reservations, Query query)
  : graph_(graph), bundle_(graph.bundle), trip_(trip), reservations_(reservations), query_(std::move(query)),
    starts_(query_.from ? std::vector{NearPlace{graph.at(query_.from->cell), 0}} : trip.starts(graph)),
    goals_(query_.to ? std::vector{NearPlace{graph.at(query_.to->cell), 0}} : graph.around(trip.goalCentre)),
    toGoal_(graph, LatticeGraph::ALL, goals_, graph.cell(starts_[0].vertex)), budget_(query_.budget)
{
    const Grid &grid = bundle_.grid;
    const Point goal = query_.to ? grid.centre(query_.to->cell) : trip.goalCentre;
    for (std::uint32_t index = 0; index < trip.arrivals.size() && !query_.to; ++index)
        arrivals_.emplace_back(graph.at(trip.arrivals[index].state.cell), index);
    std::sort(arrivals_.begin(), arrivals_.end());

    std::vector<std::pair<int, unsigned>> visitors =
        reservations.visitors(footprintOf(grid, goal, query_.to ? 0 : trip.goalCover), 0, query_.departure);
    std::sort(visitors.rbegin(), visitors.rend());
    float price = 0;
    for (const auto &[gone, owner] : visitors)
    {
        goalOpens_.emplace_back(gone == ALWAYS ? INFINITY : static_cast<float>(gone), price);
        price += priceOf(owner);
    }
    goalOpens_.emplace_back(0, price);
    patience_ = static_cast<std::size_t>(FIRST_PATIENCE +
                                         PATIENCE_PER_PLACE * std::min(leastSteps() / graph.placeSteps(), 1e6F));
    begin();
    // Where others cannot be evicted there is often no way, which the coarse search finds out far sooner.
    if (!query_.price && !query_.from && !query_.to && !relax())
        open_.clear();
}

/// Begins again with more patience, and content with a later arrival. Returns false if there is no hope.
bool Sipp::relax()
{
    if (seenOpening_ < ALWAYS)
        goalOpens_[0].first = std::max(goalOpens_[0].first, static_cast<float>(seenOpening_));
    if (!coarse_)
        coarse_.emplace(graph_, reservations_, toGoal_,
                        CoarseSipp::Query{starts_, goals_, query_.departure, nodes_[0].last,
                                          query_.departure + query_.deadline, query_.price});
    const bool isGuided = round_ == 0 || (aim_ < INFINITY && round_ < GUIDED_ROUNDS);
    const float caution = static_cast<float>(1 + round_), lane = graph_.laneSteps();
    const float lag = nodes_[0].vertex == START ? RAMP_LAG * caution * lane : 0;
    const float arrival =
        isGuided ? coarse_->searchForwards(static_cast<int>(GAP * (caution - 1) * lane), lag, goalOpens_[0].first)
                 : INFINITY;
    if (arrival == INFINITY && (query_.deadline < INFINITY || tested_ == 0))
        return false;
    if (arrival == INFINITY && !query_.price)
        budget_ = std::min(budget_, 8 * tested_);
    aim_ = arrival + caution * (GOAL_MARGIN_SHARE * (arrival - query_.departure) + GOAL_MARGIN * lane);
    if (aim_ < INFINITY)
        coarse_->searchBackwards(aim_ = std::min(aim_, query_.departure + query_.deadline),
                                 bundle_.grid.span * static_cast<int>(2 + round_));
    ++round_;
    patience_ *= PATIENCE_GROWTH;
    begin();
    return true;
}

void Sipp::forbid(const Move &move)
{
    forbidden_.emplace_back(graph_.at(move.cell), move.manoeuvre);
    begin();
}

void Sipp::begin()
{
    nodes_.clear();
    evictions_.assign(1, {FOREVER, 0, 0});
    open_.clear();
    for (const unsigned owner : aim_ < INFINITY ? coarse_->evicted() : std::vector<unsigned>())
        evictions_.push_back({owner, static_cast<std::uint32_t>(evictions_.size() - 1), 0});
    const auto round = static_cast<float>(round_);
    weight_ = aim_ < INFINITY ? 1 + query_.weight * round : 1 + (query_.weight - 1) * std::pow(2.5F, round);
    newestAt_.clear();
    newest_.clear();
    ramps_ = {};
    best_ = 0;
    stepsLeft_ = INFINITY;
    isFound_ = false;
    const std::optional<LatticeState> &start = query_.from ? query_.from : trip_.start;
    const Manoeuvre *wait = start ? bundle_.modes()[start->mode].wait : trip_.wait ? &*trip_.wait : nullptr;
    add({start ? graph_.at(start->cell) : START, start ? start->mode : 0, query_.departure, 0, NONE,
         static_cast<std::uint32_t>(evictions_.size() - 1), NONE, nullptr, wait, 0, leastSteps()},
        query_.departure);
}

bool Sipp::run(StopCondition &stop)
{
    constexpr std::size_t EDGES_PER_QUESTION = 256;
    while (!isFound_ && !open_.empty() && tested_ < budget_)
    {
        if (++tested_ % EDGES_PER_QUESTION == 0 && stop())
            break;
        if (tested_ >= patience_ && !relax())
            open_.clear();
        if (open_.empty())
            break;
        std::pop_heap(open_.begin(), open_.end());
        const Edge edge = open_.back();
        open_.pop_back();
        test(edge);
    }
    return isFound_;
}

/// Makes a node for the first steps at which the edge is free, and queues the edge again for the later ones.
void Sipp::test(Edge edge)
{
    const Node from = nodes_[edge.node];
    if (edge.option == FINISH)
        return void(std::tie(isFound_, best_, stepsLeft_, nodes_[edge.node].eviction) =
                        std::tuple(true, edge.node, 0, edge.eviction));
    const bool isRamp = edge.option >= RAMP;
    const Manoeuvre *manoeuvre = isRamp                ? rampOf(edge)
                                 : edge.option == WAIT ? from.wait
                                                       : bundle_.modes()[from.mode].out[edge.option];
    if (!manoeuvre)
        return;
    Node next{from.vertex,   from.mode, 0,         0,         edge.node,
              edge.eviction, NONE,      manoeuvre, from.wait, from.moved + manoeuvre->steps,
              edge.toGo};
    if (edge.option != WAIT)
    {
        next.vertex = from.vertex == START ? graph_.at(manoeuvre->shift)
                      : isRamp             ? GOAL
                                           : graph_.moved(from.vertex, manoeuvre->shift);
        std::tie(next.mode, next.wait) = std::tie(manoeuvre->to, manoeuvre->wait);
    }
    if (edge.isRough)
    {
        --tested_;
        return push(edge, next.vertex, manoeuvre->steps, true);
    }
    const auto retry = [&](int departure, std::uint32_t eviction)
    {
        if (departure <= from.last && departure < ALWAYS && evictions_[eviction].price < INFINITY)
            push({0, edge.node, edge.option, eviction, departure}, next.vertex, manoeuvre->steps);
    };
    next.first = edge.departure + manoeuvre->steps;
    if (const int first = firstNewArrival(next.vertex, next.mode, next.first, edge.eviction); first > next.first)
        return retry(first == ALWAYS ? first : first - manoeuvre->steps, edge.eviction);
    if (std::any_of(forbidden_.begin(), forbidden_.end(),
                    [&](const auto &each)
                    { return each.second == manoeuvre && (isRamp || each.first == from.vertex); }))
        return;

    if (edge.option < WAIT && !graph_.fits(from.vertex, *manoeuvre))
        return;
    const Reservations::Window window = reservations_.window(
        manoeuvre->footprint, isRamp ? 0 : shiftOf(from.vertex), edge.departure, next.wait ? edge.departure : from.last,
        [&](const Reservations::Block &block) { return isEvicted(block.owner, edge.eviction); });
    if (window.blocker)
    {
        retry(window.step, edge.eviction);
        if (query_.price)
            retry(edge.departure, evict(*window.blocker, edge.eviction));
        return;
    }
    add(next, std::min(window.step + manoeuvre->steps, ALWAYS));
    if (const int last = nodes_.back().last; last < ALWAYS)
        retry(last + 1 - manoeuvre->steps, edge.eviction);
}

/// Null for a ramp that cannot be made.
const Manoeuvre *Sipp::rampOf(const Edge &edge)
{
    const bool departs = nodes_[edge.node].vertex == START;
    const std::uint32_t index = edge.option - RAMP;
    if (std::vector<std::uint32_t> &asked = ramps_[departs ? 1 : 0]; std::count(asked.begin(), asked.end(), index) == 0)
    {
        if (asked.size() == MOST_RAMPS)
            return nullptr;
        asked.push_back(index);
    }
    return departs ? trip_.departure(index, graph_) : trip_.arrival(index, graph_);
}

void Sipp::add(Node node, int lastArrival)
{
    node.last = lastArrival;
    if (node.wait)
    {
        const Reservations::Window window = reservations_.window(
            node.wait->footprint, shiftOf(node.vertex), node.first, ALWAYS,
            [&](const Reservations::Block &block) { return isEvicted(block.owner, node.eviction); });
        node.last = window.blocker ? node.first : std::min(window.step + 1, ALWAYS);
    }
    const auto index = static_cast<std::uint32_t>(nodes_.size());
    if (node.vertex < GOAL)
        node.sibling = std::exchange(newestOf(node.vertex, node.mode), index);
    nodes_.push_back(node);
    expand(index);
}

void Sipp::expand(std::uint32_t index)
{
    const Node node = nodes_[index];
    const auto edge = [&](std::uint32_t option) { return Edge{0, index, option, node.eviction, node.first}; };
    if (isGoal(node))
    {
        std::uint32_t eviction = node.eviction;
        int free = 0;
        for (const auto &[gone, owner] : reservations_.visitors(node.wait->footprint, shiftOf(node.vertex), node.first))
            if (!isEvicted(owner, eviction))
                std::tie(eviction, free) = std::pair(evict(owner, eviction), std::max(free, gone));
        seenOpening_ = std::min(seenOpening_, free);
        if (const float price = evictions_[eviction].price; price < INFINITY)
            enqueue(
                {(aim_ < INFINITY ? 0 : static_cast<float>(node.first)) + price, index, FINISH, eviction, node.first});
    }
    if (node.vertex == GOAL)
        return;
    const float toGo = toGoal(node.vertex);
    if (node.wait && node.last < ALWAYS && query_.price)
        push({0, index, WAIT, node.eviction, node.last}, node.vertex, 1);
    if (node.vertex == START)
    {
        for (std::uint32_t ramp = 0; ramp < trip_.departures.size(); ++ramp)
            push(edge(RAMP + ramp), graph_.at(trip_.departures[ramp].state.cell), trip_.departures[ramp].steps);
        return;
    }
    if (node.wait && toGo < stepsLeft_ && node.last == ALWAYS)
        std::tie(best_, stepsLeft_) = std::tie(index, toGo);
    for (auto ramp = std::lower_bound(arrivals_.begin(), arrivals_.end(), std::pair(node.vertex, 0U));
         ramp != arrivals_.end() && ramp->first == node.vertex; ++ramp)
        if (trip_.arrivals[ramp->second].state.mode == node.mode)
            push(edge(RAMP + ramp->second), GOAL, trip_.arrivals[ramp->second].steps);
    const std::vector<const Manoeuvre *> &out = bundle_.modes()[node.mode].out;
    for (std::uint32_t option = 0; option < out.size(); ++option)
    {
        const Manoeuvre &manoeuvre = *out[option];
        const Vertex to = graph_.moved(node.vertex, manoeuvre.shift);
        const int first = firstNewArrival(to, manoeuvre.to, node.first + manoeuvre.steps, node.eviction);
        if (first < ALWAYS && first - manoeuvre.steps <= node.last && graph_.mayFit(node.vertex, manoeuvre))
            push({0, index, option, node.eviction, first - manoeuvre.steps}, to, manoeuvre.steps);
    }
}

void Sipp::push(Edge edge, Vertex to, int steps, bool isBest)
{
    const Node &from = nodes_[edge.node];
    const auto there = static_cast<float>(edge.departure + steps);
    // Most edges lead away and never become the best, so until one does, a bound spares the search for its distance.
    edge.isRough = !isBest && edge.option < WAIT && toGoal_.known(to) == INFINITY;
    edge.toGo = edge.isRough ? toGoal_.bound(to) : toGoal(to);
    float cost = INFINITY;
    for (auto next = goalOpens_.begin(); next != goalOpens_.end() && there + edge.toGo + next->second < cost; ++next)
        cost = std::min(cost, std::max(there + edge.toGo, next->first) + next->second);
    if (!(cost < query_.deadline + static_cast<float>(query_.departure)))
        return;
    if (aim_ < INFINITY)
    {
        edge.toGo = guidedStepsToGo(edge, to, steps);
        cost = from.moved + static_cast<float>(steps) + TIME_WEIGHT * (there - static_cast<float>(query_.departure)) +
               edge.toGo;
    }
    cost += edge.option >= RAMP ? UNMADE_RAMP * graph_.laneSteps() : 0;
    edge.key = cost + evictions_[edge.eviction].price + (weight_ - 1) * edge.toGo;
    enqueue(edge);
}

/// Waiting is free for as long as the robot is in time. Where the coarse search knows no way, each step leads away.
float Sipp::guidedStepsToGo(const Edge &edge, Vertex to, int steps) const
{
    const Node &from = nodes_[edge.node];
    const int there = edge.departure + steps;
    if (to == GOAL)
        return std::max(static_cast<float>(edge.departure) - aim_, 0.0F);
    if (const CoarseSipp::SafeInterval *interval = coarse_->intervalAt(to, there, from.last + steps))
        return interval->steps + LATENESS * std::max(static_cast<float>(there) - interval->latest, 0.0F);
    return std::max(edge.toGo, from.toGo) + static_cast<float>(there - from.first);
}

bool Sipp::isGoal(const Node &node)
{
    if (!node.wait || node.vertex >= GOAL)
        return node.vertex == GOAL;
    const LatticeState state{graph_.cell(node.vertex), node.mode};
    return query_.to ? (state.cell == query_.to->cell).all() && (query_.to->modes >> node.mode & 1) != 0
                     : trip_.endsAt(state);
}

/// The first step, from `arrival` on, at which no node has been in this state at no greater price.
int Sipp::firstNewArrival(Vertex vertex, unsigned mode, int arrival, std::uint32_t eviction)
{
    // Arriving less than this much sooner is not worth searching on for.
    const auto slack = static_cast<int>(graph_.placeSteps() / 2);
    const std::uint32_t end = vertex >= GOAL ? 0 : newestAt_.get(vertex),
                        newest = end == 0 ? NONE : newest_[end - 1 - mode];
    for (std::uint32_t index = newest; index != NONE && arrival < ALWAYS;)
        if (const Node &node = nodes_[index]; node.first <= arrival + slack && arrival <= node.last &&
                                              evictions_[node.eviction].price <= evictions_[eviction].price)
            std::tie(arrival, index) = std::pair(std::min(node.last + 1, ALWAYS), newest);
        else
            index = node.sibling;
    return arrival;
}

std::uint32_t &Sipp::newestOf(Vertex vertex, unsigned mode)
{
    std::uint32_t &end = newestAt_[vertex];
    if (end == 0)
    {
        newest_.resize(newest_.size() + bundle_.modes().size(), NONE);
        end = static_cast<std::uint32_t>(newest_.size());
    }
    return newest_[end - 1 - mode];
}

float Sipp::priceOf(unsigned owner) const
{
    return query_.price ? MOVING * query_.price(owner) : INFINITY;
}

std::uint32_t Sipp::evict(unsigned owner, std::uint32_t before)
{
    evictions_.push_back({owner, before, evictions_[before].price + priceOf(owner)});
    return static_cast<std::uint32_t>(evictions_.size() - 1);
}

bool Sipp::isEvicted(unsigned owner, std::uint32_t eviction) const
{
    for (; eviction != 0; eviction = evictions_[eviction].before)
        if (evictions_[eviction].owner == owner)
            return true;
    return false;
}

Route Sipp::route() const
{
    Route route;
    int time = 0;
    for (std::uint32_t index = best_; nodes_[index].parent != NONE; index = nodes_[index].parent)
    {
        const Node &node = nodes_[index], &parent = nodes_[node.parent];
        time = (node.wait ? node.first : time) - node.via->steps;
        const bool isRamp = node.vertex >= GOAL || parent.vertex >= GOAL;
        if (node.via != parent.wait)
            route.push_back({node.via, isRamp ? Cell::Zero() : graph_.cell(parent.vertex), time});
    }
    std::reverse(route.begin(), route.end());
    return route;
}
}  // namespace kite
