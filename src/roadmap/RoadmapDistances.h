#pragma once

#include "roadmap/Roadmap.h"

#include <queue>

namespace kite
{
/// The length of the shortest route from each vertex to one trip's goal. It is lazy: A* runs from the goal towards the
/// start, and is resumed until the vertex that is asked about is settled (Silver's reverse resumable A*).
class RoadmapDistances
{
public:
    RoadmapDistances(const Roadmap &map, unsigned trip);

    /// Infinite where there is no route, and for other trips' private vertices.
    float operator()(Vertex vertex)
    {
        const float known = entry(vertex);
        return std::signbit(known) ? -known : settle(vertex);
    }
    bool mayVisit(Vertex vertex) const { return !map_.isPrivate(vertex) || vertex == start_ || vertex == goal_; }
    std::size_t bytes() const { return 4 * (pages_.size() + entries_.capacity() + 2 * open_.size()); }

private:
    static constexpr unsigned PAGE = 32;

    /// Negated once it is settled.
    float &entry(Vertex vertex)
    {
        std::uint32_t &end = pages_[vertex / PAGE];
        if (end == 0)
        {
            entries_.resize(entries_.size() + PAGE, INFINITY);
            end = static_cast<std::uint32_t>(entries_.size());
        }
        return entries_[end - PAGE + vertex % PAGE];
    }
    float settle(Vertex vertex);

    const Roadmap &map_;
    Vertex start_, goal_;
    std::vector<std::uint32_t> pages_;  ///< Where each page's entries end; 0 for one that has none yet.
    std::vector<float> entries_;
    std::priority_queue<std::pair<float, Vertex>, std::vector<std::pair<float, Vertex>>, std::greater<>> open_;
};
}  // namespace kite
