#pragma once

#include "refine/TrajectoryOptimizer.h"
#include "search/Lander.h"

namespace kite
{
/// How much a track turns and changes its controls: radians, plus a little for each jump.
double roughness(const Track &track);

/// Shortcuts and smooths a robot's track under a timeline. It optimizes a window of the track between its two end
/// states, and replays the rest. A result stands only if every step passes the ordinary tests, and it costs less or
/// else is smoother. The robot must be one that can be optimized, and the timeline must not change while it lives.
class Smoother
{
public:
    Smoother(Worker &worker, unsigned robot, const Timeline &timeline, Random &random);

    /// Tries to shorten some random windows. Gives the same track where it finds nothing better.
    TrackPtr shortcut(TrackPtr track, unsigned windows);
    /// The same for windows that overlap, from about the step `first` to the end.
    TrackPtr sweep(TrackPtr track, unsigned first);

private:
    TrackPtr optimize(const TrackPtr &track, unsigned first, unsigned last);
    TrackPtr spliced(const Track &track, unsigned first, const Schedule &window, unsigned last);
    bool waitsAtStop(const Track &track, unsigned step) const;
    unsigned drawWindowLength();
    void addSpareMotions(Schedule &schedule);

    StopCondition &stop_;
    const Team alone_;
    const MemberPtr &member_;
    const Member &robot_;
    const GoalProfile &goal_;
    Random &random_;
    TimedRollout rollout_;
    TrajectoryOptimizer optimizer_;
};
}  // namespace kite
