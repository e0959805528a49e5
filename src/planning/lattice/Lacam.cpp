#include "lattice/Lacam.h"

#include <numeric>

namespace kite
{
Lacam::Lacam(std::vector<Agent> agents, std::uint64_t seed)
  : agents_(std::move(agents)), random_(seed), pibt_(agents_, random_.next())
{
    std::vector<float> trips;
    for (Agent &agent : agents_)
        trips.push_back(agent.toGoal(agent.start));
    std::vector<unsigned> order(agents_.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](unsigned a, unsigned b) { return trips[a] > trips[b]; });
    visit(nullptr, order);
}

bool Lacam::advance()
{
    while (!stack_.empty() && stack_.back()->tried == stack_.back()->constraints.size())
        stack_.pop_back();
    if (stack_.empty())
        return false;
    if (unfinished() == 0)
        return true;
    Node &node = *stack_.back();
    const std::vector<Hop> forced = std::move(node.constraints[node.tried++]);
    branch(node, forced);
    if (pibt_.round(node.configuration, (node.parent ? node.parent : &node)->configuration, forced, node.order))
        visit(&node, node.order);
    return unfinished() == 0;
}

/// Queues the forced hops again with each choice of the next agent.
void Lacam::branch(Node &node, const std::vector<Hop> &forced)
{
    if (forced.size() == agents_.size())
        return;
    const unsigned next = node.order[forced.size()];
    const Agent &agent = agents_[next];
    std::vector<Vertex> choices{node.configuration[next]};
    for (const LatticeGraph::Edge &edge : agent.edges(choices[0]))
        choices.push_back(edge.to);
    random_.shuffle(choices);
    for (const Vertex to : choices)
        node.constraints.emplace_back(forced).push_back({next, to});
    bytes_ += choices.size() * (2 * sizeof(std::vector<Hop>) + (forced.size() + 1) * sizeof(Hop));
}

/// Goes on from the configuration that PIBT holds.
void Lacam::visit(const Node *parent, const std::vector<unsigned> &order)
{
    const Configuration &configuration = pibt_.configuration();
    const std::uint64_t hash = std::accumulate(configuration.begin(), configuration.end(), std::uint64_t{0}, mix);
    for (auto [entry, end] = known_.equal_range(hash); entry != end; ++entry)
        if (entry->second->configuration == configuration)
            return stack_.push_back(entry->second);
    Node &node = nodes_.emplace_back(Node{configuration, parent, pibt_.hops(), order});
    std::stable_partition(node.order.begin(), node.order.end(),
                          [&](unsigned agent) { return configuration[agent] != agents_[agent].goal; });
    known_.emplace(hash, &node);
    stack_.push_back(&node);
    bytes_ += sizeof(Node) + agents_.size() * (sizeof(Vertex) + sizeof(unsigned)) + node.hops.size() * sizeof(Hop);
}

std::size_t Lacam::unfinished() const
{
    std::size_t count = 0;
    for (std::size_t agent = 0; agent < agents_.size(); ++agent)
        count += stack_.back()->configuration[agent] != agents_[agent].goal ? 1 : 0;
    return count;
}

std::vector<Hop> Lacam::solution() const
{
    std::vector<Hop> hops;
    for (const Node *node = stack_.back(); node; node = node->parent)
        hops.insert(hops.end(), node->hops.rbegin(), node->hops.rend());
    std::reverse(hops.begin(), hops.end());
    return hops;
}

std::size_t Lacam::bytes() const
{
    std::size_t sum = bytes_;
    for (const Agent &agent : agents_)
        sum += agent.toGoal.bytes();
    return sum;
}
}  // namespace kite
