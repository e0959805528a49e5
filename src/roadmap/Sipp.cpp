#include "roadmap/Sipp.h"

namespace kite
{
namespace
{
/// Among states that must wait for the goal to be free anyway, the weight of the way that is left.
constexpr float WAITING_WEIGHT = 0.2F;
}  // namespace

Sipp::Sipp(const Roadmap &map, const Pace &pace) : map_(map), pace_(pace)
{
    for (std::size_t i = 0; i < cornerDelays_.size(); ++i)
    {
        const double angle = std::acos(2.0 * static_cast<double>(i) / (cornerDelays_.size() - 1) - 1);
        cornerDelays_[i] = static_cast<float>(pace.corner(angle).delay);
        startDelays_[i] = static_cast<float>(pace.setOffDelay(angle));
    }
}

const Sipp::Span &Sipp::statesOf(Vertex vertex, const Reservations &reservations)
{
    Span &span = scratch_.spans[vertex];
    if (span.first < scratch_.states.size() && scratch_.states[span.first].vertex == vertex)
        return span;
    span = {static_cast<std::uint32_t>(scratch_.states.size()), 0};
    float opens = 0;
    for (const Reservations::Block &block : reservations.atVertex(vertex))
        if (!reservations.isHidden(block))
        {
            if (block.first > opens)
                scratch_.states.push_back({opens, block.first, vertex});
            opens = std::max(opens, block.last);
        }
    // Where a robot parks, this last one is empty.
    scratch_.states.push_back({opens, INFINITY, vertex});
    span.end = static_cast<std::uint32_t>(scratch_.states.size());
    return span;
}

TimedRoute Sipp::search(const Query &query, const Reservations &reservations)
{
    thread_local Scratch idle;
    scratch_ = std::exchange(idle, {});
    scratch_.spans.resize(std::max(scratch_.spans.size(), map_.size()));
    scratch_.states.clear();
    scratch_.open.clear();
    TimedRoute route = findRoute(query, reservations);
    const auto isSafeForGood = [](const State &state) { return state.arrival < INFINITY && state.closes == INFINITY; };
    wasTrapped_ = scratch_.open.empty() && std::none_of(scratch_.states.begin(), scratch_.states.end(), isSafeForGood);
    idle = std::exchange(scratch_, {});
    return route;
}

TimedRoute Sipp::findRoute(const Query &query, const Reservations &reservations)
{
    const Span goal = statesOf(query.goal, reservations), start = statesOf(query.start, reservations);
    if (scratch_.states[start.first].opens > 0)
        return {};
    goalOpens_ = scratch_.states[goal.end - 1].opens;
    scratch_.states[start.first].arrival = query.departure;
    scratch_.open.emplace_back(0, start.first);
    for (std::size_t left = query.expansions; left > 0 && !scratch_.open.empty() && goalOpens_ < query.deadline;)
    {
        std::pop_heap(scratch_.open.begin(), scratch_.open.end(), std::greater<>());
        const std::uint32_t index = scratch_.open.back().second;
        scratch_.open.pop_back();
        if (index == goal.end - 1)
            return routeTo(index);
        if (std::exchange(scratch_.states[index].isClosed, true))
            continue;
        expand(index, query, reservations);
        --left;
    }
    return {};
}

void Sipp::expand(std::uint32_t index, const Query &query, const Reservations &reservations)
{
    const State state = scratch_.states[index];
    const bool isStart = state.parent == NONE;
    const Point facing =
        isStart ? query.facing : (map_[state.vertex] - map_[scratch_.states[state.parent].vertex]).normalized();
    const auto stepsPerMetre = static_cast<float>(1 / pace_.speed), startDelay = static_cast<float>(pace_.startDelay());
    // Waiting for these lists one after the other would take most of the time.
    for (const Roadmap::Edge &edge : map_.edges(state.vertex))
    {
        __builtin_prefetch(reservations.atEdge(edge).data());
        __builtin_prefetch(reservations.atVertex(edge.to).data());
    }
    for (const Roadmap::Edge &edge : map_.edges(state.vertex))
    {
        if (map_.isPrivate(edge.to) && edge.to != query.goal && edge.to != query.start)
            continue;
        const double cosine = edge.length > 0 ? facing.dot(map_[edge.to] - map_[state.vertex]) / edge.length : 1;
        const auto turn = static_cast<std::size_t>(std::clamp((cosine + 1) * 32 + 0.5, 0.0, 64.0));
        const float ready = state.arrival + query.slowness * (isStart ? startDelays_ : cornerDelays_)[turn];
        const float duration = query.slowness * edge.length * stepsPerMetre;
        const std::vector<Reservations::Block> &blocks = reservations.atEdge(edge);
        auto block = blocks.begin();
        float leaveFrom = 0;
        const Span next = statesOf(edge.to, reservations);
        const auto isOver = [&](const State &there) { return there.closes <= ready + duration; };
        const auto first =
            std::partition_point(scratch_.states.begin() + next.first, scratch_.states.begin() + next.end, isOver);
        for (auto target = static_cast<std::uint32_t>(first - scratch_.states.begin()); target < next.end; ++target)
        {
            State &there = scratch_.states[target];
            float departure = std::max(ready, there.opens - duration);
            if (departure > state.closes)
                break;
            if (there.isClosed || departure + duration >= std::min(there.closes, there.arrival))
                continue;
            for (; block != blocks.end() && block->first <= std::max(departure, leaveFrom); ++block)
                if (block->last > leaveFrom && !reservations.isHidden(*block))
                    leaveFrom = block->last;
            departure = std::max(departure, leaveFrom);
            const float arrival = departure + duration + std::min(departure - ready, startDelay);
            if (departure > state.closes || arrival >= std::min(there.closes, there.arrival))
                continue;
            const float toGo = query.toGoal(edge.to) * stepsPerMetre;
            if (!(arrival + toGo < query.deadline))
                continue;
            std::tie(there.arrival, there.parentLeftFrom, there.parent) = std::tie(arrival, leaveFrom, index);
            scratch_.open.emplace_back(
                std::max(arrival + query.weight * query.slowness * toGo, goalOpens_ + WAITING_WEIGHT * toGo), target);
            std::push_heap(scratch_.open.begin(), scratch_.open.end(), std::greater<>());
        }
    }
}

TimedRoute Sipp::routeTo(std::uint32_t index) const
{
    TimedRoute route;
    for (float leaveFrom = 0; index != NONE; index = scratch_.states[index].parent)
    {
        route.push_back({map_[scratch_.states[index].vertex], scratch_.states[index].opens, leaveFrom});
        leaveFrom = scratch_.states[index].parentLeftFrom;
    }
    std::reverse(route.begin(), route.end());
    return route;
}
}  // namespace kite
