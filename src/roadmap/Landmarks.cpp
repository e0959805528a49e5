#include "roadmap/Landmarks.h"

#include <queue>

namespace kite
{
bool Landmarks::build()
{
    loops_.rewind();
    return loops_.run(Distances::SizeAtCompileTime, [this](Eigen::Index landmark) { add(landmark); });
}

/// The first is a goal, and each other the vertex that is farthest from those before it.
void Landmarks::add(Eigen::Index landmark)
{
    Vertex source = map_.goal(0);
    float farthest = 0;
    for (Vertex vertex = 0; landmark > 0 && vertex < map_.size(); ++vertex)
        if (const float distance = *std::min_element(distances_[vertex].data(), distances_[vertex].data() + landmark);
            distance > farthest)
            std::tie(farthest, source) = std::tie(distance, vertex);

    std::vector<float> known(map_.size(), INFINITY);
    std::priority_queue<std::pair<float, Vertex>, std::vector<std::pair<float, Vertex>>, std::greater<>> open;
    for (open.emplace(known[source] = 0, source); !open.empty();)
    {
        const auto [distance, vertex] = open.top();
        open.pop();
        if (distance > known[vertex])
            continue;
        distances_[vertex][landmark] = distance;
        for (const Roadmap::Edge &edge : map_.edges(vertex))
            if (distance + edge.length < known[edge.to])
                open.emplace(known[edge.to] = distance + edge.length, edge.to);
    }
}
}  // namespace kite
