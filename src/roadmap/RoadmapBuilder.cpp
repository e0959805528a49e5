#include "roadmap/RoadmapBuilder.h"

#include <kite/support/Angle.h>

#include <numeric>

namespace kite
{
namespace
{
/// The least distance between vertices, in separations.
constexpr double SPACING = 1.08;
/// In the open it grows to this share of the clearance, as long as that leaves this many vertices for each robot.
constexpr double SPACING_PER_CLEARANCE = 0.6, VERTICES_PER_ROBOT = 8;
/// How far a lane keeps from a wall, in tolerances.
constexpr double WALL_MARGIN = 3;
/// Edges are up to this many spacings long. One that passes this near a vertex which links its ends is left out.
constexpr double LONGEST_EDGE = 2.1, NEEDLESS_WITHIN = 0.55;
/// Two vertices on either side of a gap get one between them, unless this many edges already lead from one to the
/// other.
constexpr unsigned LINKED_WITHIN = 3;
/// A line through a door is sought in this many directions, with each of these margins in turn, in tolerances.
constexpr unsigned DOOR_DIRECTIONS = 48;
constexpr double DOOR_MARGINS[] = {1.7, 1};
constexpr Vertex NO_VERTEX = ~Vertex{0};
}  // namespace

RoadmapBuilder::RoadmapBuilder(StaticProbe probe, const Box &box, double side, const Roadmap::Sizes &sizes,
                               std::vector<Roadmap::Trip> trips, StopCondition &stop, bool threadsDoors)
  : map_(ClearanceGrid(probe.axes(), box, side), sizes), probe_(std::move(probe)), trips_(std::move(trips)),
    loops_(stop), spacing_(std::max(SPACING * sizes.spacing * sizes.separation, 2 * side)),
    margin_(WALL_MARGIN * sizes.tolerance), threadsDoors_(threadsDoors), isCovered_(grid_.size())
{
}

bool RoadmapBuilder::run()
{
    constexpr std::size_t MANY = 16384, FEW = 256;
    const auto forEach = [this](const auto &items, const auto &use, std::size_t chunk)
    {
        return loops_.run(
            items.size(), [&](std::size_t i) { use(items[i]); }, chunk);
    };
    const auto placeAt = [this](Cell cell) { placeIfRoom(cell); };
    loops_.rewind();
    return map_.grid_.build(probe_, loops_) &&
           loops_.run(
               grid_.size(), [this](Cell cell) { addToLayer(cell); }, MANY) &&
           loops_.once([this] { findNarrows(); }) && loops_.once([this] { placeEnds(); }) &&
           forEach(narrows_, placeAt, FEW) &&
           std::all_of(layers_.begin(), layers_.end(),
                       [&](const auto &layer) { return forEach(layer, placeAt, MANY); }) &&
           loops_.once([this] { renumber(); }) &&
           loops_.run(
               map_.size(), [this](Vertex vertex) { findPairs(vertex); }, FEW) &&
           std::all_of(pairs_.begin(), pairs_.end(),
                       [&](const auto &pairs)
                       {
                           return forEach(
                               pairs, [this](const auto &pair) { linkIfUseful(pair[0], pair[1]); }, FEW);
                       }) &&
           forEach(
               narrows_, [this](Cell cell) { bridge(cell); }, FEW) &&
           std::all_of(std::begin(DOOR_MARGINS), std::end(DOOR_MARGINS),
                       [&](double share)
                       {
                           return loops_.run(
                               threadsDoors_ ? grid_.size() : 0, [&](Cell cell) { threadDoor(cell, share); }, FEW);
                       }) &&
           loops_.once([this] { linked_ = map_.size(); }) &&
           loops_.run(
               linked_, [this](Vertex vertex) { deepenDeadEnd(vertex); }, FEW) &&
           loops_.once([this] { attachPrivateEnds(); }) && loops_.once([this] { renumberEdges(); }) &&
           loops_.once([this] { findConnectedTrips(); });
}

/// Filling layer by layer from the walls inwards lays lanes side by side.
void RoadmapBuilder::addToLayer(Cell cell)
{
    if (const double depth = (grid_.clearance(cell) - margin_) / grid_.side(); depth >= 0)
    {
        const auto layer = static_cast<std::size_t>(depth);
        layers_.resize(std::max(layers_.size(), layer + 1));
        layers_[layer].push_back(cell);
    }
}

/// Gaps with room for one lane are filled first, and the widest first, which puts vertices on their junctions.
void RoadmapBuilder::findNarrows()
{
    for (const Cell cell : grid_.medialAxis())
        if (grid_.clearance(cell) < margin_ + spacing_ / 2)
            narrows_.push_back(cell);
    std::stable_sort(narrows_.begin(), narrows_.end(),
                     [this](auto a, auto b) { return grid_.clearance(a) > grid_.clearance(b); });
    double cellsEach = 0;
    for (const auto &layer : layers_)
        cellsEach += static_cast<double>(layer.size()) /
                     (VERTICES_PER_ROBOT * map_.sizes_.density * static_cast<double>(trips_.size()));
    widest_ = std::max(spacing_, grid_.side() * std::pow(cellsEach, 1.0 / probe_.axes()));
}

double RoadmapBuilder::spacingAt(const Point &position) const
{
    return std::clamp(SPACING_PER_CLEARANCE * grid_.clearance(grid_.cellAt(position)), spacing_, widest_);
}

/// Those within `radius`, the nearest first.
const std::vector<std::pair<double, Vertex>> &RoadmapBuilder::near(const Point &position, double radius)
{
    near_.clear();
    map_.index_.forEachItem(boxAround(position, position, radius),
                            [&](Vertex vertex)
                            {
                                if (const double squared = (map_[vertex] - position).squaredNorm();
                                    squared <= radius * radius)
                                    near_.emplace_back(squared, vertex);
                            });
    std::sort(near_.begin(), near_.end());
    return near_;
}

Vertex RoadmapBuilder::add(const Point &position)
{
    map_.points_.push_back(position);
    map_.edges_.emplace_back();
    return static_cast<Vertex>(map_.size() - 1);
}

Vertex RoadmapBuilder::place(const Point &position)
{
    const Vertex vertex = add(position);
    map_.index_.at(position).push_back(vertex);
    grid_.stamp(position, spacingAt(position), isCovered_);
    return vertex;
}

Point RoadmapBuilder::centreOf(Cell cell)
{
    const bool isTight = grid_.clearance(cell) < margin_ + grid_.side();
    return isTight ? probe_.centred(grid_.centre(cell), margin_) : grid_.centre(cell);
}

void RoadmapBuilder::placeIfRoom(Cell cell)
{
    if (!isCovered_[cell])
        place(centreOf(cell));
}

/// A robot that stands on a vertex blocks no other, so goals and then starts are vertices where they make good ones.
void RoadmapBuilder::placeEnds()
{
    map_.ends_.assign(trips_.size(), {NO_VERTEX, NO_VERTEX});
    for (const unsigned end : {1, 0})
        for (std::size_t trip = 0; trip < trips_.size(); ++trip)
        {
            const Point &position = trips_[trip][end];
            if (const auto &others = near(position, spacing_); !others.empty())
                map_.ends_[trip][end] = map_[others[0].second] == position ? others[0].second : NO_VERTEX;
            else if (probe_.fits(position) &&
                     (probe_.centred(position, margin_) - position).norm() < map_.sizes_.tolerance)
                map_.ends_[trip][end] = place(position);
        }
}

bool RoadmapBuilder::isClear(const Point &from, const Point &to, double share)
{
    return grid_.isClear({from, to}, share * map_.sizes_.tolerance, probe_);
}

void RoadmapBuilder::link(Vertex a, Vertex b)
{
    const auto length = static_cast<float>((map_[a] - map_[b]).norm());
    map_.edges_[a].push_back({b, length, map_.edgeCount_++});
    map_.edges_[b].push_back({a, length, map_.edgeCount_++});
}

bool RoadmapBuilder::areLinked(Vertex a, Vertex b, unsigned edges) const
{
    const std::vector<Roadmap::Edge> &out = map_.edges_[a];
    return std::any_of(out.begin(), out.end(), [b](const Roadmap::Edge &edge) { return edge.to == b; }) ||
           (edges > 1 && std::any_of(out.begin(), out.end(),
                                     [&](const Roadmap::Edge &edge) { return areLinked(edge.to, b, edges - 1); }));
}

void RoadmapBuilder::linkIfUseful(Vertex a, Vertex b)
{
    const Segment line(map_[a], map_[b]);
    const double squared = std::pow(NEEDLESS_WITHIN * spacingAt(map_[a]), 2);
    for (const Roadmap::Edge &edge : map_.edges_[a])
        if (edge.to == b || (line.squaredDistance(map_[edge.to]) < squared && areLinked(edge.to, b, 1)))
            return;
    if (isClear(map_[a], map_[b]))
        link(a, b);
}

/// Gives vertices that are close together close numbers, which searches are much quicker for.
void RoadmapBuilder::renumber()
{
    const double tile = 8 * spacing_;
    std::vector<std::pair<std::array<int, 3>, Vertex>> order;
    order.reserve(map_.size());
    for (Vertex vertex = 0; vertex < map_.size(); ++vertex)
    {
        const Eigen::Vector3i at = ((map_[vertex] - map_.box().min()) / tile).cast<int>();
        order.push_back({{at.z(), at.y(), at.x()}, vertex});
    }
    std::sort(order.begin(), order.end());
    const std::vector<Point> points = map_.points_;
    std::vector<Vertex> numbers(points.size());
    for (Vertex vertex = 0; vertex < points.size(); ++vertex)
    {
        numbers[order[vertex].second] = vertex;
        map_.points_[vertex] = points[order[vertex].second];
    }
    const auto update = [&numbers](auto &vertices)
    {
        for (Vertex &vertex : vertices)
            vertex = vertex == NO_VERTEX ? vertex : numbers[vertex];
    };
    map_.index_.forEachBucket(map_.box(), update);
    std::for_each(map_.ends_.begin(), map_.ends_.end(), update);
}

/// The same for edges, and for their place in memory.
void RoadmapBuilder::renumberEdges()
{
    constexpr std::uint32_t UNNUMBERED = ~0U;
    std::vector<std::uint32_t> numbers(map_.edgeCount_ / 2, UNNUMBERED);
    std::vector<std::vector<Roadmap::Edge>> edges = map_.edges_;
    std::uint32_t count = 0;
    for (std::vector<Roadmap::Edge> &out : edges)
        for (Roadmap::Edge &edge : out)
        {
            std::uint32_t &number = numbers[edge.id / 2];
            number = number == UNNUMBERED ? count++ : number;
            edge.id = 2 * number + edge.id % 2;
        }
    map_.edges_ = std::move(edges);
}

/// Short pairs are linked first, so that the long ones which they make needless are known.
void RoadmapBuilder::findPairs(Vertex a)
{
    const double spacing = spacingAt(map_[a]);
    for (const auto &[squared, b] : near(map_[a], LONGEST_EDGE * spacing))
        if (std::pair(spacing, a) > std::pair(spacingAt(map_[b]), b))
            pairs_
                .at(static_cast<std::size_t>((pairs_.size() - 1) *
                                             std::sqrt(std::sqrt(squared) / (LONGEST_EDGE * widest_))))
                .push_back({a, b});
}

/// Adds a vertex in a narrow place that no other sees, or from which two are in sight that are far apart by the
/// edges. This is what leads round corners.
void RoadmapBuilder::bridge(Cell cell)
{
    const double radius = 0.75 * LONGEST_EDGE * spacing_;
    const auto areFarApart = [this](const auto &vertices)
    {
        return std::any_of(vertices.begin(), vertices.end(),
                           [&](const auto &other) {
                               return &other != vertices.data() &&
                                      !areLinked(vertices[0].second, other.second, LINKED_WITHIN);
                           });
    };
    if (const auto &around = near(grid_.centre(cell), radius); around.size() > 1 && !areFarApart(around))
        return;
    const Point position = centreOf(cell);
    auto seen = near(position, radius);
    seen.erase(std::remove_if(seen.begin(), seen.end(),
                              [&](const auto &other) { return !isClear(position, map_[other.second]); }),
               seen.end());
    if (!near(position, grid_.side() / 2).empty() || (!seen.empty() && !areFarApart(seen)))
        return;
    const Vertex vertex = place(position);
    for (const auto &[squared, other] : seen)
        linkIfUseful(vertex, other);
}

/// A door that is too narrow to turn in gets one straight edge, between places on either side that have room to turn.
void RoadmapBuilder::threadDoor(Cell cell, double share)
{
    const Point middle = grid_.centre(cell);
    const auto lineAt = [&](unsigned direction)
    {
        const double angle = PI * direction / DOOR_DIRECTIONS;
        return Segment(middle, middle + Point(std::cos(angle), std::sin(angle), 0));
    };
    bool fits = false;
    for (unsigned direction = 0; direction < DOOR_DIRECTIONS && !fits && grid_.clearance(cell) == 0;
         direction += DOOR_DIRECTIONS / 8)
        fits = probe_.fitsBeside(lineAt(direction), 0, 0);
    const auto roomAlong = [&](const Point &way) -> std::optional<Point>
    {
        for (unsigned cells = 1; cells * grid_.side() < LONGEST_EDGE * spacing_ * 0.75; ++cells)
            if (const Point end = middle + cells * grid_.side() * way; grid_.clearance(grid_.cellAt(end)) >= margin_)
                return end;
        return std::nullopt;
    };
    const auto seenFrom = [this](const Point &position)
    {
        std::vector<Vertex> seen;
        for (const auto &[squared, other] : near(position, LONGEST_EDGE * spacingAt(position)))
            if (isClear(position, map_[other]))
                seen.push_back(other);
        return seen;
    };

    std::optional<Segment> shortest;
    for (unsigned direction = 0; direction < DOOR_DIRECTIONS && fits; ++direction)
    {
        const Point way = lineAt(direction).direction;
        const std::optional<Point> from = roomAlong(-way), to = from ? roomAlong(way) : from;
        if (to && (!shortest || (*to - *from).norm() < shortest->length) && isClear(*from, *to, share))
            shortest.emplace(*from, *to);
    }
    if (!shortest)
        return;
    const std::array ends{shortest->from, shortest->to()};
    const std::array seen{seenFrom(ends[0]), seenFrom(ends[1])};
    if (seen[0].empty() || seen[1].empty() || seen[0][0] == seen[1][0] ||
        areLinked(seen[0][0], seen[1][0], LINKED_WITHIN + 1))
        return;
    const std::array vertices{place(ends[0]), place(ends[1])};
    link(vertices[0], vertices[1]);
    for (const unsigned side : {0, 1})
        for (const Vertex other : seen[side])
            linkIfUseful(vertices[side], other);
}

/// A bay may let others pass only if a robot waits at its very end.
void RoadmapBuilder::deepenDeadEnd(Vertex vertex)
{
    if (map_.edges_[vertex].size() != 1)
        return;
    const Point end = map_[vertex], way = (end - map_[map_.edges_[vertex][0].to]).normalized();
    const double tolerance = map_.sizes_.tolerance;
    const double depth = probe_.room(end, way, std::min(spacing_, map_.sizes_.separation)) - tolerance;
    if (depth > tolerance && isClear(end, end + depth * way))
        link(vertex, place(end + depth * way));
}

/// A start or goal may touch a wall, so the lines from it need nothing to spare.
void RoadmapBuilder::attachPrivateEnds()
{
    map_.firstPrivate_ = static_cast<Vertex>(map_.size());
    for (std::size_t trip = 0; trip < trips_.size(); ++trip)
        for (const unsigned end : {1, 0})
        {
            Vertex &vertex = map_.ends_[trip][end];
            if (vertex != NO_VERTEX)
                continue;
            const Point &position = trips_[trip][end];
            if (end == 0 && position == trips_[trip][1])
            {
                vertex = map_.ends_[trip][1];
                continue;
            }
            vertex = add(position);
            for (const double share : {1, 0})
                if (map_.edges_[vertex].empty())
                    for (const auto &[squared, other] : near(position, LONGEST_EDGE * spacingAt(position)))
                        if (isClear(position, map_[other], share))
                            link(vertex, other);
        }
}

void RoadmapBuilder::findConnectedTrips()
{
    std::vector<Vertex> parents(map_.firstPrivate_);
    std::iota(parents.begin(), parents.end(), 0);
    const auto root = [&parents](Vertex vertex)
    {
        while (parents[vertex] != vertex)
            vertex = parents[vertex] = parents[parents[vertex]];
        return vertex;
    };
    for (Vertex vertex = 0; vertex < parents.size(); ++vertex)
        for (const Roadmap::Edge &edge : map_.edges_[vertex])
            if (!map_.isPrivate(edge.to))
                parents[root(edge.to)] = root(vertex);
    for (const auto &ends : map_.ends_)
    {
        bool isConnected = ends[0] == ends[1];
        for (const Roadmap::Edge &out : map_.edges_[ends[0]])
            for (const Roadmap::Edge &in : map_.edges_[ends[1]])
                isConnected |= !map_.isPrivate(out.to) && !map_.isPrivate(in.to) && root(out.to) == root(in.to);
        map_.isConnected_.push_back(isConnected ? 1 : 0);
    }
}
}  // namespace kite
