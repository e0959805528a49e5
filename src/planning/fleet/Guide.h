#pragma once

#include "fleet/Tolls.h"
#include "lattice/Distances.h"

namespace kite
{
/// The cost from each state of a lattice to one goal, in steps: the distance on the graph with its tolls, the waits for
/// places that are closed, and the turn that it takes to set out. It stands for what lies beyond a robot's horizon.
class Guide
{
public:
    /// For a robot at `start`. Both are centres of its body. The graph must outlive it.
    Guide(LatticeGraph &graph, std::shared_ptr<Tolls> tolls, const Point &start, const Point &goal);
    Guide(const Guide &) = delete;
    Guide &operator=(const Guide &) = delete;

    /// Infinite where there is no way.
    float toGo(Vertex vertex, unsigned mode);
    float toGo(const Point &centre);
    float toll(Vertex from, Vertex to) { return (*tolls_)(from, to); }
    bool isNearer(const Cell &a, const Cell &b) { return distances_(graph_.at(a)) < distances_(graph_.at(b)); }
    /// The places on the best way from there.
    std::vector<Cell> routeFrom(const Point &centre);
    /// Whether a robot that stands there keeps another from leaving the goal.
    bool barsExit(Vertex vertex);

    std::size_t bytes() const { return distances_.bytes() + rows_.bytes() + toGo_.capacity() * sizeof(float); }

private:
    float priceOf(Vertex from, Vertex to);
    /// Nothing at the goal.
    std::optional<LatticeGraph::Edge> bestEdge(Vertex vertex);

    LatticeGraph &graph_;
    const std::shared_ptr<Tolls> tolls_;
    const Cell start_;
    const Point goal_;
    const std::vector<NearPlace> goals_;
    Distances distances_;
    /// The steps that an eighth of a turn costs.
    float eighth_;
    /// For each place that has been asked about, a number for each mode, and where those end.
    std::vector<float> toGo_;
    CellMap<unsigned> rows_;
};
}  // namespace kite
