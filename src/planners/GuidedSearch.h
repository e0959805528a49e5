#pragma once

#include "planners/Funnel.h"
#include "planners/GoalField.h"
#include "planners/Mover.h"
#include "planners/NearestNodes.h"
#include "planners/PathSearch.h"
#include "planners/Tree.h"

#include <unordered_map>

namespace kite
{
/// A best-first search over KiTE-Extend for one robot. A node first aims at a point ahead on the goal field; when it
/// comes up again it waits, or aims further and further astray. Nodes lose priority each time that they, or others in
/// their cell, are tried. A share of the iterations are an RRT's, so a misleading field costs time but no solution.
class GuidedSearch final : public PathSearch
{
public:
    /// For shortening a known path.
    struct Challenge
    {
        /// The cost to beat.
        double bound = INFINITY;
        /// The weight of the estimate to the goal: the higher, the quicker and the longer.
        double greed = 0;
    };

    GuidedSearch(Context &context, unsigned robot, std::uint64_t seed);
    /// Sets out along the first `steps` of a track, as far as those keep clear of the timeline.
    GuidedSearch(Context &context, unsigned robot, std::uint64_t seed, Challenge challenge, TrackPtr prefix,
                 unsigned steps);

    Tracks run(Worker &worker, const Timeline &timeline, unsigned iterations) override;
    std::size_t bytes() const override;

    /// How often each owner of a track was in the way, in the last run.
    const std::map<unsigned, unsigned> &blockers() const { return blockers_; }

private:
    struct Label
    {
        float cost;  ///< From the start, in steps at the usual running cost.
        float priority;
        unsigned tries;
        float toGo = INFINITY;
    };
    /// A way off the field, which lasts for several edges.
    struct Detour
    {
        unsigned edges = 0;
        bool dives = false, follows = false;
        bool halts = false;
        Point turn = Point::Zero();
        double reach = 1, haste = 1;
    };

    struct Lookout
    {
        Point point;
        bool isGoalInSight;
        Point heading;
    };

    void begin(Mover &mover);
    void chooseSpot(Mover &mover);
    std::optional<unsigned> select();
    void drawDetour(unsigned tries, unsigned edges, unsigned time);
    bool expand(unsigned node, Extender &extender, Mover &mover);
    std::pair<unsigned, Aim> aimAnywhere();
    Lookout lookAhead(const Point &from, double range);
    Aim aimAhead(unsigned node);
    unsigned add(unsigned parent, const Mover &mover, bool open);
    void label(unsigned node, double cost, bool open);
    double costOf(const Mover &mover);
    double stepsToGo(const double *state);
    std::uint64_t cellOf(unsigned node) const;

    const Member &robot_;
    const unsigned index_;
    const Destination &destination_;
    GoalField &field_;
    Funnel &funnel_;
    Challenge challenge_;
    TrackPtr prefix_;
    unsigned prefixSteps_ = 0, root_ = 0;
    Random random_;
    /// The running cost of a usual step.
    double usualCost_;

    /// The state in the goal that it makes for, and the instant from which that is free.
    std::vector<double> spot_;
    unsigned spotFreeFrom_ = 0, horizon_ = 0;

    Tree tree_;
    std::vector<Label> labels_;
    std::priority_queue<std::pair<float, unsigned>, std::vector<std::pair<float, unsigned>>, std::greater<>> open_;
    std::unordered_map<std::uint64_t, unsigned> visits_;
    unsigned iteration_ = 0, stall_ = 0;
    float leastToGo_ = INFINITY;
    Detour detour_;

    Embedding embedding_;
    NearestNodes nearest_;
    unsigned indexed_ = 0;
    std::vector<float> point_;

    std::vector<double> target_, velocity_, velocityWeights_;
    OwnedState state_;
    OwnedControl control_;
    std::map<unsigned, unsigned> blockers_;
    Charge charge_;
};
}  // namespace kite
