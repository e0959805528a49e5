#include "team/Timeline.h"

#include <algorithm>

namespace kite
{
namespace
{
constexpr int AXIS_BITS = 21;
constexpr double ORIGIN_CELL = 1 << (AXIS_BITS - 1);
/// The key of the list for what is too large or too fast for cells.
constexpr std::uint64_t EVERYWHERE = std::uint64_t{1} << 63;
constexpr double MAX_CELLS_ACROSS = 16;

/// Places beyond a million cells share the outermost, which costs time but misses nothing.
std::uint64_t cellAlong(double cells)
{
    return static_cast<std::uint64_t>(
        static_cast<int>(std::max(0.0, std::min(cells + ORIGIN_CELL, 2 * ORIGIN_CELL - 1))));
}

unsigned shifted(unsigned step, int by)
{
    return static_cast<unsigned>(std::max(static_cast<int>(step) + by, 0));
}

/// The corners of the box around a track's positions during some steps.
std::pair<Point, Point> extentOf(const Track &track, Interval steps)
{
    const Point *position = &track.position(steps.first == 0 ? 0 : steps.first - 1);
    Point low = *position, high = low;
    for (const Point *const last = &track.position(steps.last); position++ < last;)
    {
        low = low.cwiseMin(*position);
        high = high.cwiseMax(*position);
    }
    return {low, high};
}
}  // namespace

Timeline::Timeline(const Team &team, const ContactRules &rules)
  : rules_(rules), delay_(rules.delay > 0 ? team.delaySteps() : 0)
{
    double stride = 0;
    for (unsigned robot = 0; robot < team.size(); ++robot)
    {
        margin_ = std::max(margin_, team[robot].body.reach + team[robot].sag + std::max(rules.clearance, 0.0));
        stride = std::max(stride, team[robot].stride);
        isFlat_ &= team[robot].pose->position.size() < 3;
    }
    cellsPerMetre_ = stride > 0 ? 1 / (3 * margin_ + WINDOW * stride) : 1 / (3 * margin_ + 1);
    for (unsigned i = 0; i < team.obstacles().size(); ++i)
        add(team.size() + i, team.obstacles()[i]);
}

Timeline::Timeline(const Timeline &base, std::vector<unsigned> hidden, unsigned origin)
  : rules_(base.rules_), delay_(base.delay_), longestStep_(base.longestStep_), margin_(base.margin_),
    cellsPerMetre_(base.cellsPerMetre_), isFlat_(base.isFlat_), horizon_(base.horizon_), origin_(origin), base_(&base),
    hidden_(std::move(hidden))
{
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

Timeline::Cell &Timeline::obtain(std::uint64_t key)
{
    if (key == EVERYWHERE)
        return everywhere_;
    unsigned &place = index_[key];
    if (place == 0)
    {
        cells_.emplace_back();
        place = static_cast<unsigned>(cells_.size());
    }
    return cells_[place - 1];
}

/// Calls `use` with each list that should hold a visit of the entry, and the steps of that visit.
template <class Use>
void Timeline::forEachList(const Entry &entry, const Use &use)
{
    const Track &track = *entry.track;
    const Point pad = Point::Constant(track.reach() + track.maxSag() + margin_);
    const auto forEachKey = [&](unsigned first, unsigned last, const auto &useKey)
    {
        first = shifted(first, -entry.start - static_cast<int>(delay_));
        last = shifted(last, -entry.start);
        const auto [low, high] = extentOf(track, {first, last + delay_});
        if (!((high - low + 2 * pad).maxCoeff() * cellsPerMetre_ <= MAX_CELLS_ACROSS))
            return useKey(EVERYWHERE);
        anyKey(low - pad, high + pad, [&](std::uint64_t key) { return useKey(key), false; });
    };

    std::vector<std::pair<std::uint64_t, Interval>> open;
    const auto closeIf = [&](const auto &isOver)
    {
        const auto over =
            std::partition(open.begin(), open.end(), [&](const auto &visit) { return !isOver(visit.second); });
        std::for_each(over, open.end(), [&](const auto &visit) { use(obtain(visit.first).moving, visit.second); });
        open.erase(over, open.end());
    };
    const unsigned end = shifted(track.steps() + delay_, entry.start), lastMoving = std::min(entry.steps.last, end);
    for (unsigned first = entry.steps.first; first <= lastMoving; first += WINDOW)
    {
        const unsigned last = std::min(lastMoving, first + WINDOW - 1);
        forEachKey(
            first, last,
            [&](std::uint64_t key)
            {
                const auto known =
                    std::find_if(open.begin(), open.end(), [key](const auto &visit) { return visit.first == key; });
                (known == open.end() ? open.emplace_back(key, Interval{first, last}) : *known).second.last = last;
            });
        closeIf([last](Interval steps) { return steps.last < last || last - steps.first + 1 >= LONGEST_VISIT; });
    }
    closeIf([](Interval) { return true; });
    if (const unsigned parked = std::max(entry.steps.first, end + 1); parked <= entry.steps.last)
        forEachKey(parked, parked,
                   [&](std::uint64_t key) {
                       use(obtain(key).parked, Interval{parked, entry.steps.last});
                   });
}

void Timeline::add(unsigned owner, TrackPtr track, Interval steps, int start)
{
    steps.first = std::max(steps.first, shifted(0, start));
    horizon_ = std::max(horizon_, steps.last == FOREVER ? std::max(steps.first, shifted(track->steps() + delay_, start))
                                                        : steps.last);
    longestStep_ = std::max(longestStep_, track->longestStep());
    const Entry &entry = entries_.emplace(owner, Entry{std::move(track), steps, start})->second;
    forEachList(entry,
                [&](Visits &visits, Interval during)
                {
                    const auto isEarlier = [&](const Visit &visit) { return visit.steps.first <= during.first; };
                    visits.insert(std::partition_point(visits.begin(), visits.end(), isEarlier),
                                  {entry.track.get(), owner, during, start});
                    ++visits_;
                });
}

void Timeline::remove(unsigned owner)
{
    const auto isOwners = [owner](const Visit &visit) { return visit.owner == owner; };
    const auto [begin, end] = entries_.equal_range(owner);
    for (auto entry = begin; entry != end; ++entry)
        forEachList(entry->second,
                    [&](Visits &visits, Interval)
                    {
                        visits.erase(std::find_if(visits.begin(), visits.end(), isOwners));
                        --visits_;
                    });
    entries_.erase(begin, end);
}

inline bool Timeline::touchesAt(const Step &step, const Track &track, unsigned index) const
{
    const Point before = track.position(index == 0 ? 0 : index - 1) - step.from;
    return mayTouch(before, track.position(index) - step.to, step.reach + track.reach(), step.sag + track.maxSag(),
                    rules_) &&
           withStep(track, index, [&](const Step &other) { return touch(step, other, rules_); });
}

/// A moving obstacle keeps its time, so a robot can only be behind it.
bool Timeline::touchesWithinDelay(const Step &step, const Track &track, unsigned middle) const
{
    const double near = step.reach + step.sag + (step.to - step.from).norm() + track.reach() + track.maxSag() +
                        longestStep_ + std::max(rules_.clearance, 0.0);
    const unsigned last = std::min(middle + delay_, track.steps() + 1);
    for (unsigned index = std::min(middle - (track.robot() ? std::min(middle, delay_) : 0), last); index <= last;
         ++index)
        if (const double room = (track.position(index) - step.to).norm() - near; room > 0)
            index += static_cast<unsigned>(std::min<double>(room / longestStep_, last - index));
        else if (touchesAt(step, track, index))
            return true;
    return false;
}

bool Timeline::touches(const Step &step, const Visit &visit) const
{
    const Track &track = *visit.track;
    const unsigned index = step.index + origin_ - visit.start;
    if (delay_ == 0)
        return touchesAt(step, track, index);
    if (step.index + origin_ != 1)
        return touchesWithinDelay(step, track, index);
    // No search tests its start, where a robot that is late still stands.
    const auto atStart = [&](double, unsigned part) { return step.at(0, part); };
    return touchesWithinDelay(step, track, index) ||
           touchesWithinDelay({0, step.from, step.from, step.reach, 0, step.parts, atStart}, track, shifted(index, -1));
}

const Timeline::Cell *Timeline::find(std::uint64_t key) const
{
    const unsigned place = cells_.empty() ? 0 : index_.get(key);
    return place == 0 ? nullptr : &cells_[place - 1];
}

/// Calls `use` with each cell that a box meets, and whether it is the base's, until it returns true.
template <class Use>
bool Timeline::anyList(const Point &low, const Point &high, Cursor &cursor, const Use &use) const
{
    const auto inCell = [&](std::uint64_t key)
    {
        if (std::exchange(cursor.key_, key) != key)
        {
            cursor.cell_ = find(key);
            cursor.baseCell_ = base_ ? base_->find(key) : nullptr;
        }
        return (cursor.cell_ && use(*cursor.cell_, false)) || (cursor.baseCell_ && use(*cursor.baseCell_, true));
    };
    const auto inAny = [&](const Cell &cell, bool isBase)
    { return !(cell.moving.empty() && cell.parked.empty()) && use(cell, isBase); };
    return anyKey(low, high, inCell) || inAny(everywhere_, false) || (base_ && inAny(base_->everywhere_, true));
}

template <class Use>
bool Timeline::anyVisit(const Point &low, const Point &high, Interval steps, Cursor &cursor, const Use &use) const
{
    return anyList(low, high, cursor,
                   [&](const Cell &cell, bool isBase)
                   {
                       const auto anyFrom = [&](Visits::const_iterator visit, Visits::const_iterator end)
                       {
                           for (; visit != end && visit->steps.first <= steps.last; ++visit)
                               if (steps.first <= visit->steps.last && !(isBase && isHidden(visit->owner)) &&
                                   use(*visit))
                                   return true;
                           if (visit != end)
                               cursor.quiet_.last = std::min(cursor.quiet_.last, visit->steps.first - 1);
                           return false;
                       };
                       const auto isLongOver = [steps](const Visit &visit)
                       { return visit.steps.first + LONGEST_VISIT <= steps.first; };
                       return anyFrom(std::partition_point(cell.moving.begin(), cell.moving.end(), isLongOver),
                                      cell.moving.end()) ||
                              anyFrom(cell.parked.begin(), cell.parked.end());
                   });
}

std::optional<unsigned> Timeline::blocker(const Step &step, Cursor &cursor) const
{
    const Point &from = rules_.continuous || delay_ > 0 ? step.from : step.to;
    const unsigned index = step.index + origin_;
    const Point low = from.cwiseMin(step.to), high = from.cwiseMax(step.to);
    const auto isQuiet = [&] { return cursor.quiet_.first <= index && index <= cursor.quiet_.last; };
    if (isQuiet() && (low.array() >= cursor.low_.array()).all() && (high.array() <= cursor.high_.array()).all())
        return std::nullopt;
    unsigned owner = 0;
    cursor.quiet_ = {index, FOREVER};
    const auto isTouched = [&](const Visit &visit)
    {
        cursor.quiet_ = {1, 0};
        owner = visit.owner;
        return touches(step, visit);
    };
    if (anyVisit(low, high, {index, index}, cursor, isTouched))
        return owner;
    if (isQuiet())
        std::tie(cursor.low_, cursor.high_) = insideOfCell(low);
    return std::nullopt;
}

/// The corners of a little less than the cell that holds a position, against rounding.
std::pair<Point, Point> Timeline::insideOfCell(const Point &position) const
{
    constexpr double HAIR = 1e-6;
    Point low = Point::Constant(-INFINITY), high = -low;
    for (int axis = 0; axis < (isFlat_ ? 2 : 3); ++axis)
    {
        const double first = static_cast<double>(cellAlong(position[axis] * cellsPerMetre_)) - ORIGIN_CELL;
        low[axis] = (first + HAIR) / cellsPerMetre_;
        high[axis] = (first + 1 - HAIR) / cellsPerMetre_;
    }
    return {low, high};
}

unsigned Timeline::horizonAt(const Point &position) const
{
    unsigned horizon = 0;
    Cursor cursor;
    anyList(position, position, cursor,
            [&horizon](const Cell &cell, bool)
            {
                for (auto visit = cell.moving.rbegin();
                     visit != cell.moving.rend() && visit->steps.first + LONGEST_VISIT > horizon; ++visit)
                    horizon = std::max(horizon, visit->steps.last);
                for (const Visit &visit : cell.parked)
                    horizon = std::max(horizon, visit.steps.last == FOREVER ? visit.steps.first : visit.steps.last);
                return false;
            });
    return horizon - std::min(horizon, origin_);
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

/// Calls `use` with each of some steps at which a track touches a visit, until it returns true. It leaps over those in
/// which the two cannot close the gap between them.
template <class Use>
bool Timeline::anyContact(const Track &track, Interval steps, const Visit &visit, const Use &use) const
{
    const Track &other = *visit.track;
    const double pace = track.longestStep() + longestStep_ + TOUCH;
    const double near = track.reach() + track.maxSag() + other.reach() + other.maxSag() +
                        std::max(rules_.clearance, 0.0) + pace + delay_ * longestStep_;
    const unsigned last = std::min(steps.last + origin_, visit.steps.last);
    for (unsigned now = std::max(steps.first + origin_, visit.steps.first); now <= last; ++now)
        if (const double room = (other.position(now - visit.start) - track.position(now - origin_)).norm() - near;
            room > 0)
            now += static_cast<unsigned>(std::min<double>(room / pace, last - now));
        else if (withStep(track, now - origin_, [&](const Step &step) { return touches(step, visit); }) &&
                 use(now - origin_))
            return true;
    return false;
}

/// A track that sets out later goes on from another, whose last step covers its start.
Interval Timeline::stepsToTest(const Track &track) const
{
    return {origin_ > 0 ? 1U : 0U, std::max(horizonAt(track.position(track.steps())), track.steps()) + 1};
}

std::vector<Conflict> Timeline::conflicts(const Track &track, unsigned self) const
{
    const Interval all = stepsToTest(track);
    const unsigned window = WINDOW * track.longestStep() * cellsPerMetre_ <= MAX_CELLS_ACROSS ? WINDOW : 1;
    std::vector<Conflict> found;
    std::vector<std::pair<unsigned, unsigned>> contacts;  // Steps and owners.
    Cursor cursor;
    for (unsigned first = all.first; first <= all.last; first += window, contacts.clear())
    {
        const Interval steps{first, std::min(first + window - 1, all.last)};
        const auto [low, high] = extentOf(track, steps);
        anyVisit(low, high, {steps.first + origin_, steps.last + origin_}, cursor,
                 [&](const Visit &visit)
                 {
                     const auto note = [&](unsigned step) { return contacts.emplace_back(step, visit.owner), false; };
                     return visit.owner != self && anyContact(track, steps, visit, note);
                 });
        std::sort(contacts.begin(), contacts.end());
        for (const auto &[step, owner] : contacts)
        {
            auto known = std::find_if(found.begin(), found.end(),
                                      [other = owner](const Conflict &each) { return each.other == other; });
            if (known == found.end())
                known = found.insert(known, {owner, {step, step}});
            if (known->steps.last != FOREVER && known->steps.last + 1 >= step)
                known->steps.last = step == all.last ? FOREVER : step;
        }
    }
    return found;
}

bool Timeline::meets(const Track &track, const std::vector<unsigned> &owners) const
{
    const Interval steps = stepsToTest(track);
    for (const unsigned owner : owners)
        for (auto [entry, end] = entries_.equal_range(owner); entry != end; ++entry)
            if (anyContact(track, steps, {entry->second.track.get(), owner, entry->second.steps, entry->second.start},
                           [](unsigned) { return true; }))
                return true;
    return false;
}
}  // namespace kite
