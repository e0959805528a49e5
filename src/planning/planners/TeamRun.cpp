#include "planners/TeamRun.h"

#include "planners/Improve.h"
#include "planners/PlanReplay.h"
#include "team/Validation.h"

namespace kite
{
TeamRun::TeamRun(std::vector<Team> teams, PlannerOptions options, std::vector<EdgeBundlePtr> bundles)
  : teams_(std::move(teams)), bundles_(std::move(bundles)), options_(std::move(options))
{
    for (const Team &team : teams_)
        departures_.emplace_back(team, options_.seed);
}

void TeamRun::resume(const PlannerOptions &options, const ob::PlannerTerminationCondition &ptc,
                     const std::function<void(const Progress &)> &onProgress)
{
    options_ = options;
    ptc_ = &ptc;
    onProgress_ = onProgress;
}

/// Makes ready the start whose turn it is.
TeamRun::Start &TeamRun::enter(const ob::PlannerTerminationCondition &ptc)
{
    starts_.resize(teams_.size());
    Start &start = starts_[turn_ % teams_.size()];
    if (!start.context)
        start.context = std::make_unique<Context>(departure().departed(), options_, bundles_);
    Context &context = *start.context;
    context.options = options_;
    context.memory.setLimit(options_.memoryLimit * 1e6 / static_cast<double>(plan_ ? 1 : teams_.size()));
    context.stop.reset(ptc);
    context.report.callback = onProgress_;
    return start;
}

/// Several starts take turns, which double with each round: one that has no way to the goal holds no other up.
std::optional<Fault> TeamRun::search(const MakeSearch &makeSearch)
{
    constexpr std::uint64_t FIRST_TURN = 256;
    constexpr std::size_t MOST_DOUBLINGS = 32;
    for (std::size_t hopeless = 0;; ++turn_, iterations_ = 0)
    {
        const std::uint64_t allowed = FIRST_TURN << std::min(turn_ / teams_.size(), MOST_DOUBLINGS);
        const ob::PlannerTerminationCondition endOfTurn([&] { return (*ptc_)() || iterations_++ >= allowed; });
        const ob::PlannerTerminationCondition &ptc = teams_.size() > 1 ? endOfTurn : *ptc_;
        if (!departures_[turn_ % teams_.size()].find(ptc))
        {
            if (iterations_ <= allowed)
                return std::nullopt;
            hopeless = 0;
            continue;
        }
        Start &start = enter(ptc);
        if (!start.search)
            start.search = makeSearch(*start.context);
        if (std::optional<Plan> found = start.search->run())
        {
            for (Start &other : starts_)
                other.search.reset();
            Plan whole = departure().followedBy(afterDeparture_ = std::move(*found));
            std::optional<Fault> fault = validateInParallel(team(), whole, start.context->threads());
            if (!fault)
                plan_ = std::move(whole);
            return fault;
        }
        hopeless = isHopeless() ? hopeless + 1 : 0;
        if (hopeless > 0 ? hopeless == teams_.size() : iterations_ <= allowed || isOutOfMemory())
            return std::nullopt;
    }
}

std::optional<Fault> TeamRun::improve(const OnPlan &onBetter)
{
    if (!plan_ || (options_.improve == 0 && options_.improveRounds == 0))
        return std::nullopt;
    Context &context = *enter(*ptc_).context;
    if (options_.improve > 0)
        context.stop.setDeadline(std::chrono::steady_clock::now() +
                                 std::chrono::microseconds(static_cast<std::int64_t>(options_.improve * 1e6)));

    // With nobody to hand them to, the plans on the way need no replay.
    std::optional<PlanReplay> replay;
    if (onBetter)
        replay.emplace(departure().departed(), afterDeparture_);
    std::optional<Fault> fault;
    const OnPlan handOn = [&](const Plan &better)
    {
        if (fault || (fault = replay->faultOf(better)))
            return context.stop.stopNow();
        plan_ = departure().followedBy(afterDeparture_ = better);
        onBetter(*plan_);
    };
    Plan best = afterDeparture_;
    kite::improve(context, best, mix(context.seed, improvements_++), onBetter ? handOn : OnPlan());
    if (!fault && best.tracks != afterDeparture_.tracks)
        fault = replay ? replay->faultOf(best) : validateInParallel(departure().departed(), best, context.threads());
    if (!fault)
    {
        plan_ = departure().followedBy(afterDeparture_ = std::move(best));
        return std::nullopt;
    }
    OMPL_WARN("KiTE: a shorter plan is dropped, as it does not replay: %s", fault->describe().c_str());
    if ((fault = validate(team(), *plan_)))
        plan_.reset();
    return fault;
}

std::vector<Unplaced> TeamRun::unplaced() const
{
    if (departure().isFound())
        return current().search->unplaced();
    std::vector<Unplaced> robots;
    for (const auto &[robot, reason] : departure().unplaced())
        robots.push_back({robot, reason});
    return robots;
}

Counters TeamRun::counters() const
{
    Counters sum;
    for (const Start &start : starts_)
        sum += start.context ? start.context->workers.counters() : Counters();
    return sum;
}
}  // namespace kite
