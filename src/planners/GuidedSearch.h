#pragma once

#include "planners/CellTable.h"
#include "planners/Explorer.h"
#include "planners/PathSearch.h"
#include "planners/Pilot.h"

#include <queue>

namespace kite
{
/// A best-first search over KiTE-Extend for one robot. A node first aims where the pilot says. When it comes up again
/// that has failed, so a detour sets out from one of its ancestors: it waits, or strays, for some edges. Nodes lose
/// priority each time that they are tried, and for the others in their cell. A share of the iterations are an RRT's,
/// so that a misleading field costs time but no solution. The goal must have a target.
class GuidedSearch final : public PathSearch
{
public:
    /// A known path to beat.
    struct Challenge
    {
        TrackPtr track;
        /// The search keeps this many of its steps, as far as they are clear of the timeline.
        unsigned keptSteps;
        double costBound;
        /// The weight of the estimate to the goal: the higher, the quicker the search and the longer the path.
        double greed;
    };

    GuidedSearch(Context &context, unsigned robot, std::uint64_t seed,
                 std::optional<Challenge> challenge = std::nullopt);

    /// Before the first run: has the robot wait this long at its start, if it can.
    void delay(unsigned steps) { delay_ = steps; }
    /// Ends a run once this many iterations have brought it no nearer.
    void limitStall(unsigned iterations) { stallLimit_ = iterations; }
    /// Unless it has a challenge, a run that fails grows the robot's funnel or refines its field, where that may help.
    Tracks run(Worker &worker, const Timeline &timeline, unsigned iterations) override;
    std::size_t bytes() const override;

    /// How often each owner of a track was in the way, since the last run last came nearer.
    const std::map<unsigned, unsigned> &blockers() const { return blockers_; }
    /// Whether the last run left better guidance behind than it had.
    bool hasLearned() const { return hasLearned_; }

private:
    struct Label
    {
        float cost;  ///< From the start, in steps at the usual running cost.
        float toGo = INFINITY, priority = INFINITY;
        unsigned tries = 0;
    };
    /// What the search does for the next few edges, each from the end of the last.
    struct Course
    {
        unsigned edges = 0;
        /// Whether it then follows the pilot for as long as that gets nearer, whatever the priorities say.
        bool dives = false;
        bool isDetour = false, halts = false;
        Deviation deviation = {};
    };

    void begin(Context &context, Mover &mover);
    unsigned select();
    Course drawDetour(unsigned tries, unsigned edgesBack, unsigned time);
    bool follow(unsigned node, Extender &extender, Mover &mover);
    bool explore(unsigned &node, Extender &extender, Mover &mover);
    unsigned add(unsigned parent, const Mover &mover);
    void open(unsigned node);
    void advanceCourse(unsigned node);
    double crowding(unsigned node, bool isWaiting);
    void learn(Context &context, Extender &extender);

    const unsigned index_;
    const Member &robot_;
    const Destination &destination_;
    const GoalField &field_;
    const std::optional<Challenge> challenge_;
    /// The steps of the longest edge: the unit of the penalties.
    const unsigned longest_;
    Random random_;
    std::optional<Pilot> pilot_;
    unsigned horizon_ = 0, delay_ = 0;

    Tree tree_;
    unsigned root_ = 0;
    std::vector<Label> labels_;
    std::priority_queue<std::pair<float, unsigned>, std::vector<std::pair<float, unsigned>>, std::greater<>> open_;
    CellTable visits_;
    Explorer explorer_;
    Course course_;
    unsigned iteration_ = 0;
    /// The iterations since a node came clearly nearer than any before.
    unsigned stall_ = 0, stallLimit_ = FOREVER;
    float leastToGo_ = INFINITY;

    std::map<unsigned, unsigned> blockers_;
    bool hasLearned_ = false;
    Charge charge_;
};
}  // namespace kite
