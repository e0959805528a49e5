#include "team/Timeline.h"

#include <algorithm>

namespace kite
{
namespace
{
constexpr int AXIS_BITS = 21;

/// Places beyond a million cells share the outermost, which costs time but misses nothing.
std::uint64_t cellAlong(double cells)
{
    constexpr double HALF = 1 << (AXIS_BITS - 1);
    return static_cast<std::uint64_t>(static_cast<int>(std::max(0.0, std::min(cells + HALF, 2 * HALF - 1))));
}
}  // namespace

Timeline::Timeline(const Team &team, const ContactRules &rules) : rules_(rules)
{
    double stride = 0;
    for (unsigned robot = 0; robot < team.size(); ++robot)
    {
        margin_ = std::max(margin_, team[robot].body.reach + team[robot].sag + std::max(rules.clearance, 0.0));
        stride = std::max(stride, team[robot].stride);
        isFlat_ &= team[robot].pose->position.size() < 3;
    }
    cellsPerMetre_ = stride > 0 ? 1 / (3 * margin_ + 0.75 * WINDOW * stride) : 1 / (3 * margin_ + 1);
    for (unsigned i = 0; i < team.obstacles().size(); ++i)
        add(team.size() + i, team.obstacles()[i]);
}

template <class Use>
bool Timeline::anyKey(const Point &low, const Point &high, const Use &use) const
{
    const auto along = [this](double metres) { return cellAlong(metres * cellsPerMetre_); };
    const std::uint64_t x1 = along(high.x()), y0 = along(low.y()), y1 = along(high.y());
    const std::uint64_t z0 = isFlat_ ? 0 : along(low.z()), z1 = isFlat_ ? 0 : along(high.z());
    for (std::uint64_t x = along(low.x()); x <= x1; ++x)
        for (std::uint64_t y = y0; y <= y1; ++y)
            for (std::uint64_t z = z0; z <= z1; ++z)
                if (use(x | y << AXIS_BITS | z << 2 * AXIS_BITS))
                    return true;
    return false;
}

template <class Use>
void Timeline::forEachList(const Entry &entry, const Use &use)
{
    constexpr double MAX_CELLS_ACROSS = 16;
    const Track &track = *entry.track;
    const Point pad = Point::Constant(track.reach() + track.maxSag() + margin_);
    const auto forEachCell = [&](unsigned first, unsigned last, const auto &useCell)
    {
        Point low = track.position(first == 0 ? 0 : first - 1), high = low;
        for (unsigned step = first; step <= last; ++step)
        {
            low = low.cwiseMin(track.position(step));
            high = high.cwiseMax(track.position(step));
        }
        if (!((high - low + 2 * pad).maxCoeff() * cellsPerMetre_ <= MAX_CELLS_ACROSS))
            return useCell(everywhere_);
        anyKey(low - pad, high + pad, [&](std::uint64_t key) { return useCell(cells_[key]), false; });
    };

    const unsigned lastMoving = std::min(entry.steps.last, track.steps());
    for (unsigned first = entry.steps.first; first <= lastMoving; first = (first / WINDOW + 1) * WINDOW)
    {
        const unsigned window = first / WINDOW, last = std::min(lastMoving, (window + 1) * WINDOW - 1);
        forEachCell(first, last,
                    [&](Cell &cell)
                    {
                        cell.windows.resize(std::max<std::size_t>(cell.windows.size(), window + 1));
                        use(cell.windows[window], Interval{first, last});
                    });
    }
    if (const unsigned parked = std::max(entry.steps.first, track.steps() + 1); parked <= entry.steps.last)
        forEachCell(parked, parked, [&](Cell &cell) { use(cell.parked, Interval{parked, entry.steps.last}); });
}

void Timeline::add(unsigned owner, TrackPtr track, Interval steps)
{
    horizon_ = std::max(horizon_, steps.last == FOREVER ? std::max(steps.first, track->steps()) : steps.last);
    const Entry &entry = entries_.emplace(owner, Entry{std::move(track), steps})->second;
    forEachList(entry, [&](Visits &visits, Interval during) { visits.push_back({entry.track.get(), owner, during}); });
}

void Timeline::remove(unsigned owner)
{
    const auto isOwners = [owner](const Visit &visit) { return visit.owner == owner; };
    const auto [begin, end] = entries_.equal_range(owner);
    for (auto entry = begin; entry != end; ++entry)
        forEachList(entry->second, [&](Visits &visits, Interval)
                    { visits.erase(std::remove_if(visits.begin(), visits.end(), isOwners), visits.end()); });
    entries_.erase(begin, end);
}

bool Timeline::touches(const Step &step, const Track &track) const
{
    const Point before = track.position(step.index == 0 ? 0 : step.index - 1) - step.from;
    return mayTouch(before, track.position(step.index) - step.to, step.reach + track.reach(), step.sag + track.maxSag(),
                    rules_) &&
           withStep(track, step.index, [&](const Step &other) { return touch(step, other, rules_); });
}

const Timeline::Cell *Timeline::find(std::uint64_t key, Cursor &cursor) const
{
    if (key != cursor.key_)
    {
        const auto found = cells_.find(key);
        cursor.key_ = key;
        cursor.cell_ = found == cells_.end() ? nullptr : &found->second;
    }
    return cursor.cell_;
}

template <class Use>
bool Timeline::anyContactIn(const Cell &cell, const Step &step, const Use &use) const
{
    const auto anyIn = [&](const Visits &visits)
    {
        for (const Visit &visit : visits)
            if (step.index >= visit.steps.first && step.index <= visit.steps.last && visit.owner != use.ignored &&
                touches(step, *visit.track) && use.onContact(visit.owner))
                return true;
        return false;
    };
    const unsigned window = step.index / WINDOW;
    return (window < cell.windows.size() && anyIn(cell.windows[window])) || anyIn(cell.parked);
}

template <class Use>
bool Timeline::anyContact(const Step &step, Cursor &cursor, const Use &use) const
{
    const Point &from = rules_.continuous ? step.from : step.to;
    const auto inCell = [&](std::uint64_t key)
    {
        const Cell *cell = find(key, cursor);
        return cell && anyContactIn(*cell, step, use);
    };
    return anyKey(from.cwiseMin(step.to), from.cwiseMax(step.to), inCell) || anyContactIn(everywhere_, step, use);
}

namespace
{
template <class OnContact>
struct Question
{
    unsigned ignored;
    /// Returns whether to stop.
    OnContact onContact;
};
template <class OnContact>
Question(unsigned, OnContact) -> Question<OnContact>;
}  // namespace

std::optional<unsigned> Timeline::blocker(const Step &step, Cursor &cursor) const
{
    unsigned found = 0;
    if (anyContact(step, cursor, Question{FOREVER, [&found](unsigned owner) { return found = owner, true; }}))
        return found;
    return std::nullopt;
}

unsigned Timeline::horizonAt(const Point &position) const
{
    unsigned horizon = 0;
    const auto include = [&horizon](const Cell *cell)
    {
        if (!cell)
            return false;
        for (auto window = cell->windows.size(); window > horizon / WINDOW; --window)
            for (const Visit &visit : cell->windows[window - 1])
                horizon = std::max(horizon, visit.steps.last);
        for (const Visit &visit : cell->parked)
            horizon = std::max(horizon, visit.steps.last == FOREVER ? visit.steps.first : visit.steps.last);
        return false;
    };
    Cursor cursor;
    include(&everywhere_);
    anyKey(position, position, [&](std::uint64_t key) { return include(find(key, cursor)); });
    return horizon;
}

unsigned Timeline::freeFrom(const Step &resting) const
{
    Cursor cursor;
    Step step = resting;
    const unsigned settled = std::max(horizonAt(resting.to), resting.index) + 1;
    for (step.index = settled; step.index > resting.index; --step.index)
        if (blocker(step, cursor))
            return step.index == settled ? FOREVER : step.index;
    return resting.index;
}

std::vector<Conflict> Timeline::conflicts(const Track &track, unsigned self) const
{
    std::vector<Conflict> found;
    Cursor cursor;
    const unsigned settled = std::max(horizonAt(track.position(track.steps())), track.steps()) + 1;
    for (unsigned index = 0; index <= settled; ++index)
    {
        const auto record = [&](unsigned owner)
        {
            auto known =
                std::find_if(found.begin(), found.end(), [owner](const Conflict &c) { return c.other == owner; });
            if (known == found.end())
                known = found.insert(known, {owner, {index, index}});
            if (known->steps.last != FOREVER && known->steps.last + 1 >= index)
                known->steps.last = index == settled ? FOREVER : index;
            return false;
        };
        withStep(track, index, [&](const Step &step) { return anyContact(step, cursor, Question{self, record}); });
    }
    return found;
}
}  // namespace kite
