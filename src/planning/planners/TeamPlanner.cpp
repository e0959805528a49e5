#include <kite/planners/TeamPlanner.h>
#include <kite/support/Parameter.h>
#include <kite/team/TeamSpace.h>
#include <ompl/control/PlannerData.h>

#include "planners/Bundles.h"
#include "planners/TeamRun.h"
#include "team/JointGoal.h"
#include "team/Margin.h"

#include <algorithm>

namespace kite
{
namespace
{
const TeamSpaceInformation *asTeam(const ob::SpaceInformationPtr &si)
{
    return dynamic_cast<const TeamSpaceInformation *>(si.get());
}

void warnOfOwnSamplers(const Team &team, const std::string &planner)
{
    for (unsigned robot = 0; robot < team.size(); ++robot)
        if (team[robot].limitsChange)
            return OMPL_WARN(
                "%s: the control sampler of %s may depend on the last control or the state, which no bundle "
                "can follow, so it gives every motion",
                planner.c_str(), team.label(robot).c_str());
}

/// A robot may start inside a clearance, but not among moving obstacles, which do not wait until it has left.
std::vector<Unplaced> invalidStarts(const Team &team)
{
    std::vector<Unplaced> invalid;
    const bool allowsMargin = team.obstacles().empty();
    Timeline timeline(team, allowsMargin ? ContactRules{team.rules().continuous} : team.rules());
    for (unsigned robot = 0; robot < team.size(); ++robot)
    {
        const auto standing = mayStart(team.member(robot)) ? Track::standing(team.member(robot)) : nullptr;
        if (!standing || (!allowsMargin && WallMargin(*standing).isInside()))
        {
            invalid.push_back({robot, "starts in a state that is not valid"});
            continue;
        }
        Timeline::Cursor cursor;
        if (const auto other = withStep(*standing, 0, [&](const Step &step) { return timeline.blocker(step, cursor); }))
            invalid.push_back({robot, "starts too close to " + team.label(*other)});
        timeline.add(robot, standing, {0, 0});
    }
    return invalid;
}
}  // namespace

void PlannerOptions::declareIn(ob::ParamSet &set)
{
    ob::ParamSet plain;
    declare(plain, "seed", seed, "");
    const ob::GenericParamPtr number = plain.getParam("seed");
    set.add(std::make_shared<Parameter>(
        "seed", "The same seed gives the same first plan; 'drawn' takes one from OMPL for each run",
        "a whole number, or drawn",
        [number](const std::string &word) { return number->setValue(word == "drawn" ? text(DRAWN) : word); },
        [number, this] { return seed == DRAWN ? "drawn" : number->getValue(); }));
    declare(set, "threads", threads, 1, 1024, "For the first plan of a large team with LNS, and for improving");
    declare(set, "improve", improve, 0, 1e7, "Seconds to go on shortening the first plan");
    declare(set, "improve_rounds", improveRounds, 0, 4000000000, "Rounds of shortening; 0 leaves it to the time");
    declare(set, "memory_limit", memoryLimit, 0.001, 1e9, "MB for trees, fields and paths");
    declare(set, "joint_path", jointPath, "Fill the solution path with joint states");
    declare(set, "landing", landing, "Correct the last controls so that they end on the goal");
    declare(set, "smoothing", smoothing, "Shortcut and smooth paths");
    extend.declareIn(set);
    bundle.declareIn(set);
}

struct TeamPlanner::Run : TeamRun
{
    using TeamRun::TeamRun;

    std::string signature;
    std::shared_ptr<oc::PathControl> path;
};

TeamPlanner::TeamPlanner(const oc::SpaceInformationPtr &si, const std::string &name) : Planner(si, name)
{
    specs_.approximateSolutions = false;
    specs_.multithreaded = true;
    specs_.directed = true;
    options_.declareIn(params_);
}

TeamPlanner::~TeamPlanner() = default;

/// The team at each of the problem's starts.
std::vector<Team> TeamPlanner::currentTeams() const
{
    const TeamSpaceInformation *joint = asTeam(si_);
    const unsigned starts = pdef_ ? pdef_->getStartStateCount() : 0;
    if (joint && pdef_ && pdef_->getGoal() && !dynamic_cast<const JointGoal *>(pdef_->getGoal().get()))
        throw Error(getName(), " takes each robot's goal from the team, and cannot plan for another joint goal");
    if (!joint && (starts == 0 || !pdef_->getGoal()))
        throw Error(getName(), " needs a problem with a start and a goal");

    // The last solve's team spares probing the robots again.
    Team team;
    if (run_ && (joint || run_->team()[0].goal == pdef_->getGoal()))
        team = run_->team().refreshed();
    else if (joint)
        team = joint->team().refreshed();
    else
        team.add({std::static_pointer_cast<oc::SpaceInformation>(si_),
                  StateLayout(*si_->getStateSpace()).values(pdef_->getStartState(0)), pdef_->getGoal(), Body::disc(0)});

    std::vector<Team> teams(std::max(starts, 1U), team);
    for (unsigned index = 0; index < starts; ++index)
        for (unsigned robot = 0; robot < team.size(); ++robot)
        {
            const ob::State *start = pdef_->getStartState(index);
            teams[index].setStart(
                robot, team[robot].states->values(joint ? start->as<ob::CompoundState>()->components[robot] : start));
        }
    return teams;
}

/// All that a search depends on, but for the bundles.
std::string TeamPlanner::signature(const std::vector<Team> &teams) const
{
    std::string signature;
    for (const auto &[name, parameter] : params_.getParams())
        if (name != "threads" && name != "joint_path" && name != "memory_limit" && name.rfind("improve", 0) != 0)
            signature += parameter->getValue() + ';';
    const auto append = [&signature](const auto *items, std::size_t count)
    { signature.append(reinterpret_cast<const char *>(items), count * sizeof *items); };
    for (const Team &team : teams)
        for (unsigned robot = 0; robot < team.size(); ++robot)
        {
            const std::uint64_t parts[] = {
                team[robot].fingerprint, reinterpret_cast<std::uintptr_t>(team[robot].goal.get()),
                reinterpret_cast<std::uintptr_t>(team[robot].si->getStateValidityChecker().get())};
            append(parts, std::size(parts));
            append(team[robot].start.data(), team[robot].start.size());
        }
    return signature;
}

void TeamPlanner::prepare()
{
    prepared_ = bundlesFor(currentTeams().front(), options_);
}

ob::PlannerStatus TeamPlanner::solve(const ob::PlannerTerminationCondition &ptc)
{
    checkValidity();
    if (options_.threads == 0)
        throw Error("threads must be at least 1");
    withdraw();
    isInfeasible_ = isOutOfMemory_ = false;
    std::vector<Team> teams = currentTeams();
    if (teams.front().hasStops() && !servesStops())
        throw Error(getName(), " cannot serve stops; kite::LNS, the default planner, can");
    if (!std::exchange(hasWarned_, true))
        warnOfOwnSamplers(teams.front(), getName());
    const auto isInvalid = [this](const Team &team) { return !(unplaced_ = invalidStarts(team)).empty(); };
    const auto invalid = std::remove_if(teams.begin(), teams.end(), isInvalid);
    if (invalid == teams.begin())
    {
        OMPL_ERROR("%s: %s %s", getName().c_str(), teams.back().label(unplaced_[0].robot).c_str(),
                   unplaced_[0].reason.c_str());
        run_.reset();
        return ob::PlannerStatus::INVALID_START;
    }
    teams.erase(invalid, teams.end());
    unplaced_.clear();

    const std::vector<EdgeBundlePtr> bundles =
        bundlesFor(teams.front(), options_, prepared_.empty() ? Context::FIRST_EDGES : ~0U);
    const std::string current = signature(teams);
    // The world behind a checker or a goal can change too, which only a replay shows.
    if (run_ && (run_->signature != current || run_->bundles() != bundles ||
                 (run_->plan() && validate(run_->team(), getPlan()))))
        run_.reset();
    // It may even change during a search, so one fresh plan that fails its replay is no proof of a faulty system.
    for (unsigned freshRuns = 0;; run_.reset())
    {
        if (!run_)
        {
            run_ = std::make_unique<Run>(teams, options_, bundles);
            run_->signature = current;
            ++freshRuns;
        }
        const std::optional<Fault> fault = advance(ptc);
        if (!fault)
            break;
        if (freshRuns == 2)
        {
            run_.reset();
            throw Error(getName(), " finds plans that do not replay (", fault->describe(),
                        "): a robot's propagator, checker and goal must give the same answer each time");
        }
    }
    if (!run_->plan())
        return reportFailure();
    publish();
    return ob::PlannerStatus::EXACT_SOLUTION;
}

/// Searches and improves. Gives the fault of a plan that had to be dropped.
std::optional<Fault> TeamPlanner::advance(const ob::PlannerTerminationCondition &ptc)
try
{
    // Through a copy, as the callback may remove itself.
    const TeamRun::OnPlan onPlan = [this](const Plan &plan)
    {
        if (const TeamRun::OnPlan callback = onPlan_)
            callback(plan);
    };
    run_->resume(options_, ptc, onProgress_);
    if (!run_->plan())
    {
        std::optional<Fault> fault = run_->search([this](Context &context) { return makeSearch(context); });
        if (!run_->plan())
            return fault;
        onPlan(getPlan());
    }
    return run_->improve(onPlan_ ? onPlan : nullptr);
}
catch (...)
{
    run_->abandon();
    throw;
}

ob::PlannerStatus TeamPlanner::reportFailure()
{
    unplaced_ = run_->unplaced();
    isInfeasible_ = run_->isHopeless();
    isOutOfMemory_ = run_->isOutOfMemory();
    for (Unplaced &robot : unplaced_)
        robot.reason +=
            isOutOfMemory_ ? text(" when the memory limit of ", options_.memoryLimit, " MB was reached") : "";
    OMPL_INFORM("%s: %zu robots have no path", getName().c_str(), unplaced_.size());
    return isOutOfMemory_ || isInfeasible_ ? ob::PlannerStatus::ABORT : ob::PlannerStatus::TIMEOUT;
}

void TeamPlanner::publish()
{
    if (asTeam(si_))
        run_->path = std::make_shared<TeamPath>(si_, run_->team(), getPlan(), options_.jointPath);
    else
        run_->path = std::make_shared<oc::PathControl>(getPlan().path(0));
    pdef_->addSolutionPath(run_->path, false, 0, getName());
}

/// An earlier plan may no longer be valid, and OMPL would rank it by its makespan, not its cost.
void TeamPlanner::withdraw()
{
    const std::vector<ob::PlannerSolution> solutions = pdef_->getSolutions();
    pdef_->clearSolutionPaths();
    for (const ob::PlannerSolution &solution : solutions)
        if (solution.plannerName_ != getName())
            pdef_->addSolutionPath(solution);
}

void TeamPlanner::clear()
{
    Planner::clear();
    run_.reset();
    unplaced_.clear();
    isInfeasible_ = isOutOfMemory_ = false;
}

const Plan &TeamPlanner::getPlan() const
{
    if (!run_ || !run_->plan())
        throw Error(getName(), " has no plan");
    return *run_->plan();
}

Counters TeamPlanner::getCounters() const
{
    return run_ ? run_->counters() : Counters();
}

void TeamPlanner::getPlannerData(ob::PlannerData &data) const
{
    Planner::getPlannerData(data);
    const Counters counters = getCounters();
    data.properties["extensions INTEGER"] = std::to_string(counters.extensions);
    data.properties["edges_tried INTEGER"] = std::to_string(counters.edgesTried);
    data.properties["fallbacks INTEGER"] = std::to_string(counters.fallbacks);
    data.properties["unplaced INTEGER"] = std::to_string(unplaced_.size());
    if (!run_ || !run_->path)
        return;
    data.properties["team_cost REAL"] = std::to_string(getPlan().cost());
    const oc::PathControl &path = *run_->path;
    data.addStartVertex(ob::PlannerDataVertex(path.getState(0)));
    for (unsigned i = 0; i < path.getControlCount(); ++i)
    {
        const ob::PlannerDataVertex from(path.getState(i)), to(path.getState(i + 1));
        if (data.hasControls())
            data.addEdge(from, to, oc::PlannerDataEdgeControl(path.getControl(i), path.getControlDuration(i)));
        else
            data.addEdge(from, to);
    }
    if (path.getControlCount() > 0)
        data.markGoalState(path.getState(static_cast<unsigned>(path.getControlCount())));
}
}  // namespace kite
