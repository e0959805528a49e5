#pragma once

#include "lattice/Distances.h"

namespace kite
{
/// A robot on the lanes of a grid, where it takes up one crossing. Robots of different kinds have different graphs.
struct Agent
{
    LatticeGraph &graph;
    Vertex start, goal;
    Distances toGoal;

    LatticeGraph::Edges edges(Vertex vertex) const { return graph.edges(vertex, LatticeGraph::LANES); }
};

/// One agent goes to the next crossing, while all others stand.
struct Hop
{
    unsigned agent;
    Vertex to;
};

/// A vertex for each agent.
using Configuration = std::vector<Vertex>;

/// Priority inheritance with backtracking (Okumura et al. 2022), with the swap of Okumura 2023. In one round each agent
/// gets a turn, and first has the one move that stands where it wants to go. The hops are valid one after the other, so
/// no ring of agents has to move at once.
class Pibt
{
public:
    Pibt(std::vector<Agent> &agents, std::uint64_t seed);

    /// One round from a configuration, which came after `before`: first the `forced` hops, which may also be to stay,
    /// then the turns of the other agents in `order`. Returns false if a forced hop cannot be made.
    bool round(const Configuration &from, const Configuration &before, const std::vector<Hop> &forced,
               const std::vector<unsigned> &order);
    const Configuration &configuration() const { return at_; }
    const std::vector<Hop> &hops() const { return hops_; }

private:
    static constexpr unsigned NOBODY = ~0U;

    unsigned occupant(const Agent &asker, Vertex vertex) const
    {
        return occupants_.get(keyOf(asker.graph.cell(vertex))) - 2;
    }
    bool isTaken(const Agent &asker, Vertex vertex) const { return occupant(asker, vertex) < agents_.size(); }
    void setOccupant(unsigned agent, unsigned occupant)
    {
        occupants_[keyOf(agents_[agent].graph.cell(at_[agent]))] = occupant + 2;
    }

    bool takeTurn(unsigned agent, bool isPushed);
    bool tryHop(unsigned agent, Vertex to);
    unsigned swapPartner(unsigned agent, Vertex best);
    bool mustSwap(const Agent &guide, unsigned pusher, unsigned pushed, Vertex behind, Vertex at);
    bool leadsToJunction(const Agent &guide, Vertex behind, Vertex at) const;
    unsigned waysOn(const Agent &guide, Vertex behind, Vertex at, Vertex &next) const;

    std::vector<Agent> &agents_;
    Random random_;
    Configuration at_;
    const Configuration *before_ = nullptr;
    CellTable occupants_;  ///< Each plus 2.
    std::vector<char> hasHadTurn_;
    std::vector<Hop> hops_;
};
}  // namespace kite
