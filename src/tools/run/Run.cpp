#include "run/Run.h"

#include "run/Settings.h"
#include "run/SingleRobotProblem.h"
#include "run/Stopwatch.h"
#include "team/Departure.h"

#include <kite/planners/TeamSetup.h>
#include <kite/registry/Registry.h>
#include <kite/registry/WithKite.h>
#include <kite/support/Random.h>
#include <ompl/base/objectives/PathLengthOptimizationObjective.h>

#include <cstdlib>

namespace kite::run
{
namespace
{
using Status = Outcome::Status;

bool isInterrupted(const Request &request)
{
    return request.interrupt && request.interrupt->load(std::memory_order_relaxed);
}

void recordFailure(Outcome &outcome, const Request &request, const ob::PlannerStatus &status)
{
    if (isInterrupted(request))
    {
        outcome.status = Status::Interrupted;
        outcome.failure = "interrupted before there was a plan";
    }
    else if (outcome.planningTime >= request.time)
    {
        outcome.status = Status::OutOfTime;
        outcome.failure = text(outcome.planner, " found no plan in ", request.time, " s");
    }
    else
    {
        outcome.status = Status::GaveUp;
        // OMPL 1.5 has no name for ABORT.
        outcome.failure =
            text(outcome.planner, " gave up", status == ob::PlannerStatus::ABORT ? "" : ": " + status.asString());
    }
}

void recordPlan(Outcome &outcome, const Team &team, Plan plan)
{
    if (const std::optional<Fault> fault = validate(team, plan))
    {
        outcome.status = Status::Invalid;
        outcome.failure = text(outcome.planner, " could not keep the rules: in its plan, ", fault->describe());
        return;
    }
    outcome.status = Status::Solved;
    outcome.plan = std::move(plan);
}

void solveTeam(const std::function<Team()> &makeTeam, const Request &request, Outcome &outcome)
{
    Stopwatch watch;
    TeamSetup setup(makeTeam());
    std::shared_ptr<TeamPlanner> planner;
    watch.leaveOut(
        [&] {
            planner = std::static_pointer_cast<TeamPlanner>(loadPlanner(outcome.planner, setup.getSpaceInformation()));
        });

    PlannerOptions &options = planner->options();
    options.seed = request.seed;
    options.threads = request.threads;
    options.improve = request.improve;
    options.jointPath = false;
    options.bundle.cacheFolder = request.cacheFolder;
    applySettings(*planner, request.settings);
    outcome.seed = options.seed;

    std::atomic<bool> found = false;
    planner->setPlanCallback(
        [&](const Plan &)
        {
            found = true;
            outcome.firstPlanTime = watch.seconds();
            // The planner replays each plan that it hands to a callback, and only the first is of interest.
            planner->setPlanCallback(nullptr);
        });
    planner->setProgressCallback(request.onProgress);
    setup.setPlanner(planner);
    setup.setup();
    watch.leaveOut([&] { planner->prepare(); });

    // Once there is a plan, the planner itself stops after its time for improving.
    const ob::PlannerStatus status = planner->solve(ob::PlannerTerminationCondition(
        [&] { return isInterrupted(request) || (!found && watch.seconds() >= request.time); }));
    outcome.planningTime = watch.seconds();

    outcome.counters = planner->getCounters();
    if (status == ob::PlannerStatus::EXACT_SOLUTION)
    {
        // A team planner has replayed it already.
        outcome.status = Status::Solved;
        outcome.plan = planner->getPlan();
        return;
    }
    outcome.unplaced = planner->getUnplaced();
    if (!planner->isInfeasible() && !planner->isOutOfMemory())
        return recordFailure(outcome, request, status);
    outcome.status = Status::GaveUp;
    outcome.failure = planner->isInfeasible()
                          ? text(outcome.planner, " found that there is no plan")
                          : text(outcome.planner, " found no plan within the memory limit of ",
                                 planner->options().memoryLimit, " MB; the parameter memory_limit raises it");
}

/// OMPL complains of a second seed, but does give it to each generator that is made afterwards.
void seedOmpl(std::uint64_t seed)
{
    const ompl::msg::LogLevel level = ompl::msg::getLogLevel();
    ompl::msg::setLogLevel(ompl::msg::LOG_NONE);
    ompl::RNG::setSeed(1 + mix(seed, 0) % 1000000000);
    ompl::msg::setLogLevel(level);
}

void solveAlone(const std::function<Team()> &makeTeam, const Request &request, Outcome &outcome)
{
    seedOmpl(request.seed);
    Stopwatch watch;
    const Team team = makeTeam();
    if (team.size() != 1)
        throw Error(outcome.planner, " plans for one robot, and this is a team of ", team.size(),
                    "; keep the first with --robots 1, or choose a team planner, such as kite::LNS");
    if (team.hasStops())
        throw Error(outcome.planner, " cannot serve stops; kite::LNS, the default planner, can");
    Departure departure(team, request.seed);
    if (!departure.find(
            ob::PlannerTerminationCondition([&] { return isInterrupted(request) || watch.seconds() >= request.time; })))
    {
        outcome.planningTime = watch.seconds();
        outcome.unplaced = {{0, departure.unplaced().at(0).second}};
        return recordFailure(outcome, request, ob::PlannerStatus::TIMEOUT);
    }
    const SingleRobotProblem single(departure.departed().member(0));
    // An optimising planner returns as soon as its objective is met.
    const auto objective = std::make_shared<ob::PathLengthOptimizationObjective>(single.si());
    objective->setCostThreshold(objective->infiniteCost());
    single.problem()->setOptimizationObjective(objective);

    ob::PlannerPtr planner;
    watch.leaveOut([&] { planner = loadPlanner(outcome.planner, single.si()); });
    auto *const samplers = dynamic_cast<KiteSamplers *>(planner.get());
    if (samplers)
        samplers->options().bundle.cacheFolder = request.cacheFolder;
    applySettings(*planner, request.settings);
    planner->setProblemDefinition(single.problem());
    planner->setup();
    if (samplers)
        watch.leaveOut([&] { samplers->prepare(); });
    // Making a bundle uses up seeds and loading one does not, and the plan must not depend on which it was.
    seedOmpl(~request.seed);

    std::optional<Plan> best;
    double deadline = request.time;
    const ob::PlannerTerminationCondition stop(
        [&]
        {
            if (request.onProgress)
                request.onProgress({best ? 1U : 0U, 1, best ? std::optional(best->cost()) : std::nullopt});
            return isInterrupted(request) || watch.seconds() >= deadline;
        });
    const auto search = [&]
    {
        ob::PlannerStatus status = planner->solve(stop);
        // Syclop calls its approximate solutions exact, though not to the problem.
        if (status == ob::PlannerStatus::EXACT_SOLUTION && single.problem()->hasApproximateSolution())
            status = ob::PlannerStatus::APPROXIMATE_SOLUTION;
        outcome.counters += samplers ? samplers->getCounters() : Counters();
        if (status != ob::PlannerStatus::EXACT_SOLUTION)
            return status;
        const auto path = std::dynamic_pointer_cast<oc::PathControl>(single.problem()->getSolutionPath());
        if (!path)
            throw Error(outcome.planner, " gave a path without controls, which cannot be driven");
        Plan plan = departure.followedBy(single.toPlan(*path));
        if (!best || (plan.cost() < best->cost() && !validate(team, plan)))
            best = std::move(plan);
        return status;
    };

    const ob::PlannerStatus status = search();
    if (best)
    {
        // Few planners can shorten a path, but any can start again.
        outcome.firstPlanTime = watch.seconds();
        deadline = outcome.firstPlanTime + request.improve;
        objective->setCostThreshold(objective->identityCost());
        while (!stop)
        {
            planner->clear();
            single.problem()->clearSolutionPaths();
            search();
        }
    }
    outcome.planningTime = watch.seconds();
    if (best)
        return recordPlan(outcome, team, std::move(*best));
    recordFailure(outcome, request, status);
}
}  // namespace

std::string cacheFolder()
{
    // The XDG specification says to pass over a relative path.
    const char *cache = std::getenv("XDG_CACHE_HOME"), *home = std::getenv("HOME");
    if (cache && cache[0] == '/')
        return std::string(cache) + "/ompl_kite";
    return home && home[0] != '\0' ? std::string(home) + "/.cache/ompl_kite" : "";
}

std::string checkRequest(const Request &request)
{
    if (request.settings.empty())
        return findPlanner(request.planner).name;
    const ob::PlannerPtr planner = specimenOf(request.planner);
    applySettings(*planner, request.settings);
    return planner->getName();
}

Outcome solve(const std::function<Team()> &makeTeam, const Request &request)
{
    const PlannerInfo planner = findPlanner(request.planner);
    Outcome outcome;
    outcome.planner = planner.name;
    outcome.seed = request.seed;
    if (planner.plansTeams)
        solveTeam(makeTeam, request, outcome);
    else
        solveAlone(makeTeam, request, outcome);
    return outcome;
}
}  // namespace kite::run
