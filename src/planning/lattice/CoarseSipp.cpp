#include "lattice/CoarseSipp.h"

namespace kite
{
namespace
{
/// The weight of the heuristic, and a factor on cruising times that allows for turning and speeding up.
constexpr float COARSE_WEIGHT = 1.6F, PACE = 1.04F;
/// An evicted robot arrives only once the other has passed. This share of that delay is added to its price.
constexpr float EVICTED_DELAY = 0.4F;
constexpr std::size_t MOST_INTERVALS = 200000;
}  // namespace

CoarseSipp::CoarseSipp(LatticeGraph &graph, const Reservations &reservations, Distances &toGoal, Query query)
  : graph_(graph), reservations_(reservations), toGoal_(toGoal), query_(std::move(query)), intervals_(1), lasts_(1)
{
}

/// A robot counts as being at the nearer of two places, so both must be free as it passes the middle between them.
float CoarseSipp::searchForwards(int gap, float lag, float opens)
{
    gap_ = gap;
    lag_ = lag;
    opens_ = opens;
    route_.clear();
    evicted_.clear();
    for (SafeInterval &interval : intervals_)
        interval = {interval.vertex, interval.first, interval.last, interval.parked};
    Queue open;
    for (const auto &[vertex, steps] : query_.starts)
        for (auto [index, end, band, soonest] = placeOf(vertex); index < end; ++index)
            if (const float first = firstOf(intervals_[index]); first <= query_.lastDeparture + steps / 2)
                offer(index,
                      std::max({query_.departure + steps, first + steps / 2,
                                std::min<float>(query_.departure + lag, intervals_[index].last - graph_.laneSteps())}),
                      0, 0, open);
    for (std::size_t left = MOST_INTERVALS; !open.empty() && left > 0; --left)
    {
        const std::uint32_t index = open.top().second;
        open.pop();
        if (std::exchange(intervals_[index].isClosed, true))
            continue;
        const SafeInterval from = intervals_[index];
        for (const auto &[vertex, steps] : query_.goals)
            if (vertex == from.vertex && from.last + steps / 2 >= opens_ && steps <= toGoal_(vertex))
            {
                for (std::uint32_t each = index; each != 0; each = intervals_[each].parent)
                    if (route_.push_back(each); !isUsable(intervals_[each]))
                        evicted_.push_back(intervals_[each].parked);
                return std::max(from.arrival + steps, opens_);
            }
        for (const LatticeGraph::Edge &edge : graph_.edges(from.vertex))
        {
            const Place place = placeOf(edge.to);
            const float half = PACE * edge.steps / 2;
            for (std::uint32_t next = firstAfter(place, from.arrival + 2 * half - 1);
                 next < place.end && intervals_[next].first <= from.last; ++next)
            {
                const SafeInterval &to = intervals_[next];
                const float middle = std::max(from.arrival + half, firstOf(to));
                if (!to.isClosed && middle <= from.last && middle + half <= to.last &&
                    middle + half + from.price < to.arrival + to.price && !cutsCorner(from.vertex, edge.to, middle))
                    offer(next, middle + half, from.price, index, open);
            }
        }
    }
    return INFINITY;
}

void CoarseSipp::offer(std::uint32_t index, float arrival, float price, std::uint32_t parent, Queue &open)
{
    SafeInterval &to = intervals_[index];
    if (to.parked != NOBODY && (parent == 0 || to.parked != intervals_[parent].parked))
        price += query_.price ? query_.price(to.parked) + EVICTED_DELAY * (arrival - static_cast<float>(to.first))
                              : INFINITY;
    if (arrival > to.last || !(arrival + price < to.arrival + to.price))
        return;
    if (const float toGo = toGoal_(to.vertex), end = std::max(arrival + PACE * toGo, opens_); end < query_.deadline)
    {
        std::tie(to.arrival, to.price, to.parent) = std::tie(arrival, price, parent);
        open.emplace(-(end + price + (COARSE_WEIGHT - 1) * toGo), index);
    }
}

void CoarseSipp::searchBackwards(float arrival, int width)
{
    markBand(width);
    Queue open;
    const auto offerBack = [&](std::uint32_t index, float latest, float steps)
    {
        SafeInterval &from = intervals_[index];
        if (latest > from.latest && latest >= firstOf(from) && isUsable(from))
        {
            std::tie(from.latest, from.steps) = std::tie(latest, steps);
            open.emplace(latest, index);
        }
    };
    for (const auto &[vertex, steps] : query_.goals)
        for (auto [index, end, band, soonest] = placeOf(vertex); index < end; ++index)
            if (intervals_[index].last + steps / 2 >= opens_)
                offerBack(index, std::min<float>(arrival - steps, intervals_[index].last), steps);
    while (!open.empty())
    {
        const auto [latest, index] = open.top();
        open.pop();
        const SafeInterval to = intervals_[index];
        if (latest < to.latest || latest < places_.get(to.vertex).soonest)
            continue;
        for (const LatticeGraph::Edge &edge : graph_.edges(to.vertex))
            if (const Place place = places_.get(edge.to); place.band == band_)
                for (std::uint32_t before = firstAfter(place, firstOf(to) - 1);
                     before < place.end && intervals_[before].first <= latest; ++before)
                {
                    const SafeInterval &from = intervals_[before];
                    const float half = PACE * edge.steps / 2, middle = std::min<float>(latest - half, from.last);
                    if (middle >= firstOf(to) && middle - half > from.latest && !cutsCorner(edge.to, to.vertex, middle))
                        offerBack(before, middle - half, to.steps + edge.steps);
                }
    }
}

/// The robot is not at a place much sooner than the route is near it.
void CoarseSipp::markBand(int width)
{
    ++band_;
    std::vector<Vertex> band;
    const auto mark = [&](Vertex vertex, float soonest)
    {
        if (Place &place = placeOf(vertex); std::exchange(place.band, band_) != band_)
        {
            place.soonest = soonest;
            band.push_back(vertex);
        }
    };
    for (auto index = route_.rbegin(); index != route_.rend(); ++index)
        mark(intervals_[*index].vertex, intervals_[*index].arrival - lag_ - graph_.laneSteps());
    for (std::size_t next = 0; width > 0; --width)
        for (const std::size_t end = band.size(); next < end; ++next)
            for (const LatticeGraph::Edge &edge : graph_.edges(band[next]))
                mark(edge.to, places_.get(band[next]).soonest - edge.steps);
}

const CoarseSipp::SafeInterval *CoarseSipp::intervalAt(Vertex vertex, int first, int last) const
{
    const SafeInterval *found = nullptr;
    const Place place = places_.get(vertex);
    for (std::uint32_t index = firstAfter(place, static_cast<float>(first) - 1);
         index < place.end && intervals_[index].first <= last; ++index)
        if (const SafeInterval &interval = intervals_[index]; interval.latest > -INFINITY)
            if (found = &interval; interval.latest >= first)
                break;
    return found;
}

inline std::uint32_t CoarseSipp::firstAfter(const Place &place, float step) const
{
    // No branch predicts this search, so it has none.
    std::uint32_t index = place.begin;
    for (std::uint32_t count = place.end - place.begin + 1; count > 1; count -= count / 2)
        index += lasts_[index + count / 2 - 1] <= step ? count / 2 : 0;
    return index;
}

CoarseSipp::Place CoarseSipp::findIntervals(Vertex vertex)
{
    reservations_.collect(graph_.bundle.core(), tileShift(graph_.bundle.grid, graph_.cell(vertex)), query_.departure,
                          blocks_);
    const auto begin = static_cast<std::uint32_t>(intervals_.size());
    int free = query_.departure;
    const auto narrowest = static_cast<int>(graph_.laneSteps() / 2);
    for (auto block = blocks_.begin(); block != blocks_.end() && free < ALWAYS; free = std::max(free, block++->last))
    {
        if (block->first > free + (free > query_.departure ? narrowest : 0))
            intervals_.push_back({vertex, free, block->first, NOBODY});
        if (block->last == ALWAYS)
            intervals_.push_back({vertex, std::max(free, block->first), ALWAYS, block->owner});
    }
    if (free < ALWAYS)
        intervals_.push_back({vertex, free, ALWAYS, NOBODY});
    for (std::size_t index = begin; index < intervals_.size(); ++index)
        lasts_.push_back(static_cast<float>(intervals_[index].last));
    return {begin, static_cast<std::uint32_t>(intervals_.size())};
}

/// Whether a diagonal move passes a place that is taken at that step.
bool CoarseSipp::cutsCorner(Vertex from, Vertex to, float step)
{
    const Cell way = graph_.cell(to) - graph_.cell(from);
    for (int axis = 0; axis < 3 && way.abs().sum() > 1; ++axis)
        if (way[axis] != 0)
        {
            const Place side = placeOf(graph_.moved(from, way * Eigen::Vector3i::Unit(axis).array()));
            const std::uint32_t index = firstAfter(side, step - 1);
            if (index == side.end || intervals_[index].first > step || intervals_[index].parked != NOBODY)
                return true;
        }
    return false;
}

bool CoarseSipp::isUsable(const SafeInterval &interval) const
{
    return interval.parked == NOBODY || std::count(evicted_.begin(), evicted_.end(), interval.parked) > 0;
}
}  // namespace kite
