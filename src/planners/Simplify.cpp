#include <kite/planners/Simplify.h>
#include <kite/team/TeamSpace.h>
#include <ompl/base/goals/GoalState.h>

#include "planners/Attempt.h"
#include "planners/Improve.h"

namespace kite
{
namespace
{
/// The iterations that a search may go without progress in taking a path into its goal.
constexpr unsigned LANDING_PATIENCE = 2000, LANDING_TRIES = 5;

/// The path step by step, as the propagator gives it.
TrackPtr replayed(const oc::PathControl &path, const MemberPtr &robot)
{
    const oc::SpaceInformation &si = *robot->si;
    OwnedState at{si.cloneState(path.getState(0)), {&si}}, next{si.cloneState(path.getState(0)), {&si}};
    std::vector<double> states = robot->start, controls, control(robot->controls->size());
    std::vector<unsigned> ends;
    unsigned step = 0;
    for (unsigned motion = 0; motion < path.getControlCount(); ++motion)
    {
        robot->controls->read(path.getControl(motion), control.data());
        for (long left = std::lround(path.getControlDuration(motion) / si.getPropagationStepSize()); left > 0;
             --left, ++step)
        {
            si.propagate(at.get(), path.getControl(motion), 1, next.get());
            at.swap(next);
            const std::vector<double> state = robot->states->values(at.get());
            states.insert(states.end(), state.begin(), state.end());
            controls.insert(controls.end(), control.begin(), control.end());
        }
        if (robot->keepsDurations() && step > (ends.empty() ? 0 : ends.back()))
            ends.push_back(step);
    }
    return std::make_shared<Track>(robot, std::move(states), std::move(controls), std::move(ends));
}

ob::GoalPtr lastStateOf(const oc::PathControl &path)
{
    const auto goal = std::make_shared<ob::GoalState>(path.getSpaceInformation());
    goal->setState(path.getState(static_cast<unsigned>(path.getStateCount() - 1)));
    goal->setThreshold(1e-6);
    return goal;
}

TrackPtr landed(Context &context, const TrackPtr &track)
{
    const Traffic nobody(context.team);
    for (unsigned tries = 0; tries < LANDING_TRIES && !context.stop(); ++tries)
    {
        Attempt attempt(context, nobody,
                        {{0}, std::nullopt, LANDING_PATIENCE, mix(context.seed, tries), false, 0, track});
        attempt.run(context.workers.main());
        if (!attempt.found().empty())
            return attempt.found()[0];
    }
    return nullptr;
}
}  // namespace

bool simplify(oc::PathControl &path, const ob::GoalPtr &goal, const SimplifyOptions &options)
{
    const auto si = std::dynamic_pointer_cast<oc::SpaceInformation>(path.getSpaceInformation());
    if (!si || dynamic_cast<const TeamSpaceInformation *>(si.get()))
        throw Error(
            "kite::simplify takes one robot's control path; a team's plan is shortened by its planner's `improve`");
    if (path.getControlCount() == 0 || !path.check())
        return false;

    Team team;
    team.add({si, StateLayout(*si->getStateSpace()).values(path.getState(0)), goal ? goal : lastStateOf(path),
              Body::disc(0)});
    PlannerOptions settings;
    settings.seed = options.seed;
    settings.improveRounds = options.rounds;
    // Random rollouts serve for the little sampling that is left, and need no bundle.
    Context context(team, settings, {nullptr});
    context.stop.setDeadline(std::chrono::steady_clock::now() +
                             std::chrono::microseconds(static_cast<std::int64_t>(std::min(options.time, 1e9) * 1e6)));

    const TrackPtr given = replayed(path, context.team.member(0));
    Plan plan{{given}};
    if (given->steps() == 0 || (validate(context.team, plan) && !(plan.tracks[0] = landed(context, given))))
        return false;
    if (options.rounds > 0)
        improve(context, plan, options.seed, {});
    const oc::PathControl result = plan.path(0);
    if (plan.tracks[0] == given || validate(context.team, plan) || !result.check())
        return false;
    path = result;
    return true;
}

bool simplify(oc::SimpleSetup &setup, const SimplifyOptions &options)
{
    if (!setup.haveSolutionPath())
        throw Error("kite::simplify needs a solution: call solve first");
    const bool wasExact = setup.haveExactSolutionPath();
    if (!simplify(setup.getSolutionPath(), setup.getGoal(), options))
        return false;
    // OMPL keeps each solution's length and exactness beside it.
    ob::ProblemDefinition &problem = *setup.getProblemDefinition();
    std::vector<ob::PlannerSolution> solutions = problem.getSolutions();
    solutions.front().length_ = solutions.front().path_->length();
    if (!wasExact)
        std::tie(solutions.front().approximate_, solutions.front().difference_) = std::pair(false, 0.0);
    problem.clearSolutionPaths();
    for (const ob::PlannerSolution &solution : solutions)
        problem.addSolutionPath(solution);
    return true;
}
}  // namespace kite
