#include "fleet/WindowSearch.h"

namespace kite
{
namespace
{
/// The new ramps that one search may ask for, as making one costs as much as thousands of edges.
constexpr unsigned MOST_NEW_RAMPS = 12;

std::uint64_t stateKey(Vertex vertex, unsigned mode)
{
    return std::uint64_t{mode} << 32 | vertex;
}
}  // namespace

WindowSearch::WindowSearch(LatticeGraph &graph, Trip &trip, const Reservations &reservations, const Query &query)
  : graph_(graph), trip_(trip), reservations_(reservations), query_(query), bound_(query.bound)
{
    constexpr std::size_t USUAL_NODES = 64;
    nodes_.reserve(USUAL_NODES);
    open_.reserve(4 * USUAL_NODES);
    const std::optional<LatticeState> &start = query.from ? query.from : trip.start;
    Node root{START, 0, query.departure, query.departure, NONE, NONE, 0, nullptr, nullptr, 0, 0};
    if (start)
    {
        std::tie(root.vertex, root.mode) = std::pair(graph.at(start->cell), start->mode);
        std::tie(root.wait, root.toGo) = std::pair(graph.bundle.modes()[root.mode].wait, toGo(root.vertex, root.mode));
    }
    else
        std::tie(root.wait, root.toGo) =
            std::pair(trip.wait ? &*trip.wait : nullptr, query.guide ? query.guide->toGo(trip.startCentre) : 0);
    if (root.wait)
        reservations.window(root.wait->footprint, shiftOf(root.vertex), root.first, root.first,
                            [this](const Reservations::Block &block)
                            {
                                if (block.last == ALWAYS && block.owner != query_.robot)
                                    beside_.push_back(block.owner);
                                return true;
                            });
    add(root);
}

std::optional<WindowSearch::Result> WindowSearch::run(StopCondition &stop)
{
    constexpr std::size_t EDGES_PER_QUESTION = 256;
    for (std::size_t tested = 1; !open_.empty() && tested <= query_.budget; ++tested)
    {
        if (tested % EDGES_PER_QUESTION == 0 && stop())
            return std::nullopt;
        if (best_ != NONE && open_.front().key >= bound_)
            break;
        std::pop_heap(open_.begin(), open_.end());
        const Edge edge = open_.back();
        open_.pop_back();
        test(edge);
    }
    return best_ == NONE ? std::nullopt : std::optional(result());
}

void WindowSearch::add(Node node)
{
    if (node.wait)
    {
        const Reservations::Window window =
            reservations_.window(node.wait->footprint, shiftOf(node.vertex), node.first, ALWAYS,
                                 [this](const Reservations::Block &block) { return isAbsent(block, nodes_.empty()); });
        node.last = window.blocker ? node.first : std::min(window.step + 1, ALWAYS);
        hasMetOthers_ |= node.last < ALWAYS;
    }
    const auto index = static_cast<std::uint32_t>(nodes_.size());
    if (node.vertex < GOAL)
        node.sibling = std::exchange(newest_[stateKey(node.vertex, node.mode)], index + 1) - 1;
    nodes_.push_back(node);
    if (node.wait && node.last == ALWAYS)
        consider(index);
    if (node.vertex != GOAL)
        expand(index);
}

/// As the end of the route.
void WindowSearch::consider(std::uint32_t index)
{
    const Node &node = nodes_[index];
    const bool arrives = node.vertex == GOAL || (node.vertex != START && query_.guide && !query_.queues &&
                                                 trip_.endsAt({graph_.cell(node.vertex), node.mode}));
    float cost = pushes_[node.push].price +
                 query_.objective.ofEnd(static_cast<float>(node.first - query_.now), node.tolls, node.toGo, arrives);
    if (cost < bound_ && query_.queues && node.vertex != START && query_.guide->barsExit(node.vertex))
        cost += BARRING * graph_.laneSteps();
    if (cost < bound_ && query_.claims)
        cost += query_.claims->costOf(query_.robot, node.wait->footprint, shiftOf(node.vertex)) * graph_.laneSteps();
    if (!(cost < bound_))
        return;
    const auto isOpen = [this](const Reservations::Block &block) { return !contains(query_.leaves, block.owner); };
    if (query_.leaves.empty() ||
        !reservations_.window(node.wait->footprint, shiftOf(node.vertex), node.first, node.first, isOpen).blocker)
        std::tie(best_, bound_, arrives_) = std::tie(index, cost, arrives);
}

void WindowSearch::expand(std::uint32_t index)
{
    const Node node = nodes_[index];
    if (node.vertex == START)
    {
        for (std::uint32_t ramp = 0; ramp < trip_.departures.size(); ++ramp)
        {
            const LatticeState &state = trip_.departures[ramp].state;
            const Vertex to = graph_.at(state.cell);
            offer({0, index, nullptr, ramp, to, node.first, trip_.departures[ramp].steps, 0, toGo(to, state.mode)});
        }
        return;
    }
    const Cell cell = graph_.cell(node.vertex);
    for (std::uint32_t ramp = 0; query_.guide && !query_.queues && ramp < trip_.arrivals.size(); ++ramp)
        if (const Trip::Ramp &each = trip_.arrivals[ramp];
            each.state.mode == node.mode && (each.state.cell == cell).all())
            offer({0, index, nullptr, ramp, GOAL, node.first, each.steps, node.tolls, 0});
    for (const Manoeuvre *manoeuvre : graph_.bundle.modes()[node.mode].out)
    {
        if (!graph_.mayFit(node.vertex, *manoeuvre))
            continue;
        const bool turns = manoeuvre->shift.isZero();
        const Vertex to = turns ? node.vertex : graph_.moved(node.vertex, manoeuvre->shift);
        const int first = firstNewArrival(to, manoeuvre->to, node.first + manoeuvre->steps);
        if (first < ALWAYS)
            offer({0, index, manoeuvre, 0, to, first - manoeuvre->steps, manoeuvre->steps,
                   node.tolls + (query_.guide && !turns ? query_.guide->toll(node.vertex, to) : 0),
                   toGo(to, manoeuvre->to)});
    }
}

/// If the robot were to drive on unhindered up to the horizon.
float WindowSearch::leastCost(int step, float tolls, float toGo) const
{
    const auto steps = static_cast<float>(step - query_.now);
    return query_.objective.ofTime(steps) + Objective::WEIGHT * (tolls + toGo) -
           (Objective::WEIGHT - 1) * std::clamp(query_.objective.horizon - steps, 0.0F, toGo);
}

void WindowSearch::offer(Edge edge)
{
    const Node &from = nodes_[edge.node];
    const float price = pushes_[from.push].price;
    const int arrival = edge.departure + edge.steps;
    if (edge.departure > from.last || edge.departure >= ALWAYS ||
        !(price + leastCost(arrival, edge.tolls, edge.toGo) < bound_))
        return;
    // Greed would prefer a long curve to going straight on, so it counts one place's progress at most.
    const float left = edge.tolls + edge.toGo;
    const float greed = std::max(left, from.tolls + from.toGo - graph_.placeSteps());
    edge.key = price + query_.objective.ofTime(static_cast<float>(arrival - query_.now)) + left +
               (Objective::WEIGHT - 1) * (edge.manoeuvre ? greed : left);
    open_.push_back(edge);
    std::push_heap(open_.begin(), open_.end());
}

/// Makes a node for the first steps at which the edge is free, and offers the edge again for the later ones.
void WindowSearch::test(Edge edge)
{
    const Node from = nodes_[edge.node];
    const Manoeuvre *manoeuvre = edge.manoeuvre ? edge.manoeuvre : rampOf(edge);
    if (!manoeuvre)
        return;
    edge.steps = manoeuvre->steps;
    const auto retry = [&](int departure)
    {
        edge.departure = departure;
        offer(edge);
    };
    const int arrival = edge.departure + edge.steps;
    if (const int first = firstNewArrival(edge.to, manoeuvre->to, arrival); first > arrival)
        return retry(first == ALWAYS ? ALWAYS : first - edge.steps);
    const auto isThis = [&](const Move &move)
    { return move.manoeuvre == manoeuvre && (!edge.manoeuvre || (move.cell == graph_.cell(from.vertex)).all()); };
    if (std::any_of(query_.forbidden.begin(), query_.forbidden.end(), isThis))
        return;

    std::uint32_t push = from.push;
    const Reservations::Window window =
        reservations_.window(manoeuvre->footprint, edge.manoeuvre ? shiftOf(from.vertex) : 0, edge.departure,
                             manoeuvre->wait ? edge.departure : from.last,
                             [&](const Reservations::Block &block)
                             {
                                 const bool absent = isAbsent(block, edge.node == 0);
                                 if (absent && query_.price && block.last == ALWAYS && block.first < arrival &&
                                     block.owner != query_.robot && priceOf(block.owner) < INFINITY)
                                     push = pushing(block.owner, push);
                                 return absent;
                             });
    hasMetOthers_ |= window.blocker.has_value();
    if (window.blocker)
        return retry(window.step);
    if (pushes_[push].count > query_.mostPushes || (edge.manoeuvre && !graph_.fits(from.vertex, *manoeuvre)))
        return;
    const auto index = nodes_.size();
    add({edge.to, manoeuvre->to, arrival, std::min(window.step + edge.steps, ALWAYS), edge.node, NONE, push, manoeuvre,
         manoeuvre->wait, edge.tolls, edge.toGo});
    if (const int last = nodes_[index].last; last < ALWAYS)
        retry(last + 1 - edge.steps);
}

/// Null for a ramp that cannot be made.
const Manoeuvre *WindowSearch::rampOf(const Edge &edge)
{
    const bool arrives = edge.to == GOAL;
    if (!(arrives ? trip_.arrivals : trip_.departures)[edge.ramp].isTried && ++rampsMade_ > MOST_NEW_RAMPS)
        return nullptr;
    return arrives ? trip_.arrival(edge.ramp, graph_) : trip_.departure(edge.ramp, graph_);
}

bool WindowSearch::isAbsent(const Reservations::Block &block, bool isAtStart)
{
    return block.owner == query_.robot || (block.last == ALWAYS && ((query_.price && priceOf(block.owner) < INFINITY) ||
                                                                    (isAtStart && contains(beside_, block.owner)) ||
                                                                    contains(query_.leaves, block.owner)));
}

float WindowSearch::priceOf(unsigned owner)
{
    for (const auto &[known, price] : prices_)
        if (known == owner)
            return price;
    return prices_.emplace_back(owner, (*query_.price)(owner)).second;
}

std::uint32_t WindowSearch::pushing(unsigned owner, std::uint32_t before)
{
    for (std::uint32_t push = before; push != 0; push = pushes_[push].before)
        if (pushes_[push].owner == owner)
            return before;
    pushes_.push_back({owner, before, pushes_[before].price + priceOf(owner), pushes_[before].count + 1});
    return static_cast<std::uint32_t>(pushes_.size() - 1);
}

/// The first step, from `arrival` on, at which no node has been in this state.
int WindowSearch::firstNewArrival(Vertex vertex, unsigned mode, int arrival) const
{
    const std::uint32_t newest = vertex >= GOAL ? NONE : newest_.get(stateKey(vertex, mode)) - 1;
    // Arriving less than this much sooner is not worth searching on for.
    const auto slack = static_cast<int>(graph_.placeSteps() / 4);
    for (std::uint32_t index = newest; index != NONE && arrival < ALWAYS;)
        if (const Node &node = nodes_[index]; node.first <= arrival + slack && arrival <= node.last)
            std::tie(arrival, index) = std::pair(std::min(node.last + 1, ALWAYS), newest);
        else
            index = node.sibling;
    return arrival;
}

WindowSearch::Result WindowSearch::result() const
{
    Result found{{}, {}, {}, {}, arrives_};
    int leaves = ALWAYS;
    for (std::uint32_t index = best_; index != NONE; index = nodes_[index].parent)
    {
        const Node &node = nodes_[index];
        const int arrival = node.wait ? node.first : leaves;
        const int first = arrival - query_.departure, last = leaves == ALWAYS ? ALWAYS : leaves - query_.departure;
        if (node.vertex < GOAL)
            found.visits.push_back({{graph_.cell(node.vertex), node.mode}, first, last == ALWAYS ? NEVER : last});
        if (!node.via)
            break;
        const Vertex from = node.vertex == GOAL ? GOAL : nodes_[node.parent].vertex;
        leaves = arrival - node.via->steps;
        found.route.push_back({node.via, from >= GOAL ? Cell::Zero() : graph_.cell(from), leaves});
    }
    for (std::uint32_t push = nodes_[best_].push; push != 0; push = pushes_[push].before)
        found.inTheWay.push_back(pushes_[push].owner);
    std::reverse(found.route.begin(), found.route.end());
    const Cell start = nodes_[0].vertex == START ? Cell::Zero() : graph_.cell(nodes_[0].vertex);
    found.footprint = footprintOf(graph_.bundle.grid, {nodes_[0].wait, start, query_.departure}, found.route);
    std::reverse(found.visits.begin(), found.visits.end());
    std::reverse(found.inTheWay.begin(), found.inTheWay.end());
    return found;
}
}  // namespace kite
