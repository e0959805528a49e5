#include <kite/planners/LNS.h>

#include "planners/FirstPlan.h"
#include "planners/Improve.h"
#include "planners/PartialPlan.h"
#include "search/GuidedSearch.h"

#include <algorithm>

namespace kite
{
namespace
{
using Group = std::vector<unsigned>;
/// Costs are sums of many steps, so equal ones differ in their last digits.
constexpr double SAME = 1e-9;
/// The share of rounds that plan a robot together with some that delay it.
constexpr double GROUP_SHARE = 0.7;
constexpr unsigned MOST_BLOCKERS = 3;
/// The share of searches that keep a random first part of the old track.
constexpr double KEEP_START_SHARE = 0.6;
/// A search's iterations: at least these, and these more for each edge of the track that it replaces.
constexpr double ITERATIONS = 100, ITERATIONS_PER_EDGE = 20;
/// The range from which each search draws its heuristic's weight.
constexpr double LEAST_WEIGHT = 1.05, MOST_WEIGHT = 1.5;

/// The best plan, and who is working on which of its robots. Guarded by the mutex.
struct SharedPlan
{
    SharedPlan(Plan &plan, const std::function<void(const Plan &)> &onBetter)
      : plan(plan), onBetter(onBetter), cost(plan.cost()), isClaimed(plan.tracks.size()), solitary(plan.tracks.size())
    {
    }

    std::mutex mutex;
    Plan &plan;
    const std::function<void(const Plan &)> &onBetter;
    double cost;
    std::uint64_t rounds = 0;
    std::vector<char> isClaimed;
    /// The best track known for each robot with no others about. It belongs to whoever has claimed the robot.
    Tracks solitary;
};

/// One thread's search. It plans in a copy of the shared plan, and checks its result against what has changed since.
class NeighbourhoodSearch
{
public:
    NeighbourhoodSearch(Context &context, Worker &worker, SharedPlan &shared, std::uint64_t seed)
      : worker_(worker), context_(context), shared_(shared), random_(seed), partial_(context_)
    {
    }

    void run()
    {
        while (!context_.stop() && beginRound())
        {
            Group neighbourhood = claimDelayedRobot();
            if (!neighbourhood.empty() && random_.chance(GROUP_SHARE))
                claimBlockers(neighbourhood);
            const Tracks found = replan(neighbourhood);
            commit(neighbourhood, found);
        }
    }

private:
    /// Returns false when the rounds are done.
    bool beginRound()
    {
        const std::lock_guard lock(shared_.mutex);
        const unsigned limit = context_.options.improveRounds;
        return limit == 0 || shared_.rounds++ < limit;
    }

    /// The more delayed of two random robots, or none if other threads have both.
    Group claimDelayedRobot()
    {
        std::unique_lock lock(shared_.mutex);
        const auto delay = [this](unsigned robot)
        {
            if (shared_.isClaimed[robot])
                return -HUGE_VAL;
            return shared_.solitary[robot] ? shared_.plan.tracks[robot]->cost() - shared_.solitary[robot]->cost()
                                           : HUGE_VAL;
        };
        const unsigned a = random_.below(context_.team.size()), b = random_.below(context_.team.size());
        Group group;
        claim(delay(a) >= delay(b) ? a : b, group);
        catchUp(lock);
        return group;
    }

    void claim(unsigned robot, Group &group)
    {
        if (!std::exchange(shared_.isClaimed[robot], true))
            group.push_back(robot);
    }

    /// Unlocks before it changes the timeline, which is the slow part.
    void catchUp(std::unique_lock<std::mutex> &lock)
    {
        std::vector<std::pair<unsigned, TrackPtr>> changes;
        for (unsigned robot = 0; robot < context_.team.size(); ++robot)
            if (partial_[robot] != shared_.plan.tracks[robot])
                changes.emplace_back(robot, shared_.plan.tracks[robot]);
        lock.unlock();
        for (auto &[robot, track] : changes)
            partial_.set(robot, std::move(track));
    }

    /// Adds some of the robots that the first would meet on its way if it were alone.
    void claimBlockers(Group &group)
    {
        const unsigned robot = group[0];
        TrackPtr &solitary = shared_.solitary[robot];
        if (!solitary || solitary->cost() > partial_[robot]->cost())
            solitary = partial_[robot];
        if (TrackPtr better = search(robot, emptyTimeline_, solitary->cost(), solitary))
            solitary = std::move(better);
        std::vector<Conflict> conflicts = partial_.conflicts(*solitary, robot);
        random_.shuffle(conflicts);
        conflicts.resize(std::min<std::size_t>(conflicts.size(), random_.between(1, MOST_BLOCKERS)));
        std::unique_lock lock(shared_.mutex);
        for (const Conflict &conflict : conflicts)
            claim(conflict.other, group);
        catchUp(lock);
    }

    /// A track that costs no more than `bound`, which may begin as `old` does.
    TrackPtr search(unsigned robot, const Timeline &timeline, double bound, const TrackPtr &old)
    {
        if (!context_.guidance.canGuide(robot))
            return nullptr;
        const unsigned kept = random_.chance(KEEP_START_SHARE) ? random_.below(old->steps()) : 0;
        const double edges = 1.0 * (old->steps() - kept) / context_.team[robot].si->getMaxControlDuration();
        GuidedSearch search(
            context_, robot, random_.next(),
            GuidedSearch::Incumbent{old, kept, bound + SAME, random_.uniform(LEAST_WEIGHT, MOST_WEIGHT)});
        const Tracks found =
            search.run(worker_, timeline, static_cast<unsigned>(ITERATIONS + ITERATIONS_PER_EDGE * edges));
        return found.empty() ? nullptr : found[0];
    }

    /// The first robot goes first and must gain. What it gains, the others may lose. Returns no tracks on failure.
    Tracks replan(const Group &group)
    {
        Tracks old, found;
        for (const unsigned robot : group)
        {
            old.push_back(partial_[robot]);
            partial_.set(robot, nullptr);
        }
        double gain = 0;
        for (std::size_t i = 0; i < group.size(); ++i)
        {
            const unsigned robot = group[i];
            const auto fits = [&](const TrackPtr &track) { return track && partial_.conflicts(*track, robot).empty(); };
            const TrackPtr &solitary = shared_.solitary[robot];
            TrackPtr track;
            if (solitary && solitary->cost() < old[i]->cost() && fits(solitary))
                track = solitary;
            else if (i > 0 && fits(old[i]))
                track = old[i];
            else
                track = search(robot, partial_.timeline(), old[i]->cost() + gain, old[i]);
            if (!track)
                return {};
            gain += old[i]->cost() - track->cost();
            partial_.set(robot, found.emplace_back(std::move(track)));
        }
        return found;
    }

    void commit(const Group &group, const Tracks &found)
    {
        const std::lock_guard lock(shared_.mutex);
        for (const unsigned robot : group)
            shared_.isClaimed[robot] = false;
        if (found.empty() || clashesWithChanges(group))
            return;
        double gain = 0;
        for (std::size_t i = 0; i < group.size(); ++i)
            gain += std::exchange(shared_.plan.tracks[group[i]], found[i])->cost() - found[i]->cost();
        shared_.cost -= gain;
        context_.report(context_.team.size(), shared_.cost);
        if (gain > 4 * SAME && shared_.onBetter)
            shared_.onBetter(shared_.plan);
    }

    bool clashesWithChanges(const Group &group) const
    {
        const auto isInGroup = [&group](unsigned robot) { return std::count(group.begin(), group.end(), robot) > 0; };
        for (unsigned robot = 0; robot < context_.team.size(); ++robot)
            if (const TrackPtr &track = shared_.plan.tracks[robot]; track != partial_[robot] && !isInGroup(robot))
                for (const Conflict &conflict : partial_.conflicts(*track, robot))
                    if (isInGroup(conflict.other))
                        return true;
        return false;
    }

    Worker &worker_;
    Context &context_;
    SharedPlan &shared_;
    Random random_;
    const Timeline emptyTimeline_{context_.team};
    PartialPlan partial_;
};
}  // namespace

void improve(Context &context, Plan &plan, std::uint64_t seed, const std::function<void(const Plan &)> &onBetter)
{
    bool canImprove = false;
    for (unsigned robot = 0; robot < context.team.size() && !canImprove; ++robot)
        canImprove = context.guidance.canGuide(robot);
    if (!canImprove)
        return;
    SharedPlan shared(plan, onBetter);
    context.workers.inParallel(std::min(context.options.threads, context.team.size()),
                               [&](Worker &worker, unsigned thread)
                               { NeighbourhoodSearch(context, worker, shared, mix(seed, thread)).run(); });
}

LNS::LNS(const oc::SpaceInformationPtr &si) : TeamPlanner(si, "kite::LNS") {}

std::unique_ptr<TeamSearch> LNS::makeSearch(Context &context) const
{
    return makeFirstPlanSearch(context);
}
}  // namespace kite
