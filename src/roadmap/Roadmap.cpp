#include "roadmap/Roadmap.h"

namespace kite
{
namespace
{
constexpr std::size_t MOST_IN_SIGHT = 8;
/// The edges of the spare trip, both ways: from each end, and one between them.
constexpr std::uint32_t SPARE_EDGES = 2 * (2 * MOST_IN_SIGHT + 1);
}  // namespace

Roadmap::Roadmap(ClearanceGrid grid, const Sizes &sizes)
  : grid_(std::move(grid)), sizes_(sizes),
    box_(grid_.centre(0), grid_.centre(static_cast<ClearanceGrid::Cell>(grid_.size() - 1))),
    index_(box_, 2 * sizes.separation, grid_.size() / 16)
{
}

std::optional<Vertex> Roadmap::nearest(const Point &position) const
{
    std::optional<Vertex> best;
    index_.forEachItem(boxAround(position, position, 2 * sizes_.separation),
                       [&](Vertex vertex)
                       {
                           if (!best ||
                               (points_[vertex] - position).squaredNorm() < (points_[*best] - position).squaredNorm())
                               best = vertex;
                       });
    return best;
}

/// A position may touch a wall, and then the lines from it need nothing to spare.
std::vector<Vertex> Roadmap::inSight(const Point &position, StaticProbe &probe) const
{
    constexpr double SEPARATIONS = 2.5, CLEARANCES = 1.3;
    std::vector<Vertex> seen;
    const double usual =
        std::max(SEPARATIONS * sizes_.separation, CLEARANCES * grid_.clearance(grid_.cellAt(position)));
    for (const auto &[radius, margin] : {std::pair(usual, sizes_.tolerance), {usual, 0}, {3 * usual, 0}})
    {
        std::vector<std::pair<double, Vertex>> near;
        index_.forEachItem(boxAround(position, position, radius),
                           [&](Vertex vertex) { near.emplace_back((points_[vertex] - position).norm(), vertex); });
        std::sort(near.begin(), near.end());
        // The direction of a very short line would only make the robot turn.
        for (const auto &[distance, vertex] : near)
            if (seen.size() < MOST_IN_SIGHT && distance > 2 * sizes_.tolerance && distance <= radius &&
                grid_.isClear({position, points_[vertex]}, margin, probe))
                seen.push_back(vertex);
        if (!seen.empty())
            break;
    }
    return seen;
}

void Roadmap::addSpareTrip()
{
    const auto start = static_cast<Vertex>(size());
    points_.resize(start + 2, box_.min());
    edges_.resize(start + 2);
    ends_.push_back({start, start + 1});
    isConnected_.push_back(0);
    edgeCount_ += SPARE_EDGES;
}

void Roadmap::moveSpareTrip(const Trip &trip, StaticProbe &probe)
{
    const auto [start, goal] = ends_.back();
    for (const Vertex end : {start, goal})
        for (const Edge &edge : std::exchange(edges_[end], {}))
            if (edge.to < start)
                edges_[edge.to].pop_back();
    std::uint32_t id = edgeCount_ - SPARE_EDGES;
    const auto link = [&](Vertex end, Vertex other)
    {
        const auto length = static_cast<float>((points_[end] - points_[other]).norm());
        edges_[end].push_back({other, length, id++});
        edges_[other].push_back({end, length, id++});
    };
    std::tie(points_[start], points_[goal]) = std::tie(trip[0], trip[1]);
    for (const Vertex end : {start, goal})
        for (const Vertex other : inSight(points_[end], probe))
            link(end, other);
    if (const Segment line(trip[0], trip[1]); line.length < 2 * sizes_.separation && grid_.isClear(line, 0, probe))
        link(start, goal);
}

std::size_t Roadmap::bytes() const
{
    return 2 * grid_.size() + size() * (sizeof(Point) + 2 * sizeof(std::vector<Edge>)) + edgeCount_ * sizeof(Edge);
}
}  // namespace kite
