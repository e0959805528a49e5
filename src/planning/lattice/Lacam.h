#pragma once

#include "lattice/Pibt.h"

#include <deque>
#include <unordered_map>

namespace kite
{
/// Lazy constraints addition search (LaCAM, Okumura 2023): a depth-first search over configurations, whose successors
/// come from PIBT. Each time that it returns to a configuration, it forces another combination of hops on the most
/// urgent agents, so in the end it tries every round that PIBT could make.
class Lacam
{
public:
    Lacam(std::vector<Agent> agents, std::uint64_t seed);
    Lacam(const Lacam &) = delete;
    Lacam &operator=(const Lacam &) = delete;

    /// Tries one more round. Returns whether all agents are now at their goals.
    bool advance();
    /// Whether there is nothing left to try.
    bool isExhausted() const { return stack_.empty(); }
    /// Once advance has returned true: the hops from the starts to the goals, which are valid one after the other.
    std::vector<Hop> solution() const;
    /// How many agents are not at their goals in the latest configuration.
    std::size_t unfinished() const;

    std::size_t bytes() const;

private:
    struct Node
    {
        Configuration configuration;
        const Node *parent;
        std::vector<Hop> hops;  ///< From the parent.
        /// The agents, those first that have been away from their goals for longest.
        std::vector<unsigned> order;
        /// Sets of forced hops, in the order of trying, and how many have been tried.
        std::vector<std::vector<Hop>> constraints{{}};
        std::size_t tried = 0;
    };

    void branch(Node &node, const std::vector<Hop> &forced);
    void visit(const Node *parent, const std::vector<unsigned> &order);

    std::vector<Agent> agents_;
    Random random_;
    Pibt pibt_;
    std::deque<Node> nodes_;
    std::unordered_multimap<std::uint64_t, Node *> known_;  ///< By a hash of the configuration.
    std::vector<Node *> stack_;
    std::size_t bytes_ = 0;
};
}  // namespace kite
