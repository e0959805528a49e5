#pragma once

#include "bundle/FlatSystem.h"
#include "team/Margin.h"

namespace kite
{
/// A tree of random motions that takes one robot out of the clearances that it begins in, by the rule of Margin.h.
class WayOutSearch
{
public:
    /// What it needs to know of the other robots.
    struct Others
    {
        /// The first step at which a track, which stays at its end for ever, breaks a rule with one; or FOREVER.
        /// Its steps before `from` are known to keep them.
        FunctionRef<unsigned(const Track &, unsigned from)> firstMeeting;
        /// Those that it must end clear of, at the ends of their tracks.
        std::vector<TrackPtr> neighbours;
        double clearance;
    };

    /// It sets out from the end of `start`. With a `length`, the result has just so many steps.
    WayOutSearch(const MemberPtr &robot, const TrackPtr &start, Others others, std::optional<unsigned> length = {});

    /// Lets the robot also stand at its start until this step, if it can.
    void allowWait(unsigned until);
    /// A short track that ends clear of everything: at rest, or else where the robot can go on for a while. Null if it
    /// finds none. A greater effort, from 1 up, tries more and longer motions.
    TrackPtr run(unsigned effort, Random &random, FunctionRef<bool()> mustStop);

private:
    struct Node
    {
        TrackPtr track;
        WallMargin margin;
    };

    Node keptPart(const Node &node, const TrackPtr &longer, unsigned last) const;
    TrackPtr braked(const Track &track, unsigned least, unsigned most, bool &isAtRest) const;
    bool isClear(const Node &node) const;
    void offer(const Node &node);

    MemberPtr robot_;
    Others others_;
    std::optional<unsigned> length_;
    std::vector<Node> nodes_;
    TrackPtr best_;
    /// Whether it is still moving; if so, the share of its braking that breaks a rule; and its steps.
    using Rank = std::tuple<bool, double, unsigned>;
    Rank bestRank_{true, INFINITY, FOREVER};
};

/// Turning on the spot or going straight takes a control of exactly 0, which no even draw gives.
void drawPlainControl(FlatSystem &system, Random &random, const double *state, std::vector<double> &control,
                      const double *previous = nullptr);
}  // namespace kite
