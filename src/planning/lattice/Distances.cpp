#include "lattice/Distances.h"

namespace kite
{
namespace
{
constexpr float BUCKETS_PER_EDGE = 16, MOST_BUCKETS = 1 << 20;
constexpr std::size_t MOST_SETTLED = 200000;
}  // namespace

Distances::Distances(LatticeGraph &graph, LatticeGraph::Links links, const std::vector<NearPlace> &sources,
                     Cell towards, Toll toll, float greed)
  : graph_(graph), links_(links), towards_(std::move(towards)), toll_(std::move(toll)), greed_(greed),
    bucketsPerStep_(BUCKETS_PER_EDGE / graph.placeSteps())
{
    for (const auto &[vertex, steps] : sources)
        leastKey_ = std::min(leastKey_, steps + greed * graph.estimate(graph.cell(vertex), towards_));
    for (const auto &[vertex, steps] : sources)
        enqueue(vertex, steps_[vertex] = steps);
}

float Distances::rough(LatticeGraph &graph, const std::vector<NearPlace> &starts, const Point &goal)
{
    constexpr float GREED = 1.5F;
    return Distances(graph, LatticeGraph::ALL, graph.around(goal), graph.cell(starts[0].vertex), {}, GREED)
        .least(starts);
}

float Distances::least(const std::vector<NearPlace> &places)
{
    float least = INFINITY;
    for (const NearPlace &place : places)
        least = std::min(least, (*this)(place.vertex));
    return least;
}

/// The newest of a bucket comes out first, which among equals is the one that has got furthest.
inline void Distances::enqueue(Vertex vertex, float steps)
{
    const float excess =
        (steps + greed_ * graph_.estimate(graph_.cell(vertex), towards_) - leastKey_) * bucketsPerStep_;
    const std::size_t bucket =
        std::max<std::size_t>(excess > 0 ? static_cast<unsigned>(std::min(excess + 0.5F, MOST_BUCKETS)) : 0, current_);
    if (bucket >= buckets_.size())
        buckets_.resize(2 * bucket + 1);
    if (spare_ == 0)
    {
        spare_ = static_cast<std::uint32_t>(queued_.size());
        queued_.push_back({0, 0});
    }
    const std::uint32_t link = std::exchange(spare_, queued_[spare_].next);
    queued_[link] = {vertex, std::exchange(buckets_[bucket], link)};
}

/// Returns false once the queue is empty.
inline bool Distances::advance()
{
    while (current_ < buckets_.size() && buckets_[current_] == 0)
        ++current_;
    if (current_ == buckets_.size())
        return false;
    const std::uint32_t link = buckets_[current_];
    const Vertex vertex = queued_[link].vertex;
    // The user's checker may throw, so nothing changes before this.
    const LatticeGraph::Edges edges = graph_.edges(vertex, links_);
    buckets_[current_] = std::exchange(queued_[link].next, std::exchange(spare_, link));
    const float here = steps_[vertex];
    if (std::signbit(here))
        return true;
    ++settled_;
    steps_[vertex] = -here;
    for (const LatticeGraph::Edge &edge : edges)
        if (float &known = steps_[edge.to]; here + edge.steps < known)
            if (const float steps = here + edge.steps + (toll_ ? toll_(edge.to, vertex) : 0); steps < known)
                enqueue(edge.to, known = steps);
    return true;
}

float Distances::settle(Vertex vertex)
{
    if (graph_.edges(vertex, links_).size() == 0)
        return INFINITY;
    while (!std::signbit(steps_.get(vertex)))
        if (settled_ >= MOST_SETTLED || !advance())
            return INFINITY;
    return -steps_.get(vertex);
}
}  // namespace kite
