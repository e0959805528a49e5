#pragma once

#include "planners/TeamSearch.h"
#include "team/Departure.h"

namespace kite
{
/// The work on one problem, from one clear() to the next. Every plan that it holds or hands on has been replayed.
class TeamRun
{
public:
    using MakeSearch = std::function<std::unique_ptr<TeamSearch>(Context &)>;
    using OnPlan = std::function<void(const Plan &)>;

    /// `teams` has the same robots once for each start of the problem.
    TeamRun(std::vector<Team> teams, PlannerOptions options, std::vector<EdgeBundlePtr> bundles);

    /// For a new solve. The termination condition must outlive it.
    void resume(const PlannerOptions &options, const ob::PlannerTerminationCondition &ptc,
                const std::function<void(const Progress &)> &onProgress);
    /// Searches until there is a plan or it must stop. A plan that fails its replay is dropped, and its fault given.
    std::optional<Fault> search(const MakeSearch &makeSearch);
    /// Shortens the plan as the options ask. If a shorter one fails its replay, the last good one stays; if that no
    /// longer replays either, it is dropped, and its fault given.
    std::optional<Fault> improve(const OnPlan &onBetter);
    /// After an exception, which may have left any search half done: only the plan is kept.
    void abandon() { starts_.clear(); }

    const std::optional<Plan> &plan() const { return plan_; }
    /// The team at the start that the plan sets out from, or that was searched from last.
    const Team &team() const { return teams_[turn_ % teams_.size()]; }
    const std::vector<EdgeBundlePtr> &bundles() const { return bundles_; }
    /// These are for a search that has just ended without a plan.
    std::vector<Unplaced> unplaced() const;
    bool isOutOfMemory() const { return departure().isFound() && current().context->stop.isOutOfMemory(); }
    bool isHopeless() const { return departure().isFound() && !current().context->stop.hasHeld(); }
    Counters counters() const;

private:
    struct Start
    {
        std::unique_ptr<Context> context;
        std::unique_ptr<TeamSearch> search;
    };
    const Start &current() const { return starts_[turn_ % teams_.size()]; }
    const Departure &departure() const { return departures_[turn_ % teams_.size()]; }
    Start &enter(const ob::PlannerTerminationCondition &ptc);

    const std::vector<Team> teams_;
    const std::vector<EdgeBundlePtr> bundles_;
    PlannerOptions options_;
    const ob::PlannerTerminationCondition *ptc_ = nullptr;
    std::function<void(const Progress &)> onProgress_;

    std::vector<Departure> departures_;
    std::vector<Start> starts_;
    std::size_t turn_ = 0;
    std::atomic<std::uint64_t> iterations_ = 0;  ///< Of this turn.
    std::optional<Plan> plan_;
    Plan afterDeparture_;  ///< The part of it that the searches know.
    unsigned improvements_ = 0;
};
}  // namespace kite
