#pragma once

#include "support/CellTable.h"
#include "team/Step.h"

#include <limits>

namespace kite
{
constexpr unsigned FOREVER = std::numeric_limits<unsigned>::max();

/// Steps `first` to `last`, both included.
struct Interval
{
    unsigned first = 0, last = FOREVER;
};

/// The first run of steps in which a track touches another owner's.
struct Conflict
{
    unsigned other;
    Interval steps;
};

/// A few owners of tracks.
class Owners
{
public:
    Owners() = default;
    explicit Owners(std::vector<unsigned> owners) : owners_(std::move(owners))
    {
        for (const unsigned owner : owners_)
            filter_ |= bitOf(owner);
    }

    bool contains(unsigned owner) const
    {
        return (filter_ & bitOf(owner)) != 0 && std::count(owners_.begin(), owners_.end(), owner) > 0;
    }

private:
    static std::uint64_t bitOf(unsigned owner) { return std::uint64_t{1} << owner % 64; }

    std::vector<unsigned> owners_;
    std::uint64_t filter_ = 0;  ///< Answers most questions at once.
};

/// Who is where when, hashed in space and time: the cost of a question depends on the traffic at that place and
/// time alone. Robots own their tracks by number; the team's moving obstacles have the numbers after theirs.
/// Under a delay, a step meets all those of a track that lie within the delay of it.
/// Any number of threads may ask while none changes it.
class Timeline
{
    struct Cell;

public:
    /// Remembers the cell of the last question, and for which steps nobody visits it. It is good until the timeline
    /// changes.
    class Cursor
    {
        friend Timeline;
        std::uint64_t key_ = ~std::uint64_t{0};
        const Cell *cell_ = nullptr, *baseCell_ = nullptr;
        Interval quiet_{1, 0};
        Point low_ = Point::Zero(), high_ = Point::Zero();  ///< The corners of a box within that cell.
    };

    /// Holds the team's moving obstacles.
    explicit Timeline(const Team &team) : Timeline(team, team.rules()) {}
    Timeline(const Team &team, const ContactRules &rules);
    /// A layer over `base`, which hides the tracks of some owners and may add its own. It costs next to nothing, and
    /// lets threads share one timeline. The base must be no layer, and must not change meanwhile.
    /// Its step 0 is the base's step `origin`, for a search that sets out then; such a layer adds nothing.
    Timeline(const Timeline &base, std::vector<unsigned> hidden, unsigned origin = 0);

    /// An owner may have several tracks, each present for some of the asker's steps: that is a constraint of K-CBS.
    /// A track's step 0 falls on the step `start`, and it is absent before that.
    void add(unsigned owner, TrackPtr track, Interval steps = {}, int start = 0);
    void remove(unsigned owner);
    bool empty() const { return entries_.empty() && (!base_ || base_->empty()); }
    /// The steps by which two robots' clocks may differ.
    unsigned delay() const { return delay_; }
    /// After this step, nothing moves, comes or goes.
    unsigned horizon() const { return horizon_ - std::min(horizon_, origin_); }
    unsigned origin() const { return origin_; }

    /// The owner of a track that the step touches.
    std::optional<unsigned> blocker(const Step &step, Cursor &cursor) const;
    /// The first instant, from `resting.index` on, from which a body may stay where it is for ever; or FOREVER.
    unsigned freeFrom(const Step &resting) const;
    /// With every owner but `self`, the earliest first. The track stays at its end for ever.
    std::vector<Conflict> conflicts(const Track &track, unsigned self) const;
    /// Whether it has one with any of a few owners, which are not in the base. That is far quicker to find.
    bool meets(const Track &track, const std::vector<unsigned> &owners) const;

    /// Calls `use` with the owner, the track, the steps and the start of each entry that is not in the base.
    template <class Use>
    void forEachEntry(const Use &use) const
    {
        for (const auto &[owner, entry] : entries_)
            use(owner, *entry.track, entry.steps, entry.start);
    }
    std::size_t bytes() const
    {
        return visits_ * 3 * sizeof(Visit) / 2 + cells_.size() * sizeof(Cell) + index_.bytes();
    }

private:
    /// A track is entered this many steps at a time, and one visit covers at most that many.
    static constexpr unsigned WINDOW = 16, LONGEST_VISIT = 48;
    struct Visit
    {
        const Track *track;
        unsigned owner;
        Interval steps;
        int start;
    };
    using Visits = std::vector<Visit>;
    /// Lists each track that a robot whose position is in the cell could touch.
    struct Cell
    {
        Visits moving;  ///< By their first steps.
        Visits parked;
    };
    struct Entry
    {
        TrackPtr track;
        Interval steps;
        int start;
    };

    template <class Use>
    void forEachList(const Entry &entry, const Use &use);
    template <class Use>
    bool anyKey(const Point &low, const Point &high, const Use &use) const;
    template <class Use>
    bool anyList(const Point &low, const Point &high, Cursor &cursor, const Use &use) const;
    template <class Use>
    bool anyVisit(const Point &low, const Point &high, Interval steps, Cursor &cursor, const Use &use) const;
    template <class Use>
    bool anyContact(const Track &track, Interval steps, const Visit &visit, const Use &use) const;
    Interval stepsToTest(const Track &track) const;
    bool isHidden(unsigned owner) const { return hidden_.contains(owner); }
    bool touches(const Step &step, const Visit &visit) const;
    bool touchesWithinDelay(const Step &step, const Track &track, unsigned middle) const;
    bool touchesAt(const Step &step, const Track &track, unsigned index) const;
    std::pair<Point, Point> insideOfCell(const Point &position) const;
    const Cell *find(std::uint64_t key) const;
    Cell &obtain(std::uint64_t key);
    /// The last step at which anything changes for a body at this position.
    unsigned horizonAt(const Point &position) const;

    ContactRules rules_;
    unsigned delay_;
    double longestStep_ = 0;  ///< Of any track so far.
    double margin_ = 0;       ///< The most that any robot of the team needs around its position.
    double cellsPerMetre_ = 1;
    bool isFlat_ = true;
    unsigned horizon_ = 0, origin_ = 0;
    std::vector<Cell> cells_;
    CellTable index_;  ///< Each cell's place in cells_, plus 1.
    std::size_t visits_ = 0;
    Cell everywhere_;  ///< For what is too large or too fast to list cell by cell.
    std::multimap<unsigned, Entry> entries_;
    const Timeline *base_ = nullptr;
    Owners hidden_;
};
}  // namespace kite
