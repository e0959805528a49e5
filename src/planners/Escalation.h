#pragma once

#include "planners/Attempt.h"

namespace kite
{
/// The ever more costly ways in which one robot tries for a track in the default planner's first plan: among all the
/// others, jointly with its rivals, ignoring those that block it, and alone.
class Escalation
{
public:
    /// `longestEdge` is in steps.
    Escalation(unsigned robot, unsigned longestEdge) : robot_(robot), longestEdge_(longestEdge) {}

    /// Its next attempt. A tree search gets more patience for each of the `placed` robots that it must get past.
    Attempt::Request request(unsigned placed, Random &random);
    /// Whether that attempt ignores other robots, which a track that it finds then evicts.
    bool mayEvict() const { return stage_ != Stage::AmongOthers; }
    /// Moves on to the next stage. `blockers` were in the way of the attempt, the worst first.
    void fail(const std::vector<unsigned> &blockers, Random &random);
    /// Goes back to the first stage.
    void restart();
    /// The next tree search begins with this track.
    void beginWith(TrackPtr track) { beginning_ = std::move(track); }
    /// It has evicted another robot, or been evicted by it.
    void noteEviction(unsigned other) { ++evictions_[other]; }

    /// The robots of those evictions, the most frequent first.
    std::vector<unsigned> rivals() const;
    /// How often it has failed among all the others, and how often alone.
    unsigned failures() const { return failures_; }
    unsigned solitaryFailures() const { return solitaryFailures_; }

private:
    enum class Stage
    {
        AmongOthers,
        Jointly,
        IgnoringBlockers,
        Alone
    };

    unsigned patience(unsigned placed) const;
    unsigned drawDelay(Random &random) const;

    unsigned robot_, longestEdge_;
    Stage stage_ = Stage::AmongOthers;
    unsigned failures_ = 0, solitaryFailures_ = 0, jointSearches_ = 0;
    std::map<unsigned, unsigned> evictions_;  ///< By the other robot.
    std::vector<unsigned> ignored_, blockers_;
    unsigned delay_ = 0;  ///< The steps that a search which may evict first waits for.
    TrackPtr beginning_;
};
}  // namespace kite
