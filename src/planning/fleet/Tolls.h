#pragma once

#include "lattice/LatticeGraph.h"

namespace kite
{
/// What the traffic adds to the edges of a graph, in steps. An edge is priced by the robots that are expected on it,
/// and most of all by those that come the other way (Chen et al. 2024). It is a snapshot, which guides share.
class Tolls
{
public:
    /// A shape that robots cannot pass for so many steps, or until further notice if that is infinite.
    struct Closure
    {
        Shape shape;
        float steps;
    };

    /// `routes` are the places that each robot has yet to pass. The graph must outlive it.
    Tolls(LatticeGraph &graph, const std::vector<std::vector<Cell>> &routes, std::vector<Closure> closures);

    /// For going straight from one place to another nearby.
    float operator()(Vertex from, Vertex to) const;
    /// For how many steps a place is closed.
    float closedFor(Vertex vertex);

private:
    /// The robots that are expected in a square of one lane, and the sum of their directions.
    struct Load
    {
        float robots = 0;
        Eigen::Vector3f flow = Eigen::Vector3f::Zero();
    };

    void expect(const Cell &cell, const Load &load);

    LatticeGraph &graph_;
    const float placeSteps_;
    std::vector<Load> loads_;
    const std::vector<Closure> closures_;
    /// For each place; negative until it is asked for.
    std::vector<float> closedFor_;
};
}  // namespace kite
