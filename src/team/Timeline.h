#pragma once

#include "team/Step.h"

#include <limits>
#include <unordered_map>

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

/// Who is where when, hashed in space and time: the cost of a question depends on the traffic at that place and
/// time alone. Robots own their tracks by number; the team's moving obstacles have the numbers after theirs.
/// Any number of threads may ask while none changes it.
class Timeline
{
    struct Cell;

public:
    /// Remembers the cell of the last question. It is good until the timeline changes.
    class Cursor
    {
        friend Timeline;
        std::uint64_t key_ = ~std::uint64_t{0};
        const Cell *cell_ = nullptr;
    };

    /// Holds the team's moving obstacles.
    explicit Timeline(const Team &team) : Timeline(team, team.rules()) {}
    Timeline(const Team &team, const ContactRules &rules);

    /// An owner may have several tracks, each present for some steps: that is a constraint of K-CBS.
    void add(unsigned owner, TrackPtr track, Interval steps = {});
    void remove(unsigned owner);
    bool empty() const { return entries_.empty(); }
    /// After this step, nothing moves, comes or goes.
    unsigned horizon() const { return horizon_; }

    /// The owner of a track that the step touches.
    std::optional<unsigned> blocker(const Step &step, Cursor &cursor) const;
    /// The first instant, from `resting.index` on, from which a body may stay where it is for ever; or FOREVER.
    unsigned freeFrom(const Step &resting) const;
    /// With every owner but `self`, the earliest first. The track stays at its end for ever.
    std::vector<Conflict> conflicts(const Track &track, unsigned self) const;

private:
    static constexpr unsigned WINDOW = 16;
    struct Visit
    {
        const Track *track;
        unsigned owner;
        Interval steps;
    };
    using Visits = std::vector<Visit>;
    /// Lists each track that a robot whose position is in the cell could touch.
    struct Cell
    {
        std::vector<Visits> windows;
        Visits parked;
    };
    struct Entry
    {
        TrackPtr track;
        Interval steps;
    };

    template <class Use>
    void forEachList(const Entry &entry, const Use &use);
    template <class Use>
    bool anyKey(const Point &low, const Point &high, const Use &use) const;
    template <class Use>
    bool anyContact(const Step &step, Cursor &cursor, const Use &use) const;
    template <class Use>
    bool anyContactIn(const Cell &cell, const Step &step, const Use &use) const;
    bool touches(const Step &step, const Track &track) const;
    const Cell *find(std::uint64_t key, Cursor &cursor) const;
    /// The last step at which anything changes for a body at this position.
    unsigned horizonAt(const Point &position) const;

    ContactRules rules_;
    double margin_ = 0;  ///< The most that any robot of the team needs around its position.
    double cellsPerMetre_ = 1;
    bool isFlat_ = true;
    unsigned horizon_ = 0;
    std::unordered_map<std::uint64_t, Cell> cells_;
    Cell everywhere_;  ///< For what is too large or too fast to list cell by cell.
    std::unordered_multimap<unsigned, Entry> entries_;
};
}  // namespace kite
