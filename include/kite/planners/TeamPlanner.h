#pragma once

/// @file
/// What all team planners share.

#include <kite/extend/ExtendOptions.h>
#include <kite/team/Plan.h>
#include <ompl/base/Planner.h>

namespace kite
{
class Context;
class EdgeBundle;
class TeamSearch;

/// The options of every team planner. Each is also an OMPL parameter, under the name that `kite planners` shows.
struct KITE_EXPORT PlannerOptions
{
    /// A seed with which each run draws its own from OMPL's generator, as stock planners do.
    static constexpr std::uint64_t DRAWN = ~std::uint64_t{0};

    /// The same seed gives the same first plan, whatever the number of threads.
    std::uint64_t seed = DRAWN;
    /// With more than one, the robots' propagators, checkers and goals are called from several threads at once.
    unsigned threads = 1;
    /// For how many seconds to go on shortening the first plan.
    double improve = 0;
    /// The most rounds of shortening. With 0, only the time limits them.
    unsigned improveRounds = 0;
    /// The most memory for trees, fields and paths, in MB.
    double memoryLimit = 4096;
    /// Whether the solution path holds joint states: see TeamPath.
    bool jointPath = true;
    /// How a tree grows from a node.
    ExtendOptions extend;
    /// How bundles are made. A field that you change here overrides each robot's own, except `symmetry` and
    /// `feasible`, which only Robot::bundle sets.
    BundleOptions bundle;
    /// Whether an optimizer may finish a search, by landing or repairing a path so that it ends in the goal.
    bool landing = true;
    /// Whether improving also shortcuts and smooths paths.
    bool smoothing = true;

    /// Declares the options as OMPL parameters. They refer to this object.
    void declareIn(ob::ParamSet &set);
};

/// A robot that a failed solve left without a path.
struct Unplaced
{
    unsigned robot;      ///< Its number in the team.
    std::string reason;  ///< Why it has no path, in words.
};

/// How far a solve has come.
struct Progress
{
    /// The robots that have a path clear of the others'.
    unsigned placed;
    /// The size of the team.
    unsigned robots;
    /// The cost of the best plan, once there is one.
    std::optional<double> cost;
};

/// The base of the team planners. Give it the space information of a TeamSetup. It also takes one robot's own, and then
/// gives an ordinary PathControl. If the problem has several valid starts, it tries them in turn.
///
/// Every plan is replayed before it is returned or handed to a callback. If new plans keep failing that replay, solve
/// throws Error.
class KITE_EXPORT TeamPlanner : public ob::Planner
{
public:
    /// @cond
    ~TeamPlanner() override;
    /// @endcond

    /// The options, to be changed before a solve.
    PlannerOptions &options() { return options_; }
    /// The options.
    const PlannerOptions &options() const { return options_; }

    /// Makes or loads the robots' whole bundles now. Otherwise a solve makes small ones, and the whole ones only once
    /// it has searched for about as long as that takes.
    void prepare();

    using Planner::solve;
    /// Searches until there is a plan or `ptc` holds. Another solve goes on where this one stopped, unless the problem
    /// or the search's options have changed, or an exception was thrown.
    ///
    /// It returns EXACT_SOLUTION, TIMEOUT, INVALID_START, or ABORT at the memory limit or if it proves that there is no
    /// plan. It never returns an approximate solution.
    ob::PlannerStatus solve(const ob::PlannerTerminationCondition &ptc) final;
    /// Forgets the search and its plan.
    void clear() override;
    /// The plan's states as a chain, and the counters as properties.
    void getPlannerData(ob::PlannerData &data) const override;

    /// The best plan so far. Throws Error if there is none.
    const Plan &getPlan() const;
    /// After a solve that failed: which robots have no path, and why.
    const std::vector<Unplaced> &getUnplaced() const { return unplaced_; }
    /// Whether that solve proved that there is no plan.
    bool isInfeasible() const { return isInfeasible_; }
    /// Whether it ended at the memory limit.
    bool isOutOfMemory() const { return isOutOfMemory_; }
    /// The work done since the last clear().
    Counters getCounters() const;

    /// Called with the first plan and each better one, all valid, from one thread at a time. It may remove itself.
    void setPlanCallback(std::function<void(const Plan &)> callback) { onPlan_ = std::move(callback); }
    /// Called often while solving, from one thread at a time.
    void setProgressCallback(std::function<void(const Progress &)> callback) { onProgress_ = std::move(callback); }

protected:
    /// @cond
    TeamPlanner(const oc::SpaceInformationPtr &si, const std::string &name);
    /// @endcond

private:
    virtual std::unique_ptr<TeamSearch> makeSearch(Context &context) const = 0;
    virtual bool servesStops() const { return false; }

    struct Run;
    std::vector<Team> currentTeams() const;
    std::string signature(const std::vector<Team> &teams) const;
    std::optional<Fault> advance(const ob::PlannerTerminationCondition &ptc);
    ob::PlannerStatus reportFailure();
    void publish();
    void withdraw();

    PlannerOptions options_;
    std::vector<std::shared_ptr<const EdgeBundle>> prepared_;  ///< Holds them in the cache.
    std::unique_ptr<Run> run_;
    std::vector<Unplaced> unplaced_;
    std::function<void(const Plan &)> onPlan_;
    std::function<void(const Progress &)> onProgress_;
    bool hasWarned_ = false, isInfeasible_ = false, isOutOfMemory_ = false;
};
}  // namespace kite
