#include <kite/planners/Simplify.h>
#include <kite/team/TeamSpace.h>
#include <ompl/base/goals/GoalState.h>

#include "lattice/RobotSearch.h"
#include "planners/Improve.h"
#include "planners/TimeLimited.h"
#include "team/PoseProbing.h"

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
        RobotSearch::Request request{0, mix(context.seed, tries)};
        request.patience = LANDING_PATIENCE;
        request.beginning = track;
        if (TrackPtr found = RobotSearch(context, context.lattice, nobody, request).run(context.workers.main()).track)
            return found;
    }
    return nullptr;
}

/// A point, which need have no position.
Robot robotOf(const oc::SpaceInformationPtr &si, const ob::State *start, ob::GoalPtr goal)
{
    Robot robot(si, StateLayout(*si->getStateSpace()).values(start), std::move(goal), Body::disc(0));
    FlatSystem dynamics(*si);
    robot.pose = guessPose(dynamics, findSymmetry(*si)).pose;
    const auto isBounded = [&dynamics](unsigned i) { return dynamics.states()[i].isBounded(); };
    if (robot.pose->position.empty() ||
        !std::all_of(robot.pose->position.begin(), robot.pose->position.end(), isBounded))
    {
        robot.pose = Pose();
        robot.body = Body::placedBy([](const ob::State *, Shape *shapes) { *shapes = Shape(); }, 1, 0);
    }
    return robot;
}

/// The searches can follow an objective that is a sum to be kept small. Time counts a little beside it, as it may leave
/// waiting free.
void followObjective(Robot &robot, const ob::OptimizationObjectivePtr &objective, const oc::PathControl &path)
{
    constexpr double TIME_SHARE = 0.01;
    const double mean = path.asGeometric().cost(objective).value() / path.length();
    const ob::Cost one(1), two(2);
    if (objective->combineCosts(one, two).value() != 3 || !objective->isCostBetterThan(one, two) || !(mean > 0) ||
        std::isinf(mean))
        return;
    robot.runningCost = [objective, mean, si = robot.si.get(), next = std::make_shared<ob::ScopedState<>>(robot.si)](
                            const ob::State *state, const oc::Control *control)
    {
        si->propagate(state, control, 1, (*next = state).get());
        const double rate = objective->motionCost(state, next->get()).value() / si->getPropagationStepSize();
        return (rate > 0 ? std::min(rate / mean, 1e9) : 0) + TIME_SHARE;
    };
}

/// The best path so far.
class Best
{
public:
    Best(const oc::PathControl &given, ob::OptimizationObjectivePtr objective, bool arrives)
      : given_(given), objective_(std::move(objective))
    {
        if (objective_ && arrives)
            cost_ = given.asGeometric().cost(objective_);
    }

    /// A later track is taken unless the objective finds it worse.
    void offer(const Track &track)
    {
        const oc::PathControl found = track.toPath();
        oc::PathControl path(given_.getSpaceInformation());
        path.append(found.getState(0));
        for (unsigned motion = 0; motion < found.getControlCount(); ++motion)
            path.append(found.getState(motion + 1), found.getControl(motion), found.getControlDuration(motion));
        if (objective_)
        {
            const ob::Cost cost = path.asGeometric().cost(objective_);
            if (cost_ && objective_->isCostBetterThan(*cost_, cost))
                return;
            cost_ = cost;
        }
        path_ = path;
    }
    const std::optional<oc::PathControl> &path() const { return path_; }

private:
    const oc::PathControl &given_;
    const ob::OptimizationObjectivePtr objective_;
    std::optional<ob::Cost> cost_;
    std::optional<oc::PathControl> path_;
};

void shorten(const oc::PathControl &path, const Robot &robot, const SimplifyOptions &options,
             TimeLimited::Clock::time_point deadline, Best &best)
{
    Team team;
    team.add(robot);
    PlannerOptions settings;
    settings.seed = options.seed;
    settings.improveRounds = options.rounds;
    // Random rollouts serve for the little sampling that is left, and need no bundle.
    Context context(team, settings, {nullptr});
    context.stop.setDeadline(deadline);

    TrackPtr offered = replayed(path, context.team.member(0));
    const auto offer = [&](const Plan &plan)
    {
        if (plan.tracks[0] != std::exchange(offered, plan.tracks[0]) && !validate(context.team, plan))
            best.offer(*offered);
    };
    Plan plan{{offered}};
    if (offered->steps() == 0 || (validate(context.team, plan) && !(plan.tracks[0] = landed(context, offered))))
        return;
    offer(plan);
    if (options.rounds > 0)
        improve(context, plan, options.seed, offer);
    offer(plan);
}

/// The status of the last solve is protected. An OMPL that keeps it under another name is left alone.
struct SetupStatus : oc::SimpleSetup
{
    template <class Self = SetupStatus>
    static auto member(int) -> decltype(&Self::last_status_)
    {
        return &Self::last_status_;
    }
    static std::nullptr_t member(long) { return nullptr; }

    template <class Pointer>
    static void set(oc::SimpleSetup &setup, Pointer status)
    {
        if constexpr (std::is_member_pointer_v<Pointer>)
            setup.*status = ob::PlannerStatus::EXACT_SOLUTION;
    }
};
}  // namespace

bool simplify(oc::PathControl &path, const ob::GoalPtr &goal, const SimplifyOptions &options)
{
    return simplify(path, goal, options, nullptr);
}

bool simplify(oc::PathControl &path, const ob::GoalPtr &goal, const SimplifyOptions &options,
              const ob::OptimizationObjectivePtr &objective)
{
    // The searches stop this much earlier than the limit that ends everything, to hand on what they have.
    constexpr double SEARCH_SHARE = 0.95;
    const auto after = [began = TimeLimited::Clock::now()](double seconds)
    { return began + std::chrono::microseconds(static_cast<std::int64_t>(std::clamp(seconds, 0.0, 1e9) * 1e6)); };
    const auto si = std::dynamic_pointer_cast<oc::SpaceInformation>(path.getSpaceInformation());
    if (!si || dynamic_cast<const TeamSpaceInformation *>(si.get()))
        throw Error(
            "kite::simplify takes one robot's control path; a team's plan is shortened by its planner's `improve`");
    if (path.getControlCount() == 0 || !path.check())
        return false;

    Best best(path, objective, !goal || goal->isSatisfied(path.getStates().back()));
    try
    {
        Robot robot = robotOf(std::make_shared<TimeLimited>(*si, after(options.time)), path.getState(0),
                              goal ? goal : lastStateOf(path));
        if (objective)
            followObjective(robot, objective, path);
        shorten(path, robot, options, after(SEARCH_SHARE * options.time), best);
    }
    catch (const TimeLimited::TimeIsUp &)
    {
        OMPL_DEBUG("KiTE: simplify has run out of time");
    }
    if (!best.path() || !best.path()->check())
        return false;
    path = *best.path();
    return true;
}

bool simplify(oc::SimpleSetup &setup, const SimplifyOptions &options)
{
    if (!setup.haveSolutionPath())
        throw Error("kite::simplify needs a solution: call solve first");
    const bool wasExact = setup.haveExactSolutionPath();
    ob::ProblemDefinition &problem = *setup.getProblemDefinition();
    if (!simplify(setup.getSolutionPath(), setup.getGoal(), options, problem.getOptimizationObjective()))
        return false;
    // OMPL keeps each solution's length, cost and exactness beside it.
    std::vector<ob::PlannerSolution> solutions = problem.getSolutions();
    solutions.front().length_ = solutions.front().path_->length();
    if (const ob::OptimizationObjectivePtr objective = solutions.front().opt_)
    {
        const ob::Cost cost = setup.getSolutionPath().asGeometric().cost(objective);
        solutions.front().setOptimized(objective, cost, objective->isSatisfied(cost));
    }
    if (!wasExact)
    {
        std::tie(solutions.front().approximate_, solutions.front().difference_) = std::pair(false, 0.0);
        SetupStatus::set(setup, SetupStatus::member(0));
    }
    problem.clearSolutionPaths();
    for (const ob::PlannerSolution &solution : solutions)
        problem.addSolutionPath(solution);
    return true;
}
}  // namespace kite
