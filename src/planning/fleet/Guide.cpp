#include "fleet/Guide.h"

namespace kite
{
namespace
{
/// In lanes: the most that a closed place adds. A robot with no other way then waits beside it.
constexpr float LONGEST_DETOUR = 1000;
/// In lanes: how much room a robot that queues leaves around the goal.
constexpr double QUEUE_GAP = 1.5;
/// A turn on the way costs this share of one on the spot.
constexpr float TURN_SHARE = 0.7F;

/// The nearest places that are free. Others around the goal may lie across a corner.
std::vector<NearPlace> entrancesOf(LatticeGraph &graph, const Point &goal)
{
    std::vector<NearPlace> places = graph.around(goal);
    float nearest = INFINITY;
    for (const NearPlace &place : places)
        if (graph.edges(place.vertex).size() > 0)
            nearest = std::min(nearest, place.steps);
    const float farthest = nearest + graph.placeSteps() / 2;
    places.erase(
        std::remove_if(places.begin(), places.end(), [&](const NearPlace &place) { return place.steps > farthest; }),
        places.end());
    return places;
}
}  // namespace

Guide::Guide(LatticeGraph &graph, std::shared_ptr<Tolls> tolls, const Point &start, const Point &goal)
  : graph_(graph), tolls_(std::move(tolls)), start_(graph.bundle.grid.nearest(start)), goal_(goal),
    goals_(entrancesOf(graph, goal)),
    distances_(graph, LatticeGraph::ALL, goals_, start_, [this](Vertex from, Vertex to) { return priceOf(from, to); }),
    eighth_(graph.laneSteps())
{
    for (const Manoeuvre *turn : graph.bundle.modes()[0].out)
        if (turn->shift.isZero())
            eighth_ = std::min(eighth_, static_cast<float>(turn->steps));
    eighth_ *= TURN_SHARE;
}

float Guide::priceOf(Vertex from, Vertex to)
{
    const float closed = tolls_->closedFor(to);
    return toll(from, to) + (closed == 0 ? 0
                                         : std::clamp(closed - graph_.estimate(start_, graph_.cell(to)), 0.0F,
                                                      LONGEST_DETOUR * graph_.laneSteps()));
}

float Guide::toGo(Vertex vertex, unsigned mode)
{
    constexpr unsigned HEADINGS = 8;
    const ManoeuvreBundle &bundle = graph_.bundle;
    const std::size_t modes = bundle.modes().size();
    if (const unsigned end = rows_.get(vertex); end != 0)
        return toGo_[end - modes + mode];

    std::array<float, HEADINGS> facing{};
    facing.fill(INFINITY);
    for (const NearPlace &goal : goals_)
        if (goal.vertex == vertex && distances_(vertex) >= goal.steps)
            facing.fill(goal.steps);
    for (const LatticeGraph::Edge &edge : graph_.edges(vertex))
    {
        const float beyond = distances_(edge.to) + priceOf(vertex, edge.to);
        const Cell direction = graph_.cell(edge.to) - graph_.cell(vertex);
        for (const ManoeuvreBundle::Gait &gait : bundle.gaits())
            if ((gait.direction == direction).all())
                facing.at(gait.rest) =
                    std::min(facing.at(gait.rest), beyond + std::max(edge.steps, static_cast<float>(gait.steps)));
    }
    const std::size_t row = toGo_.size();
    toGo_.resize(row + modes, INFINITY);
    for (unsigned rest = 0; rest < modes && bundle.modes()[rest].wait; ++rest)
        for (unsigned turn = 0; turn < HEADINGS; ++turn)
            toGo_[row + rest] =
                std::min(toGo_[row + rest], facing.at((rest + turn) % HEADINGS) +
                                                eighth_ * static_cast<float>(std::min(turn, HEADINGS - turn)));
    for (const ManoeuvreBundle::Gait &gait : bundle.gaits())
        toGo_[row + gait.cruise] = toGo_[row + gait.rest];
    rows_[vertex] = static_cast<unsigned>(toGo_.size());
    return toGo_[row + mode];
}

float Guide::toGo(const Point &centre)
{
    float least = INFINITY;
    for (const NearPlace &place : graph_.around(centre))
        least = std::min(least, place.steps + distances_(place.vertex));
    return least;
}

std::optional<LatticeGraph::Edge> Guide::bestEdge(Vertex vertex)
{
    const float here = distances_(vertex);
    std::optional<LatticeGraph::Edge> best;
    float least = INFINITY;
    for (const LatticeGraph::Edge &edge : graph_.edges(vertex))
        if (const float there = distances_.known(edge.to); there < here)
            if (const float cost = there + edge.steps + priceOf(vertex, edge.to); cost < least)
                std::tie(best, least) = std::pair(edge, cost);
    return best;
}

std::vector<Cell> Guide::routeFrom(const Point &centre)
{
    const std::vector<NearPlace> near = graph_.around(centre);
    const auto isBetter = [this](const NearPlace &a, const NearPlace &b)
    { return a.steps + distances_(a.vertex) < b.steps + distances_(b.vertex); };
    const Vertex first = std::min_element(near.begin(), near.end(), isBetter)->vertex;
    std::vector<Cell> route{graph_.cell(first)};
    for (auto edge = bestEdge(first); edge; edge = bestEdge(edge->to))
        route.push_back(graph_.cell(edge->to));
    return route;
}

/// That is right beside it, or in an aisle that leads there with no junction between.
bool Guide::barsExit(Vertex vertex)
{
    const Grid &grid = graph_.bundle.grid;
    while ((grid.centre(graph_.cell(vertex)) - goal_).norm() > QUEUE_GAP * grid.lane())
    {
        const std::optional<LatticeGraph::Edge> edge =
            graph_.edges(vertex, LatticeGraph::LANES).size() > 2 ? std::nullopt : bestEdge(vertex);
        if (!edge)
            return false;
        vertex = edge->to;
    }
    return true;
}
}  // namespace kite
