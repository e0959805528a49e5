#pragma once

#include "search/Heuristic.h"
#include "search/Lander.h"
#include "search/PathSearch.h"
#include "search/Repairer.h"
#include "search/RrtSampler.h"
#include "support/CellTable.h"

#include <queue>

namespace kite
{
/// A best-first search over KiTE-Extend for one robot. A node is first extended towards the point that the heuristic
/// gives. If it is selected again, that has failed, so a detour starts from one of its ancestors: the robot waits, or
/// steers aside, for some edges. A node loses priority each time that it is tried, and for the other nodes in its cell.
/// A share of the iterations are an RRT's, so that a misleading heuristic costs time but no solution. A Lander takes it
/// into a tight goal, and through a tight gap.
/// The robot must be one that can be guided.
class GuidedSearch final : public PathSearch
{
public:
    /// A known path to beat.
    struct Incumbent
    {
        TrackPtr track;
        /// The search keeps this many of its steps, as far as they are clear of the timeline.
        unsigned keptSteps;
        double costBound;
        /// The weight of the estimate to the goal: the higher, the quicker the search and the longer the path.
        double heuristicWeight;
    };

    GuidedSearch(SearchContext &context, unsigned robot, std::uint64_t seed,
                 std::optional<Incumbent> incumbent = std::nullopt);

    /// Before the first run: has the robot wait this long at its start, if it can.
    void delay(unsigned steps) { delay_ = steps; }
    /// Ends a run once this many iterations have brought it no nearer.
    void limitStall(unsigned iterations) { stallLimit_ = iterations; }
    /// Whether a run without an incumbent that fails may grow the robot's backward tree or refine its goal field.
    void setRefinement(bool refines) { refines_ = refines; }
    Tracks run(Worker &worker, const Timeline &timeline, unsigned iterations) override;
    std::size_t bytes() const override;

    /// How often each owner of a track was in the way, since the last run made its last progress.
    const std::map<unsigned, unsigned> &blockers() const { return blockers_; }
    /// Whether the last run left better guidance behind than it had.
    bool hasNewGuidance() const { return hasNewGuidance_; }

private:
    struct Label
    {
        float cost;  ///< From the start, in steps at the usual running cost.
        float toGo = INFINITY, priority = INFINITY;
        unsigned tries = 0;
    };
    /// What the search does for the next few edges, each from the end of the last.
    struct Tactic
    {
        unsigned edges = 0;
        /// Whether it then keeps extending the newest node for as long as that gets nearer to the goal.
        bool dives = false;
        bool isDetour = false, halts = false;
        Deviation deviation = {};
        /// If there is one, it holds this control instead of retrieving edges.
        std::vector<double> control = {};
    };

    void begin(SearchContext &context, TimedRollout &rollout);
    TrackPtr finish(unsigned node, TimedRollout &rollout);
    unsigned select();
    Tactic drawDetour(unsigned tries, unsigned edgesBack, unsigned time);
    bool follow(unsigned node, Extender &extender, TimedRollout &rollout);
    std::optional<unsigned> goThroughPassage(unsigned node, TimedRollout &rollout);
    bool explore(unsigned &node, Extender &extender, TimedRollout &rollout);
    unsigned add(unsigned parent, const TimedRollout &rollout);
    void label(unsigned parent, const TimedRollout &rollout);
    void open(unsigned node);
    void advanceTactic(unsigned node);
    std::uint64_t cellOf(const Point &position, double heading) const;
    double crowding(unsigned node, bool isWaiting);
    void refineGuidance(SearchContext &context, Extender &extender);

    const unsigned index_;
    const Member &robot_;
    const GoalProfile &goal_;
    const GoalField &field_;
    const BackwardTree &backwardTree_;
    const std::optional<Incumbent> incumbent_;
    /// The steps of the longest edge: the unit of the penalties.
    const unsigned longest_;
    Random random_;
    std::optional<Heuristic> heuristic_;
    unsigned horizon_ = 0, delay_ = 0;

    Lander lander_;
    Repairer repairer_;
    Tree tree_;
    unsigned root_ = 0;
    unsigned straight_ = 0;  ///< The last node of a straight drive from the start, which is the first branch.
    std::vector<Label> labels_;
    std::priority_queue<std::pair<float, unsigned>, std::vector<std::pair<float, unsigned>>, std::greater<>> open_;
    CellTable visits_;
    RrtSampler sampler_;
    Tactic tactic_;
    unsigned iteration_ = 0;
    /// The iterations since a node came clearly nearer than any before.
    unsigned stall_ = 0, stallLimit_ = FOREVER;
    float leastToGo_ = INFINITY;

    std::map<unsigned, unsigned> blockers_;
    bool refines_ = true, hasNewGuidance_ = false;
    MemoryLease lease_;
};
}  // namespace kite
