#pragma once

#include "lattice/LatticeGraph.h"

namespace kite
{
/// The steps from each place to the nearest of some. It is lazy: A* runs from those towards a place of interest, and is
/// resumed until the one that is asked about is settled (Silver's reverse resumable A*). Its queue is a row of narrow
/// buckets (Dial 1969), so an answer may be too high by a small part of an edge.
class Distances
{
public:
    /// What it costs beyond its steps to go from a place to its neighbour.
    using Toll = std::function<float(Vertex from, Vertex to)>;

    /// With a `greed` above 1, which weights the heuristic, answers may be that many times too high.
    Distances(LatticeGraph &graph, LatticeGraph::Links links, const std::vector<NearPlace> &sources, Cell towards,
              Toll toll = {}, float greed = 1);
    /// From the nearest of some places to a position, by a greedy search.
    static float rough(LatticeGraph &graph, const std::vector<NearPlace> &starts, const Point &goal);

    /// Infinite where there is no way, or none within a bounded search.
    float operator()(Vertex vertex)
    {
        const float known = steps_.get(vertex);
        return std::signbit(known) ? -known : settle(vertex);
    }
    /// The same, but infinite too for a place that is not settled yet.
    float known(Vertex vertex) const
    {
        const float steps = steps_.get(vertex);
        return std::signbit(steps) ? -steps : INFINITY;
    }
    /// What a place that is not settled yet has at least.
    float bound(Vertex vertex) const
    {
        const float key = leastKey_ + static_cast<float>(current_) / bucketsPerStep_;
        return std::max(key - greed_ * graph_.estimate(graph_.cell(vertex), towards_), 0.0F);
    }
    float least(const std::vector<NearPlace> &places);

    std::size_t bytes() const
    {
        return steps_.bytes() + buckets_.capacity() * sizeof buckets_[0] + queued_.capacity() * sizeof(Queued);
    }

private:
    /// A link of a bucket's list, or of the list of spare links. Link 0 ends each list.
    struct Queued
    {
        Vertex vertex;
        std::uint32_t next;
    };

    void enqueue(Vertex vertex, float steps);
    bool advance();
    float settle(Vertex vertex);

    LatticeGraph &graph_;
    LatticeGraph::Links links_;
    Cell towards_;
    Toll toll_;
    CellMap<float> steps_{INFINITY};  ///< Negated once they are settled.
    std::size_t settled_ = 0;

    float greed_, leastKey_ = INFINITY, bucketsPerStep_;
    std::vector<std::uint32_t> buckets_;
    std::size_t current_ = 0;
    std::vector<Queued> queued_{{0, 0}};
    std::uint32_t spare_ = 0;
};
}  // namespace kite
