#include <kite/planners/LNS.h>

#include "planners/GuidedSearch.h"
#include "planners/JointSearch.h"
#include "planners/Placement.h"

#include <algorithm>
#include <deque>
#include <numeric>

namespace kite
{
namespace
{
/// A robot that would have to pass through more than this many others at once is planned alone.
constexpr std::size_t MOST_LIFTED = 4;
/// Every so many failures of a robot, it is planned jointly with its rivals.
constexpr unsigned FAILURES_PER_KNOT = 4;

/// Finds a first plan. The robots that have a track never conflict; the others wait in a queue.
class RepairSearch final : public TeamSearch
{
public:
    explicit RepairSearch(Context &context)
      : context_(context), team_(context.team), random_(context.seed), placement_(context), robots_(team_.size())
    {
    }

    std::optional<Plan> run() override
    {
        if (queue_.empty() && placement_.placed() == 0 && !queueByTrip())
            return std::nullopt;
        while (!queue_.empty())
        {
            const unsigned robot = queue_.front();
            if (context_.shouldStop())
                return std::nullopt;
            if (!placement_[robot] && !planAmongOthers(robot) && !untieKnot(robot) && !planByEviction(robot))
                std::rotate(queue_.begin(), queue_.begin() + 1, queue_.end());
            while (!queue_.empty() && placement_[queue_.front()])
                queue_.pop_front();
            context_.report(placement_.placed());
        }
        return Plan{placement_.tracks()};
    }

    std::vector<Unplaced> unplaced() const override
    {
        std::vector<Unplaced> unplaced;
        for (unsigned robot = 0; robot < team_.size(); ++robot)
        {
            const Record &record = robots_[robot];
            if (placement_[robot])
                continue;
            if (!record.rivals.empty())
                unplaced.push_back({robot, text("found no path clear of robot ", mostFrequent(record.rivals).front())});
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
        unsigned failures = 0, lonelyFailures = 0, knots = 0;
        /// How often it has evicted each other robot, or been evicted by it.
        Tally rivals;
        Tally blockers;
    };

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
        for (unsigned robot = 0; robot < team_.size() && !context_.shouldStop(); ++robot)
            context_.destination(robot);
        std::atomic<unsigned> next{0};
        context_.inParallel(std::clamp(team_.size() / ROBOTS_PER_THREAD, 1U, context_.options.threads),
                            [&](Worker &, unsigned)
                            {
                                for (unsigned robot = next++; robot < team_.size() && !context_.shouldStop();
                                     robot = next++)
                                    robots_[robot].trip = context_.canGuide(robot) ? context_.field(robot).trip() : 0;
                            });
        if (context_.shouldStop())
            return false;
        queue_.resize(team_.size());
        std::iota(queue_.begin(), queue_.end(), 0);
        std::stable_sort(queue_.begin(), queue_.end(),
                         [this](unsigned a, unsigned b) { return robots_[a].trip < robots_[b].trip; });
        for (const unsigned robot : queue_)
            placement_.reserveStart(team_.member(robot), robot, 3 * longestEdge(robot) / 2);
        return true;
    }

    unsigned longestEdge(unsigned robot) const { return team_[robot].si->getMaxControlDuration(); }

    /// The iterations that a search may go without coming nearer. They grow without limit as the robot keeps failing.
    unsigned patience(unsigned robot) const
    {
        const Record &record = robots_[robot];
        // A crowd leaves many ways to try, and each eviction from one is dear.
        const double usual = 1200 + 100 * std::min(placement_.placed(), 40U);
        return static_cast<unsigned>(
            std::min(usual * (1 + 0.1 * record.failures) * std::pow(1.5, record.lonelyFailures), 1e8));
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
        Tracks found = search->run(context_.worker(), timeline, iterations);
        if (found.empty() && guided && guided->hasLearned())
            found = search->run(context_.worker(), timeline, iterations);
        robots_[robot].blockers = guided ? guided->blockers() : Tally();
        return found.empty() ? nullptr : found[0];
    }

    bool planAmongOthers(unsigned robot)
    {
        placement_.set(robot, nullptr);
        placement_.set(robot, search(robot, placement_.timeline()));
        robots_[robot].failures += placement_[robot] || context_.hasStopped() ? 0 : 1;
        return placement_[robot] != nullptr;
    }

    /// Plans as if those most in its way were not there, more of them at each try, and evicts the ones that it meets.
    bool planByEviction(unsigned robot)
    {
        std::vector<std::pair<unsigned, TrackPtr>> lifted;
        const unsigned delay = delayForRival(robot);
        TrackPtr track;
        for (std::size_t count = 1; !track && !context_.shouldStop(); count *= 2)
        {
            std::vector<unsigned> blockers = mostFrequent(robots_[robot].blockers);
            const bool alone = blockers.empty() || count > MOST_LIFTED;
            for (std::size_t i = 0; !alone && i < std::min(count, blockers.size()); ++i)
            {
                lifted.emplace_back(blockers[i], placement_[blockers[i]]);
                placement_.set(blockers[i], nullptr);
            }
            track = search(robot, alone ? emptyTimeline_ : placement_.timeline(), delay);
            if (alone)
                break;
        }
        for (const auto &[other, old] : lifted)
            old ? placement_.set(other, old) : reserveStart(other);
        if (!track)
        {
            robots_[robot].lonelyFailures += context_.hasStopped() ? 0 : 1;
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
        if (rival == record.rivals.end() || random_.chance(0.2))
            return 0;
        const double edges = std::min(3.0 * rival->second, 10 + rival->second / 2.0);
        return static_cast<unsigned>(random_.uniform(0.3, 1) * edges * longestEdge(robot));
    }

    /// Robots that keep evicting each other may have no order that works, so they are planned together.
    bool untieKnot(unsigned robot)
    {
        Record &record = robots_[robot];
        if (record.rivals.empty() || record.failures % FAILURES_PER_KNOT != 0)
            return false;
        std::vector<unsigned> knot = mostFrequent(record.rivals);
        knot.resize(std::min<std::size_t>(knot.size(), 1 + random_.below(1 + record.knots / 2)));
        knot.push_back(robot);
        Tracks old;
        for (const unsigned member : knot)
        {
            old.push_back(placement_[member]);
            placement_.set(member, nullptr);
        }
        // Some knots are only untied where other robots give way too.
        const Timeline &timeline = random_.chance(0.3) ? emptyTimeline_ : placement_.timeline();
        JointSearch joint(context_, knot, LowLevelOptions().goalBias, random_.next());
        const Tracks found = joint.run(context_.worker(), timeline, 1200 + 300 * record.knots++);
        if (!found.empty())
            settle(knot, found);
        for (std::size_t i = 0; found.empty() && i < knot.size(); ++i)
            if (old[i])
                placement_.set(knot[i], old[i]);
        return !found.empty();
    }

    /// Gives robots their tracks, and sends those that conflict with them to the front of the queue.
    void settle(const std::vector<unsigned> &robots, const Tracks &tracks)
    {
        std::vector<unsigned> evicted;
        for (std::size_t i = 0; i < robots.size(); ++i)
        {
            for (const Conflict &conflict : placement_.conflicts(*tracks[i], robots[i]))
            {
                ++robots_[robots[i]].rivals[conflict.other];
                ++robots_[conflict.other].rivals[robots[i]];
                placement_.set(conflict.other, nullptr);
                evicted.push_back(conflict.other);
            }
            placement_.set(robots[i], tracks[i]);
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
        placement_.reserveStart(team_.member(robot), robot, random_.below(longestEdge(robot) * 3));
    }

    Context &context_;
    const Team &team_;
    Random random_;
    const Timeline emptyTimeline_{team_};
    Placement placement_;
    std::vector<Record> robots_;
    std::deque<unsigned> queue_;
};
}  // namespace

LNS::LNS(const oc::SpaceInformationPtr &si) : TeamPlanner(si, "kite::LNS") {}

std::unique_ptr<TeamSearch> LNS::makeSearch(Context &context) const
{
    return std::make_unique<RepairSearch>(context);
}
}  // namespace kite
