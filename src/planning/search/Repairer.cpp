#include "search/Repairer.h"

#include "refine/ContactProbe.h"
#include "search/Lander.h"
#include "search/Tuning.h"

namespace kite
{
namespace
{
namespace repair = tuning::repair;
}  // namespace

Repairer::Repairer(SearchContext &context, unsigned robot, std::uint64_t seed)
  : context_(context), index_(robot), robot_(context.team[robot]), goal_(context.guidance.goal(robot)), random_(seed)
{
}

TrackPtr Repairer::finish(const Tree &tree, TimedRollout &rollout)
{
    if (isWorking_)
        return run(rollout);
    const bool isDue = goal_.needsRepair ? calls_++ % repair::SHORT_PAUSE == 0
                                         : rollout.blockers().empty() && ++calls_ % repair::LONG_PAUSE == 0;
    if (!isDue || !context_.lands || !goal_.canRepair)
        return nullptr;
    const double variety = tries_++ == 0 ? 0 : random_.uniform();
    const TrackPtr branch =
        tree.trackTo(variety > 0 && random_.chance(repair::BRANCH_SHARE) ? tree.size() - 1 : 0, false);
    begin(sketchFrom(*branch, branch->steps(), variety, rollout), repair::SHOTS, MultipleShooting::ROUGH, FOREVER,
          rollout);
    return run(rollout);
}

TrackPtr Repairer::improve(const Track &old, double bound, TimedRollout &rollout)
{
    const auto tighten = [&](const Track &track)
    {
        const unsigned mostSteps =
            robot_.runningCost ? FOREVER : static_cast<unsigned>(std::lround(bound / context_.team.stepSize()));
        begin(sketchFrom(track, track.steps(), 0, rollout), random_.between(2 * repair::SHOTS, repair::MOST_SHOTS),
              repair::TIGHT_SLACK, mostSteps, rollout);
        return run(rollout);
    };
    TrackPtr track;
    if (random_.chance(repair::TIGHTEN_SHARE))
        track = tighten(old);
    else
    {
        const unsigned kept = random_.chance(repair::BRANCH_SHARE) ? random_.below(old.steps()) : 0;
        begin(sketchFrom(old, kept, random_.uniform(), rollout), repair::SHOTS, MultipleShooting::ROUGH, FOREVER,
              rollout);
        track = run(rollout);
        if (const TrackPtr tighter =
                track && track->cost() < repair::WORTH_TIGHTENING * bound ? tighten(*track) : nullptr)
            track = tighter;
    }
    return track && track->cost() < bound ? track : nullptr;
}

/// The first steps of a track and, unless they end in the goal, a way on.
Sketch Repairer::sketchFrom(const Track &track, unsigned steps, double variety, TimedRollout &rollout)
{
    if (!optimizer_)
        optimizer_ = std::make_unique<MultipleShooting>(*robot_.si);
    Sketch sketch{Eigen::MatrixXd::Map(track.state(0), robot_.states->size(), steps + 1),
                  Eigen::MatrixXd::Map(track.control(0), robot_.controls->size(), steps)};
    if (steps > 0 && steps == track.steps() && rollout.isInGoal(track.state(steps)))
        return sketch;

    std::vector<Point> corners;
    unsigned target = random_.below(goal_.restingTargets.size());
    if (context_.guidance.canGuide(index_))
    {
        GoalField &field = context_.guidance.field(index_);
        GoalField::Leg leg = field.legFrom(track.position(steps));
        for (; !leg.isLast(); leg = field.legAfter(leg))
            corners.push_back(leg.end);
        target = leg.target();
    }
    const double *end = goal_.restingTargets[target].data();
    const unsigned free = rollout.freeFrom(end, 0);
    ContactProbe probe(robot_, rollout.timeline());
    const auto isFree = [&probe](const double *state, unsigned step) { return probe.isFree(state, step); };
    return continued(sketch, {end, goal_.isFixed, robot_.pose->position, corners, free == FOREVER ? 0 : free}, {isFree},
                     optimizer_->space(), variety, random_);
}

void Repairer::begin(const Sketch &sketch, unsigned shots, double slack, unsigned mostSteps, TimedRollout &rollout)
{
    const unsigned free = rollout.freeFrom(sketch.states.rightCols(1).data(), 0);
    isWorking_ = free < mostSteps;
    if (isWorking_)
        optimizer_->begin(sketch, {goal_.isFixed, free, mostSteps, shots, slack});
}

/// Null unless every step of the result is valid, and the robot arrives.
TrackPtr Repairer::run(TimedRollout &rollout)
{
    ContactProbe probe(robot_, rollout.timeline());
    // A state is the end of one step and the start of the next.
    const auto isFree = [&](const double *state, unsigned step)
    { return probe.isFree(state, step) && (rollout.timeline().empty() || probe.isFree(state, step + 1)); };
    const auto isStepFree = [&](const double *from, const double *control, const double *to)
    { return probe.isStepFree(from, control, to); };
    using Status = MultipleShooting::Status;
    Status status = Status::Working;
    while (isWorking_ && !context_.stop())
        isWorking_ = (status = optimizer_->advance({isFree, isStepFree})) == Status::Working;
    if (status != Status::Repaired)
        return nullptr;

    Schedule schedule(robot_);
    for (const auto &control : optimizer_->result().controls.colwise())
        schedule.append(control.data(), 1);
    Tree path(context_.team.member(index_));
    const std::optional<unsigned> end = follow(schedule, path, 0, rollout);
    return end && rollout.motion().arrives ? path.trackTo(*end) : nullptr;
}
}  // namespace kite
