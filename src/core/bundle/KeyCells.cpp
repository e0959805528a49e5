#include "bundle/KeyCells.h"

#include <algorithm>
#include <queue>
#include <tuple>

namespace kite
{
namespace
{
using Rows = std::vector<const float *>;

/// Some keys, and the box around them.
struct Region
{
    Region(unsigned node, Rows::iterator begin, Rows::iterator end, unsigned width) : node(node), begin(begin), end(end)
    {
        for (unsigned i = 0; i < width; ++i)
        {
            float low = (*begin)[i], high = low;
            for (auto key = begin; key != end; ++key)
            {
                low = std::min(low, (*key)[i]);
                high = std::max(high, (*key)[i]);
            }
            centre.push_back((low + high) / 2);
            if (high - low > side)
                std::tie(side, axis) = std::pair(high - low, i);
        }
    }
    bool operator<(const Region &other) const { return std::tie(side, other.node) < std::tie(other.side, node); }

    unsigned node;
    Rows::iterator begin, end;
    std::vector<float> centre;
    float side = 0;
    unsigned axis = 0;
};
}  // namespace

KeyCells::KeyCells(const std::vector<float> &keys, unsigned width, float side, std::size_t most) : nodes_(1)
{
    // A few thousand keys show where they lie.
    constexpr std::size_t SAMPLES = 16384;
    Rows rows;
    for (std::size_t first = 0; first < keys.size(); first += width * (1 + keys.size() / width / SAMPLES))
        rows.push_back(&keys[first]);

    std::priority_queue<Region> regions;
    regions.emplace(0, rows.begin(), rows.end(), width);
    while (regions.top().side > side && regions.size() < most)
    {
        const Region widest = regions.top();
        const auto below = static_cast<unsigned>(nodes_.size());
        const float split = widest.centre[widest.axis];
        const auto middle =
            std::partition(widest.begin, widest.end, [&](const float *key) { return key[widest.axis] < split; });
        if (middle == widest.begin || middle == widest.end)
            break;
        nodes_[widest.node] = {below, widest.axis, split};
        nodes_.resize(below + 2);
        regions.pop();
        regions.emplace(below, widest.begin, middle, width);
        regions.emplace(below + 1, middle, widest.end, width);
    }
    for (; !regions.empty(); regions.pop())
    {
        nodes_[regions.top().node].cell = static_cast<unsigned>(centres_.size());
        centres_.push_back(regions.top().centre);
    }
}
}  // namespace kite
