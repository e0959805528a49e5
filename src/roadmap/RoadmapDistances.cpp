#include "roadmap/RoadmapDistances.h"

namespace kite
{
RoadmapDistances::RoadmapDistances(const Roadmap &map, unsigned trip)
  : map_(map), start_(map.start(trip)), goal_(map.goal(trip)), pages_(map.size() / PAGE + 1)
{
    entry(goal_) = 0;
    open_.emplace(0, goal_);
}

float RoadmapDistances::settle(Vertex vertex)
{
    if (!mayVisit(vertex))
        return INFINITY;
    while (!open_.empty())
    {
        const Vertex next = open_.top().second;
        open_.pop();
        const float distance = entry(next);
        if (std::signbit(distance))
            continue;
        entry(next) = -distance;
        for (const Roadmap::Edge &edge : map_.edges(next))
            if (float &known = entry(edge.to); distance + edge.length < known && mayVisit(edge.to))
            {
                known = distance + edge.length;
                open_.emplace(known + static_cast<float>((map_[edge.to] - map_[start_]).norm()), edge.to);
            }
        if (next == vertex)
            return distance;
    }
    return INFINITY;
}
}  // namespace kite
