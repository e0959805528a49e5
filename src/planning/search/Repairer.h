#pragma once

#include "repair/MultipleShooting.h"
#include "search/TimedRollout.h"

namespace kite
{
/// Finds a robot's whole track by repair: it keeps some first motions of a tree or a track, sketches the rest along
/// the goal field, and has multiple shooting close the gaps. That takes a robot where no edge and no braking would, as
/// to a hover or a balance. It seeks the least time, whatever the robot's running cost.
class Repairer
{
public:
    Repairer(SearchContext &context, unsigned robot, std::uint64_t seed);

    /// Call it for each iteration of a search that brings no progress. Now and then it makes a try, which may begin as
    /// the newest branch does. One that the stop condition ends goes on at the next call.
    TrackPtr finish(const Tree &tree, TimedRollout &rollout);
    /// One try at a track that costs less than `bound`: by tightening an old one, or by another way.
    TrackPtr improve(const Track &old, double bound, TimedRollout &rollout);

private:
    Sketch sketchFrom(const Track &track, unsigned steps, double variety, TimedRollout &rollout);
    void begin(const Sketch &sketch, unsigned shots, double slack, unsigned mostSteps, TimedRollout &rollout);
    TrackPtr run(TimedRollout &rollout);

    SearchContext &context_;
    const unsigned index_;
    const Member &robot_;
    const GoalProfile &goal_;
    Random random_;
    /// Most searches never need it.
    std::unique_ptr<MultipleShooting> optimizer_;
    bool isWorking_ = false;
    unsigned calls_ = 0, tries_ = 0;
};
}  // namespace kite
