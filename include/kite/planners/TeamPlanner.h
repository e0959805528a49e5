#pragma once

#include <kite/extend/ExtendOptions.h>
#include <kite/team/Plan.h>
#include <ompl/base/Planner.h>

namespace kite
{
class Context;
class EdgeBundle;
class TeamSearch;

/// What all team planners take. Each is also a parameter, under the name that `kite planners` shows.
struct KITE_EXPORT PlannerOptions
{
    /// A seed with which each run draws its own from OMPL's generator, as stock planners do.
    static constexpr std::uint64_t DRAWN = ~std::uint64_t{0};

    /// The same seed gives the same first plan, whatever the number of threads.
    std::uint64_t seed = DRAWN;
    /// With more than one, the robots' propagators, checkers and goals are called from several threads at once.
    unsigned threads = 1;
    /// For how many seconds, and how many rounds, a plan is shortened once there is one. 0 rounds sets no limit.
    double improve = 0;
    unsigned improveRounds = 0;
    /// In MB, for trees, fields and paths.
    double memoryLimit = 4096;
    /// Whether the solution path holds joint states: see TeamPath.
    bool jointPath = true;
    ExtendOptions extend;
    /// What differs from the default here overrides each robot's own.
    BundleOptions bundle;
    /// Whether a search that has come near its goal may correct its last controls so that they end on it.
    bool landing = true;
    /// Whether paths are shortcut and smoothed: a little in the default planner's first plan, and more by `improve`.
    bool smoothing = true;

    void declareIn(ob::ParamSet &set);
};

/// A robot that a failed solve left without a path.
struct Unplaced
{
    unsigned robot;
    std::string reason;
};

struct Progress
{
    /// The robots that have a path clear of the others'.
    unsigned placed, robots;
    /// Of the best plan, once there is one.
    std::optional<double> cost;
};

/// What the team planners share. The space information is a TeamSpaceInformation, or else one robot's own, which is
/// then planned for as a team of one and gets an ordinary PathControl. If the problem has several valid starts, they
/// take turns, and the plan sets out from one of them.
///
/// solve returns EXACT_SOLUTION with a valid plan, never an approximate one; TIMEOUT; ABORT at the memory limit, or
/// where there is provably no plan; or INVALID_START. Another solve goes on where the last one stopped, until clear(),
/// an exception or a change of problem or options. Every plan is replayed before it is returned or handed to a
/// callback; solve throws Error if the plans that it finds keep failing that.
class KITE_EXPORT TeamPlanner : public ob::Planner
{
public:
    ~TeamPlanner() override;

    PlannerOptions &options() { return options_; }
    const PlannerOptions &options() const { return options_; }

    /// Makes or loads the robots' bundles now. Otherwise the first solve does, on its own time.
    void prepare();

    using Planner::solve;
    ob::PlannerStatus solve(const ob::PlannerTerminationCondition &ptc) final;
    void clear() override;
    /// The plan's states as a chain, and the counters as properties.
    void getPlannerData(ob::PlannerData &data) const override;

    /// The best plan so far. Throws Error if there is none.
    const Plan &getPlan() const;
    /// After a solve that failed: which robots have no path, and why.
    const std::vector<Unplaced> &getUnplaced() const { return unplaced_; }
    /// Whether that solve proved that there is no plan.
    bool isInfeasible() const { return isInfeasible_; }
    /// Since the last clear().
    Counters getCounters() const;

    /// Called with the first plan and each better one, all valid, from one thread at a time. It may remove itself.
    void setPlanCallback(std::function<void(const Plan &)> callback) { onPlan_ = std::move(callback); }
    /// Called often while solving, from one thread at a time.
    void setProgressCallback(std::function<void(const Progress &)> callback) { onProgress_ = std::move(callback); }

protected:
    TeamPlanner(const oc::SpaceInformationPtr &si, const std::string &name);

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
    bool hasWarned_ = false, isInfeasible_ = false;
};
}  // namespace kite
