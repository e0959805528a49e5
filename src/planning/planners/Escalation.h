#pragma once

#include "planners/Attempt.h"

namespace kite
{
/// The ever more costly ways in which one robot tries for a track in the default planner's first plan: among all the
/// others, ignoring those that block it, and alone; and jointly with those that it keeps evicting.
class Escalation
{
public:
    /// `longestEdge` is in steps.
    Escalation(unsigned robot, unsigned longestEdge) : robot_(robot), longestEdge_(longestEdge) {}

    /// Its next attempt. A knot takes in more of its rivals, and of theirs, each time. A tree search gets more patience
    /// for each of the `placed` robots that it must get past.
    Attempt::Request request(const std::vector<Escalation> &team, unsigned placed, Random &random);
    /// Whether that is a plain one: by itself, among all the others.
    bool isPlain() const { return stage_ == Stage::AmongOthers && !isKnotted_; }
    /// Moves on to the next stage. `blockers` were in the way of the attempt, the worst first.
    void fail(const std::vector<unsigned> &blockers);
    /// Goes back to the first stage.
    void restart();
    /// It has evicted another robot, or been evicted by it.
    void noteEviction(unsigned other);

    /// Whether a knot of it could not be untied, so that it may need gaps which the lattice lacks.
    bool isTooTightForLattice() const { return isTooTight_; }
    /// Whether it has failed even alone, or is in a knot.
    bool isStuck() const;
    /// How often that has happened with one robot, and with any.
    unsigned evictions(unsigned other) const { return evictions_.count(other) > 0 ? evictions_.at(other) : 0; }
    unsigned evictions() const { return allEvictions_; }
    /// The robots of those evictions, the most frequent first.
    std::vector<unsigned> rivals() const;
    /// How often it has failed among all the others, and how often alone.
    unsigned failures() const { return failures_; }
    unsigned solitaryFailures() const { return solitaryFailures_; }

private:
    enum class Stage
    {
        AmongOthers,
        IgnoringBlockers,
        Alone
    };

    unsigned robot_, longestEdge_;
    Stage stage_ = Stage::AmongOthers;
    bool isKnotted_ = false, isTooTight_ = false;
    unsigned failures_ = 0, solitaryFailures_ = 0, knots_ = 0, allEvictions_ = 0;
    std::map<unsigned, unsigned> evictions_;  ///< By the other robot.
    std::vector<unsigned> ignored_;
};
}  // namespace kite
