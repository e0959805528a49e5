#include "planners/Improve.h"

#include "planners/GuidedSearch.h"
#include "planners/Placement.h"

#include <algorithm>

namespace kite
{
namespace
{
using Group = std::vector<unsigned>;
/// Costs are sums of many steps, so equal ones differ in their last digits.
constexpr double SAME = 1e-9;
/// The share of rounds that plan a robot together with some that hinder it.
constexpr double GROUP_SHARE = 0.7;
constexpr unsigned MOST_HINDERERS = 3;

/// The best plan, and who is working on which of its robots. Guarded by the mutex.
struct Board
{
    Board(Plan &plan, const std::function<void(const Plan &)> &onBetter)
      : plan(plan), onBetter(onBetter), cost(plan.cost()), isClaimed(plan.tracks.size()), lonely(plan.tracks.size())
    {
    }

    std::mutex mutex;
    Plan &plan;
    const std::function<void(const Plan &)> &onBetter;
    double cost;
    std::uint64_t rounds = 0;
    std::vector<char> isClaimed;
    /// The best track known for each robot with no others about. It belongs to whoever has claimed the robot.
    Tracks lonely;
};

/// One thread's search. It plans in a copy of the board's plan, and checks its result against what has changed since.
class Improver
{
public:
    Improver(Worker &worker, Board &board, std::uint64_t seed)
      : worker_(worker), context_(worker.context), board_(board), random_(seed), placement_(context_)
    {
    }

    void run()
    {
        for (Group group; !context_.shouldStop() && claimSeed(group);)
        {
            if (!group.empty() && random_.chance(GROUP_SHARE))
                claimHinderers(group);
            finish(group, replan(group));
        }
    }

private:
    /// Takes the more delayed of two robots, if one is free. Returns false when the rounds are done.
    bool claimSeed(Group &group)
    {
        std::unique_lock lock(board_.mutex);
        const unsigned limit = context_.options.improveRounds;
        if (limit > 0 && board_.rounds++ >= limit)
            return false;
        const auto delay = [this](unsigned robot)
        {
            if (board_.isClaimed[robot])
                return -HUGE_VAL;
            return board_.lonely[robot] ? board_.plan.tracks[robot]->cost() - board_.lonely[robot]->cost() : HUGE_VAL;
        };
        const unsigned a = random_.below(context_.team.size()), b = random_.below(context_.team.size());
        group.clear();
        claim(delay(a) >= delay(b) ? a : b, group);
        catchUp(lock);
        return true;
    }

    void claim(unsigned robot, Group &group)
    {
        if (!std::exchange(board_.isClaimed[robot], true))
            group.push_back(robot);
    }

    /// Unlocks before it changes the timeline, which is the slow part.
    void catchUp(std::unique_lock<std::mutex> &lock)
    {
        std::vector<std::pair<unsigned, TrackPtr>> changes;
        for (unsigned robot = 0; robot < context_.team.size(); ++robot)
            if (placement_[robot] != board_.plan.tracks[robot])
                changes.emplace_back(robot, board_.plan.tracks[robot]);
        lock.unlock();
        for (auto &[robot, track] : changes)
            placement_.set(robot, std::move(track));
    }

    /// Adds some of the robots that the first would meet on its way if it were alone.
    void claimHinderers(Group &group)
    {
        const unsigned robot = group[0];
        TrackPtr &lonely = board_.lonely[robot];
        if (!lonely || lonely->cost() > placement_[robot]->cost())
            lonely = placement_[robot];
        if (TrackPtr better = search(robot, emptyTimeline_, lonely->cost(), lonely))
            lonely = std::move(better);
        std::vector<Conflict> conflicts = placement_.conflicts(*lonely, robot);
        random_.shuffle(conflicts);
        conflicts.resize(std::min<std::size_t>(conflicts.size(), random_.between(1, MOST_HINDERERS)));
        std::unique_lock lock(board_.mutex);
        for (const Conflict &conflict : conflicts)
            claim(conflict.other, group);
        catchUp(lock);
    }

    /// A track that costs no more than `bound`, which may begin as `old` does.
    TrackPtr search(unsigned robot, const Timeline &timeline, double bound, const TrackPtr &old)
    {
        if (!context_.canGuide(robot))
            return nullptr;
        const unsigned kept = random_.chance(0.6) ? random_.below(old->steps()) : 0;
        const double edges = 1.0 * (old->steps() - kept) / context_.team[robot].si->getMaxControlDuration();
        GuidedSearch search(context_, robot, random_.next(),
                            GuidedSearch::Challenge{old, kept, bound + SAME, random_.uniform(1.05, 1.5)});
        const Tracks found = search.run(worker_, timeline, static_cast<unsigned>(100 + 20 * edges));
        return found.empty() ? nullptr : found[0];
    }

    /// The first robot goes first and must gain. What it gains, the others may lose. Returns no tracks on failure.
    Tracks replan(const Group &group)
    {
        Tracks old, found;
        for (const unsigned robot : group)
        {
            old.push_back(placement_[robot]);
            placement_.set(robot, nullptr);
        }
        double gain = 0;
        for (std::size_t i = 0; i < group.size(); ++i)
        {
            const unsigned robot = group[i];
            const auto fits = [&](const TrackPtr &track)
            { return track && placement_.conflicts(*track, robot).empty(); };
            const TrackPtr &lonely = board_.lonely[robot];
            TrackPtr track;
            if (lonely && lonely->cost() < old[i]->cost() && fits(lonely))
                track = lonely;
            else if (i > 0 && fits(old[i]))
                track = old[i];
            else
                track = search(robot, placement_.timeline(), old[i]->cost() + gain, old[i]);
            if (!track)
                return {};
            gain += old[i]->cost() - track->cost();
            placement_.set(robot, found.emplace_back(std::move(track)));
        }
        return found;
    }

    void finish(const Group &group, const Tracks &found)
    {
        const std::lock_guard lock(board_.mutex);
        for (const unsigned robot : group)
            board_.isClaimed[robot] = false;
        if (found.empty() || clashesWithChanges(group))
            return;
        double gain = 0;
        for (std::size_t i = 0; i < group.size(); ++i)
            gain += std::exchange(board_.plan.tracks[group[i]], found[i])->cost() - found[i]->cost();
        board_.cost -= gain;
        context_.report(context_.team.size(), board_.cost);
        if (gain > 4 * SAME && board_.onBetter)
            board_.onBetter(board_.plan);
    }

    bool clashesWithChanges(const Group &group) const
    {
        const auto isInGroup = [&group](unsigned robot) { return std::count(group.begin(), group.end(), robot) > 0; };
        for (unsigned robot = 0; robot < context_.team.size(); ++robot)
            if (const TrackPtr &track = board_.plan.tracks[robot]; track != placement_[robot] && !isInGroup(robot))
                for (const Conflict &conflict : placement_.conflicts(*track, robot))
                    if (isInGroup(conflict.other))
                        return true;
        return false;
    }

    Worker &worker_;
    Context &context_;
    Board &board_;
    Random random_;
    const Timeline emptyTimeline_{context_.team};
    Placement placement_;
};
}  // namespace

void improve(Context &context, Plan &plan, std::uint64_t seed, const std::function<void(const Plan &)> &onBetter)
{
    bool canImprove = false;
    for (unsigned robot = 0; robot < context.team.size() && !canImprove; ++robot)
        canImprove = context.canGuide(robot);
    if (!canImprove)
        return;
    Board board(plan, onBetter);
    context.inParallel(std::min(context.options.threads, context.team.size()),
                       [&](Worker &worker, unsigned thread) { Improver(worker, board, mix(seed, thread)).run(); });
}
}  // namespace kite
