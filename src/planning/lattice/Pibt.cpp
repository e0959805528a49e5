#include "lattice/Pibt.h"

namespace kite
{
namespace
{
/// How many crossings along an aisle an agent looks.
constexpr unsigned LONGEST_AISLE = 500;
}  // namespace

Pibt::Pibt(std::vector<Agent> &agents, std::uint64_t seed) : agents_(agents), random_(seed)
{
    for (const Agent &agent : agents)
        at_.push_back(agent.start);
}

bool Pibt::round(const Configuration &from, const Configuration &before, const std::vector<Hop> &forced,
                 const std::vector<unsigned> &order)
{
    for (unsigned agent = 0; agent < agents_.size(); ++agent)
        setOccupant(agent, NOBODY);
    at_ = from;
    before_ = &before;
    for (unsigned agent = 0; agent < agents_.size(); ++agent)
        setOccupant(agent, agent);
    hops_.clear();
    hasHadTurn_.assign(agents_.size(), false);
    for (const Hop &hop : forced)
        hasHadTurn_[hop.agent] = true;
    // One forced hop may have to wait for another.
    for (bool isDone = false; !isDone;)
    {
        const std::size_t made = hops_.size();
        isDone = true;
        for (const Hop &hop : forced)
            isDone &= at_[hop.agent] == hop.to || tryHop(hop.agent, hop.to);
        if (!isDone && hops_.size() == made)
            return false;
    }
    for (const unsigned agent : order)
        if (!hasHadTurn_[agent])
            takeTurn(agent, false);
    return true;
}

/// Returns whether the agent has moved.
bool Pibt::takeTurn(unsigned agent, bool isPushed)
{
    hasHadTurn_[agent] = true;
    Agent &self = agents_[agent];
    const Vertex from = at_[agent];
    if (from == self.goal && !isPushed)
        return false;
    // Of equally good hops it takes one that pushes nobody, and then one that needs no turn.
    std::array<std::pair<float, Vertex>, 7> choices{{{self.toGoal(from), from}}};
    std::size_t count = 1;
    const Cell way = (self.graph.cell(from) - self.graph.cell((*before_)[agent])).sign();
    for (const LatticeGraph::Edge &edge : self.edges(from))
    {
        const bool turns = ((self.graph.cell(edge.to) - self.graph.cell(from)).sign() != way).any();
        const double tie = (isTaken(self, edge.to) ? 0.2 : 0) + (turns ? 0.1 : 0) + 0.15 * random_.uniform();
        choices.at(count++) = {self.toGoal(edge.to) + static_cast<float>(tie), edge.to};
    }
    std::stable_sort(choices.begin(), choices.begin() + count,
                     [](const auto &a, const auto &b) { return a.first < b.first; });
    const unsigned partner = swapPartner(agent, choices[0].second);
    if (partner != NOBODY)
        std::reverse(choices.begin(), choices.begin() + count);
    for (std::size_t i = 0; i < count; ++i)
    {
        if (choices[i].second == from && !isPushed)
            return false;
        if (choices[i].second == from || !tryHop(agent, choices[i].second))
            continue;
        if (i == 0 && partner != NOBODY && !hasHadTurn_[partner] && !isPushed)
            for (const LatticeGraph::Edge &edge : agents_[partner].edges(at_[partner]))
                if (!hasHadTurn_[partner] && (agents_[partner].graph.cell(edge.to) == self.graph.cell(from)).all())
                    hasHadTurn_[partner] = tryHop(partner, edge.to) ? 1 : 0;
        return true;
    }
    return false;
}

bool Pibt::tryHop(unsigned agent, Vertex to)
{
    const Agent &self = agents_[agent];
    if (const unsigned other = occupant(self, to); isTaken(self, to) && (hasHadTurn_[other] || !takeTurn(other, true)))
        return false;
    setOccupant(agent, NOBODY);
    at_[agent] = to;
    setOccupant(agent, agent);
    hops_.push_back({agent, to});
    return true;
}

/// Two agents that must change order in an aisle would push each other to and fro for ever. Instead one backs out to a
/// junction and pulls the other along. This gives the agent that this one should pull.
unsigned Pibt::swapPartner(unsigned agent, Vertex best)
{
    const Agent &self = agents_[agent];
    const Vertex from = at_[agent];
    if (best == from)
        return NOBODY;
    if (const unsigned ahead = occupant(self, best); isTaken(self, best) && !hasHadTurn_[ahead] &&
                                                     mustSwap(self, agent, ahead, from, best) &&
                                                     leadsToJunction(self, best, from))
        return ahead;
    // At the junction, it must not go back in before the other has.
    for (const LatticeGraph::Edge &edge : self.edges(from))
        if (edge.to != best && isTaken(self, edge.to) && mustSwap(self, occupant(self, edge.to), agent, from, best) &&
            leadsToJunction(self, best, from))
            return occupant(self, edge.to);
    return NOBODY;
}

/// Whether pushing on, with the pusher `behind` and the other `at`, would only leave them in the wrong order. Both are
/// vertices of the guide's graph.
bool Pibt::mustSwap(const Agent &guide, unsigned pusher, unsigned pushed, Vertex behind, Vertex at)
{
    const auto toGoal = [&](unsigned agent, Vertex vertex)
    {
        Agent &self = agents_[agent];
        return self.toGoal(&self.graph == &guide.graph ? vertex : self.graph.at(guide.graph.cell(vertex)));
    };
    const auto wantsOn = [&] { return toGoal(pusher, at) < toGoal(pusher, behind); };
    for (unsigned hops = 0; hops < LONGEST_AISLE && wantsOn(); ++hops)
    {
        Vertex next = at;
        if (waysOn(guide, behind, at, next) > 1)
            return false;
        if (next == at)
            break;
        behind = std::exchange(at, next);
    }
    return toGoal(pushed, behind) < toGoal(pushed, at) && (toGoal(pusher, behind) == 0 || wantsOn());
}

bool Pibt::leadsToJunction(const Agent &guide, Vertex behind, Vertex at) const
{
    for (unsigned hops = 0; hops < LONGEST_AISLE; ++hops)
    {
        Vertex next = at;
        if (const unsigned ways = waysOn(guide, behind, at, next); ways != 1)
            return ways > 1;
        behind = std::exchange(at, next);
    }
    return false;
}

/// How many there are, and one of them. A dead end in which an agent has its goal and stands is none.
unsigned Pibt::waysOn(const Agent &guide, Vertex behind, Vertex at, Vertex &next) const
{
    unsigned ways = 0;
    for (const LatticeGraph::Edge &edge : guide.edges(at))
    {
        const unsigned other = occupant(guide, edge.to);
        if (edge.to == behind ||
            (isTaken(guide, edge.to) && at_[other] == agents_[other].goal && guide.edges(edge.to).size() == 1))
            continue;
        ++ways;
        next = edge.to;
    }
    return ways;
}
}  // namespace kite
