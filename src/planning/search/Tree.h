#pragma once

#include "extend/Extender.h"

#include <kite/team/Track.h>

namespace kite
{
/// One robot's motions from its start, in flat arrays. Node 0 is the start, and a parent comes before its children.
class Tree
{
public:
    explicit Tree(MemberPtr robot);

    unsigned size() const { return static_cast<unsigned>(nodes_.size()); }
    void reserve(std::size_t nodes);
    /// A node `continues` if it holds its parent's control, as part of the same motion.
    unsigned add(unsigned parent, const double *control, unsigned steps, const double *end, bool continues = false);

    unsigned parent(unsigned node) const { return nodes_[node].parent; }
    /// In steps from the start.
    unsigned time(unsigned node) const { return nodes_[node].time; }
    /// These two move when a node is added. The start has the null control, as in OMPL's planners.
    const double *state(unsigned node) const { return rows_.data() + std::size_t{node} * width_; }
    const double *control(unsigned node) const { return state(node) + stateSize_; }
    unsigned steps(unsigned node) const { return time(node) - time(parent(node)); }

    /// KiTE-Extend from a node, which remembers the edges that it has tried.
    bool extend(unsigned node, Extender &extender, const Aim &aim, Rollout &rollout, Random &random)
    {
        if (std::exchange(bundle_, extender.bundle().get()) != extender.bundle().get())
            forgetUsedEdges();
        return extender.extend(state(node), used_, nodes_[node].used, aim, rollout, random, control(node));
    }

    /// The path to a node step by step, and if it `finishes` there, the robot's braking until it is at rest.
    TrackPtr trackTo(unsigned node, bool finishes = true) const;
    std::size_t bytes() const
    {
        return nodes_.capacity() * sizeof(Node) + rows_.capacity() * sizeof(double) + used_.bytes();
    }

private:
    struct Node
    {
        unsigned parent, time;
        UsedEdges::Node used;
        bool continues;
    };
    void forgetUsedEdges();

    MemberPtr robot_;
    unsigned stateSize_, width_;
    std::vector<Node> nodes_;
    std::vector<double> rows_;  ///< A node's state, then the control that led there.
    UsedEdges used_;
    const EdgeBundle *bundle_ = nullptr;  ///< Whose edges those are.
};
}  // namespace kite
