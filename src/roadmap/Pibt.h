#pragma once

#include "roadmap/RoadmapDistances.h"

#include <kite/support/Random.h>

namespace kite
{
/// A robot as a disc on its roadmap. Robots of different kinds have different roadmaps.
struct Agent
{
    const Roadmap &map;
    Vertex start, goal;
    RoadmapDistances toGoal;

    double radius() const { return map.sizes().separation / 2; }
};

/// One agent crosses one edge, while all others stand.
struct Move
{
    unsigned agent;
    Vertex to;
};

/// A vertex for each agent.
using Configuration = std::vector<Vertex>;

/// Priority inheritance with backtracking (Okumura et al. 2022), with the swap of Okumura 2023, for discs on any
/// roadmaps. In one round each agent gets a turn, and first has those move that are within reach of its edge. The moves
/// are valid one after the other, so no ring of agents has to move at once.
class Pibt
{
public:
    Pibt(std::vector<Agent> &agents, std::uint64_t seed);

    /// One round from a configuration: first the `forced` moves, which may also be to stay, then the turns of the other
    /// agents in `order`. Returns false if a forced move cannot be made.
    bool round(const Configuration &from, const std::vector<Move> &forced, const std::vector<unsigned> &order);
    const Configuration &configuration() const { return at_; }
    const std::vector<Move> &moves() const { return moves_; }

private:
    /// An edge that an agent will cross once the others have made way.
    struct Claim
    {
        unsigned agent;
        Segment edge;
        Vertex to;
    };
    /// What lies ahead of an agent that is being pushed along.
    struct Ahead
    {
        bool canStepAside;
        std::optional<Vertex> next;
    };

    const Point &position(unsigned agent) const { return agents_[agent].map[at_[agent]]; }
    void relocate(unsigned agent, Vertex to);
    bool blocks(unsigned agent, const Point &position, const Claim &claim) const;
    bool isInTheWay(unsigned agent, Vertex vertex) const;
    void findBlockers(const Claim &claim, std::vector<unsigned> &blockers) const;

    bool takeTurn(unsigned agent, unsigned hops = 0);
    bool tryMove(unsigned agent, Vertex to);
    void pull(unsigned agent, const Point &towards);

    std::optional<unsigned> swapPartner(unsigned agent, Vertex best);
    bool mustSwap(const Roadmap &map, unsigned pusher, unsigned pushed, Vertex behind, Vertex at);
    bool leadsToJunction(const Roadmap &map, Vertex behind, Vertex at) const;
    Ahead lookAhead(const Roadmap &map, Vertex behind, Vertex at) const;
    float distanceToGoal(unsigned agent, const Roadmap &map, Vertex vertex);

    std::vector<Agent> &agents_;
    Random random_;
    double largestRadius_ = 0;
    Configuration at_;
    BucketGrid<unsigned> index_;
    std::vector<char> hasHadTurn_;
    std::vector<Claim> claims_;
    std::vector<Move> moves_;
    /// Stacks that the nested turns share.
    std::vector<std::pair<float, Vertex>> choices_;
    std::vector<unsigned> blockers_;
};
}  // namespace kite
