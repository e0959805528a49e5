#pragma once

#include "bundle/FlatSystem.h"
#include "search/Tree.h"

namespace kite
{
/// The last few steps of a branch, which a tree does not keep: those that others must keep clear of under a delay.
class RecentSteps
{
public:
    /// The robot has stood at the node for `standing` steps. Before the root, it stands too.
    void trace(const Tree &tree, unsigned node, unsigned standing, unsigned count, FlatSystem &system)
    {
        size_ = system.states().size();
        controls_.assign(count, tree.control(node));
        states_.resize((count + 1) * size_);
        const auto fill = [&](unsigned back, const double *state)
        { std::copy_n(state, size_, &states_[back * size_]); };
        unsigned back = 0;
        for (; back < std::min(standing, count); ++back)
            fill(back, tree.state(node));
        for (; node != 0 && back <= count; back += tree.steps(node), node = tree.parent(node))
        {
            scratch_.assign(tree.state(tree.parent(node)), tree.state(tree.parent(node)) + size_);
            for (unsigned at = back + tree.steps(node); at-- > back;)
            {
                system.step(scratch_.data(), tree.control(node), scratch_.data());
                if (at <= count)
                    fill(at, scratch_.data());
                if (at < count)
                    controls_[at] = tree.control(node);
            }
        }
        for (; back <= count; ++back)
            fill(back, tree.state(0));
    }

    /// The state so many steps ago, and the control that led there. That is good until the tree changes.
    const double *state(unsigned back) const { return &states_[back * size_]; }
    const double *control(unsigned back) const { return controls_[back]; }
    bool wasStanding(unsigned back) const { return std::equal(state(back), state(back + 1), state(back + 1)); }

private:
    std::size_t size_ = 0;
    std::vector<double> states_, scratch_;
    std::vector<const double *> controls_;
};
}  // namespace kite
