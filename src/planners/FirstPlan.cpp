#include "planners/FirstPlan.h"

#include "planners/PartialPlan.h"
#include "search/GuidedSearch.h"
#include "search/JointSearch.h"

#include <algorithm>
#include <deque>
#include <numeric>

namespace kite
{
namespace
{
/// The most robots that one search ignores. If that is not enough, it ignores them all.
constexpr std::size_t MOST_IGNORED = 4;
/// The iterations that a search may go without progress: at first, and more for each of the first robots placed.
constexpr double PATIENCE = 1200, PATIENCE_PER_ROBOT = 100;
constexpr unsigned PATIENCE_ROBOTS = 40;
/// It grows by this share with each failure, and by this factor with each failure that no robot caused.
constexpr double PATIENCE_PER_FAILURE = 0.1, PATIENCE_PER_SOLITARY_FAILURE = 1.5;
/// A robot that evicts the same rival again first waits for up to this many edges for each earlier eviction. From a
/// limit on, the wait grows more slowly. It waits for a random part of that, and sometimes not at all.
constexpr double WAIT_PER_EVICTION = 3, LONG_WAIT = 10, LONG_WAIT_PER_EVICTION = 0.5;
constexpr double LEAST_WAIT_SHARE = 0.3, NO_WAIT_CHANCE = 0.2;
/// At every so many failures a robot is planned jointly with its rivals, for this many iterations and more each time.
constexpr unsigned FAILURES_PER_JOINT_SEARCH = 4, JOINT_ITERATIONS = 1200, MORE_JOINT_ITERATIONS = 300;
/// The share of joint searches that ignore all other robots, which may have to give way too.
constexpr double JOINT_EVICTION_SHARE = 0.3;

/// The robots that have a track never conflict; the others wait in a queue.
class EvictionSearch final : public TeamSearch
{
public:
    explicit EvictionSearch(Context &context)
      : context_(context), team_(context.team), random_(context.seed), partial_(context), robots_(team_.size())
    {
    }

    std::optional<Plan> run() override
    {
        if (queue_.empty() && partial_.placed() == 0 && !queueByTrip())
            return std::nullopt;
        while (!queue_.empty())
        {
            const unsigned robot = queue_.front();
            if (context_.stop())
                return std::nullopt;
            if (!partial_[robot] && !place(robot))
                moveToBackOfQueue();
            while (!queue_.empty() && partial_[queue_.front()])
                queue_.pop_front();
            context_.report(partial_.placed());
        }
        return Plan{partial_.tracks()};
    }

    std::vector<Unplaced> unplaced() const override
    {
        std::vector<Unplaced> unplaced;
        for (unsigned robot = 0; robot < team_.size(); ++robot)
        {
            const Record &record = robots_[robot];
            if (partial_[robot])
                continue;
            if (!record.rivals.empty())
                unplaced.push_back(
                    {robot, "found no path clear of " + team_.label(mostFrequent(record.rivals).front())});
            else
                unplaced.push_back(
                    {robot, record.failures > 0 ? "found no path to its goal" : "had not been planned yet"});
        }
        return unplaced;
    }

private:
    using Tally = std::map<unsigned, unsigned>;
    struct Record
    {
        double trip = 0;  ///< In steps, by the field.
        unsigned failures = 0, solitaryFailures = 0, jointSearches = 0;
        /// How often it has evicted each other robot, or been evicted by it.
        Tally rivals;
        /// How often each other robot was in the way of its last search.
        Tally blockers;
    };

    /// Tries ever more costly ways to give the robot a track.
    bool place(unsigned robot)
    {
        if (planAmongOthers(robot))
            return true;
        if (isDueForJointSearch(robot) && planJointly(robot))
            return true;
        return planByEviction(robot);
    }

    void moveToBackOfQueue() { std::rotate(queue_.begin(), queue_.begin() + 1, queue_.end()); }

    std::vector<unsigned> mostFrequent(const Tally &tally) const
    {
        std::vector<unsigned> robots;
        for (const auto &[robot, count] : tally)
            if (robot < team_.size())
                robots.push_back(robot);
        std::stable_sort(robots.begin(), robots.end(),
                         [&](unsigned a, unsigned b) { return tally.at(a) > tally.at(b); });
        return robots;
    }

    /// Short trips first: those robots park early, and the others then go round them instead of making them wait.
    bool queueByTrip()
    {
        constexpr unsigned ROBOTS_PER_THREAD = 32;
        // Sampling a goal changes it, and robots may share one.
        for (unsigned robot = 0; robot < team_.size() && !context_.stop(); ++robot)
            context_.guidance.goal(robot);
        std::atomic<unsigned> next{0};
        context_.workers.inParallel(
            std::clamp(team_.size() / ROBOTS_PER_THREAD, 1U, context_.options.threads),
            [&](Worker &, unsigned)
            {
                for (unsigned robot = next++; robot < team_.size() && !context_.stop(); robot = next++)
                    robots_[robot].trip = context_.guidance.canGuide(robot) ? context_.guidance.field(robot).trip() : 0;
            });
        if (context_.stop())
            return false;
        queue_.resize(team_.size());
        std::iota(queue_.begin(), queue_.end(), 0);
        std::stable_sort(queue_.begin(), queue_.end(),
                         [this](unsigned a, unsigned b) { return robots_[a].trip < robots_[b].trip; });
        for (const unsigned robot : queue_)
            partial_.reserveStart(team_.member(robot), robot, 3 * longestEdge(robot) / 2);
        return true;
    }

    unsigned longestEdge(unsigned robot) const { return team_[robot].si->getMaxControlDuration(); }

    /// The iterations that a search may go without coming nearer. They grow without limit as the robot keeps failing.
    unsigned patience(unsigned robot) const
    {
        const Record &record = robots_[robot];
        const double usual = PATIENCE + PATIENCE_PER_ROBOT * std::min(partial_.placed(), PATIENCE_ROBOTS);
        return static_cast<unsigned>(std::min(usual * (1 + PATIENCE_PER_FAILURE * record.failures) *
                                                  std::pow(PATIENCE_PER_SOLITARY_FAILURE, record.solitaryFailures),
                                              1e8));
    }

    TrackPtr search(unsigned robot, const Timeline &timeline, unsigned delay = 0)
    {
        LowLevelOptions options;
        options.search = LowLevelOptions::Search::Guided;
        const auto search = makePathSearch(context_, {robot}, options, random_.next());
        auto *const guided = dynamic_cast<GuidedSearch *>(search.get());
        if (guided)
        {
            guided->delay(delay);
            guided->limitStall(patience(robot));
        }
        const unsigned iterations = guided ? FOREVER : patience(robot);
        Tracks found = search->run(context_.workers.main(), timeline, iterations);
        if (found.empty() && guided && guided->hasNewGuidance())
            found = search->run(context_.workers.main(), timeline, iterations);
        robots_[robot].blockers = guided ? guided->blockers() : Tally();
        return found.empty() ? nullptr : found[0];
    }

    bool planAmongOthers(unsigned robot)
    {
        partial_.set(robot, nullptr);
        partial_.set(robot, search(robot, partial_.timeline()));
        robots_[robot].failures += partial_[robot] || context_.stop.hasHeld() ? 0 : 1;
        return partial_[robot] != nullptr;
    }

    /// Plans as if those most in its way were not there, more of them at each try, and evicts the ones that it meets.
    bool planByEviction(unsigned robot)
    {
        std::vector<std::pair<unsigned, TrackPtr>> ignored;
        const unsigned delay = delayForRival(robot);
        TrackPtr track;
        for (std::size_t count = 1; !track && !context_.stop(); count *= 2)
        {
            std::vector<unsigned> blockers = mostFrequent(robots_[robot].blockers);
            const bool alone = blockers.empty() || count > MOST_IGNORED;
            for (std::size_t i = 0; !alone && i < std::min(count, blockers.size()); ++i)
            {
                ignored.emplace_back(blockers[i], partial_[blockers[i]]);
                partial_.set(blockers[i], nullptr);
            }
            track = search(robot, alone ? emptyTimeline_ : partial_.timeline(), delay);
            if (alone)
                break;
        }
        for (const auto &[other, old] : ignored)
            old ? partial_.set(other, old) : reserveStart(other);
        if (!track)
        {
            robots_[robot].solitaryFailures += context_.stop.hasHeld() ? 0 : 1;
            return false;
        }
        settle({robot}, {track});
        return true;
    }

    /// Two robots that each drive straight at the other can evict each other for ever. So the more often that has
    /// happened, the longer the winner may wait at its start, which gives the loser time to get out of the way.
    unsigned delayForRival(unsigned robot)
    {
        const Record &record = robots_[robot];
        const std::vector<unsigned> blockers = mostFrequent(record.blockers);
        const auto rival = blockers.empty() ? record.rivals.end() : record.rivals.find(blockers.front());
        if (rival == record.rivals.end() || random_.chance(NO_WAIT_CHANCE))
            return 0;
        const double edges =
            std::min(WAIT_PER_EVICTION * rival->second, LONG_WAIT + LONG_WAIT_PER_EVICTION * rival->second);
        return static_cast<unsigned>(random_.uniform(LEAST_WAIT_SHARE, 1) * edges * longestEdge(robot));
    }

    bool isDueForJointSearch(unsigned robot) const
    {
        return !robots_[robot].rivals.empty() && robots_[robot].failures % FAILURES_PER_JOINT_SEARCH == 0;
    }

    /// Robots that keep evicting each other may have no order that works, so they are planned together.
    bool planJointly(unsigned robot)
    {
        Record &record = robots_[robot];
        std::vector<unsigned> group = mostFrequent(record.rivals);
        group.resize(std::min<std::size_t>(group.size(), 1 + random_.below(1 + record.jointSearches / 2)));
        group.push_back(robot);
        Tracks old;
        for (const unsigned member : group)
        {
            old.push_back(partial_[member]);
            partial_.set(member, nullptr);
        }
        const Timeline &timeline = random_.chance(JOINT_EVICTION_SHARE) ? emptyTimeline_ : partial_.timeline();
        JointSearch joint(context_, group, LowLevelOptions().goalBias, random_.next());
        const Tracks found = joint.run(context_.workers.main(), timeline,
                                       JOINT_ITERATIONS + MORE_JOINT_ITERATIONS * record.jointSearches++);
        if (!found.empty())
            settle(group, found);
        for (std::size_t i = 0; found.empty() && i < group.size(); ++i)
            if (old[i])
                partial_.set(group[i], old[i]);
        return !found.empty();
    }

    /// Gives robots their tracks, and sends those that conflict with them to the front of the queue.
    void settle(const std::vector<unsigned> &robots, const Tracks &tracks)
    {
        std::vector<unsigned> evicted;
        for (std::size_t i = 0; i < robots.size(); ++i)
        {
            for (const Conflict &conflict : partial_.conflicts(*tracks[i], robots[i]))
            {
                ++robots_[robots[i]].rivals[conflict.other];
                ++robots_[conflict.other].rivals[robots[i]];
                partial_.set(conflict.other, nullptr);
                evicted.push_back(conflict.other);
            }
            partial_.set(robots[i], tracks[i]);
        }
        random_.shuffle(evicted);
        for (const unsigned other : evicted)
        {
            reserveStart(other);
            queue_.push_front(other);
        }
    }

    void reserveStart(unsigned robot)
    {
        partial_.reserveStart(team_.member(robot), robot, random_.below(longestEdge(robot) * 3));
    }

    Context &context_;
    const Team &team_;
    Random random_;
    const Timeline emptyTimeline_{team_};
    PartialPlan partial_;
    std::vector<Record> robots_;
    std::deque<unsigned> queue_;
};
}  // namespace

std::unique_ptr<TeamSearch> makeFirstPlanSearch(Context &context)
{
    return std::make_unique<EvictionSearch>(context);
}
}  // namespace kite
