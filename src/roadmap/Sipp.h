#pragma once

#include "roadmap/Reservations.h"

namespace kite
{
/// A corner of a route, with the steps at which a robot can safely be there.
struct RoutePoint
{
    Point position;
    /// From when it may stand there, and from when it may set off for the next.
    float arriveFrom, leaveFrom;
};
using TimedRoute = std::vector<RoutePoint>;

/// Safe-interval path planning (Phillips and Likhachev 2011): A* over the spans of time in which each vertex is free.
/// Turning costs time, but the heading is no part of a search state, so the route need not be the very quickest.
class Sipp
{
public:
    struct Query
    {
        Vertex start, goal;
        /// The length of the route from a vertex to the goal, or a lower bound on it.
        FunctionRef<float(Vertex)> toGoal;
        /// The way that the robot faces at its start.
        Point facing;
        /// The weight of the heuristic, and the factor by which the robot is taken to be slower than its pace.
        float weight, slowness;
        /// The step by which it must arrive.
        float deadline;
        std::size_t expansions;
        /// The step at which it is at its start, which must be free until then.
        float departure = 0;
    };

    Sipp(const Roadmap &map, const Pace &pace);

    /// A route that ends where the robot can stay for ever; empty if none was found.
    TimedRoute search(const Query &query, const Reservations &reservations);
    /// After a search that failed: whether others run over every place that it could reach.
    bool wasTrapped() const { return wasTrapped_; }

private:
    static constexpr std::uint32_t NONE = ~0U;
    /// A safe interval of a vertex, and the earliest known arrival in it.
    struct State
    {
        float opens, closes;
        Vertex vertex;
        float arrival = INFINITY, parentLeftFrom = 0;
        std::uint32_t parent = NONE;
        bool isClosed = false;
    };
    struct Span
    {
        std::uint32_t first = 0, end = 0;
    };
    /// A thread's searches share this memory.
    struct Scratch
    {
        /// By vertex. A span counts only if its first state is of that vertex, so it needs no clearing.
        std::vector<Span> spans;
        std::vector<State> states;
        std::vector<std::pair<float, std::uint32_t>> open;
    };

    TimedRoute findRoute(const Query &query, const Reservations &reservations);
    const Span &statesOf(Vertex vertex, const Reservations &reservations);
    void expand(std::uint32_t index, const Query &query, const Reservations &reservations);
    TimedRoute routeTo(std::uint32_t index) const;

    const Roadmap &map_;
    const Pace pace_;
    /// The steps that a turn costs, by its cosine from -1 to 1: on the move, and from rest.
    std::array<float, 65> cornerDelays_{}, startDelays_{};

    float goalOpens_ = 0;
    bool wasTrapped_ = false;
    Scratch scratch_;  ///< Empty between searches.
};
}  // namespace kite
