#pragma once

#include <cstddef>
#include <vector>

namespace kite
{
/// Divides the keys that occur into cells, by halving the widest cell again and again. Unlike a grid it has a
/// bounded number of cells in any dimension. Immutable.
class KeyCells
{
public:
    /// Stops when no cell is wider than `side` along any axis, or there are `most`.
    KeyCells(const std::vector<float> &keys, unsigned width, float side, std::size_t most);

    std::size_t size() const { return centres_.size(); }
    const float *centre(std::size_t cell) const { return centres_[cell].data(); }

    std::size_t cellOf(const float *key) const
    {
        const Node *node = nodes_.data();
        while (node->below != 0)
            node = &nodes_[node->below + (key[node->axis] >= node->split ? 1 : 0)];
        return node->cell;
    }

private:
    struct Node
    {
        unsigned below = 0;  ///< The first of two children; 0 in a leaf.
        unsigned axis = 0;
        float split = 0;
        unsigned cell = 0;
    };
    std::vector<Node> nodes_;
    std::vector<std::vector<float>> centres_;
};
}  // namespace kite
