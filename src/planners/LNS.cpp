#include <kite/planners/LNS.h>

#include "planners/GuidedSearch.h"
#include "planners/JointSearch.h"
#include "planners/Placement.h"
#include "planners/Tune.h"

#include <algorithm>
#include <deque>
#include <numeric>

namespace kite
{
namespace
{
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
            placement_.reserveStart(team_.member(robot), robot,
                                    static_cast<unsigned>(T("RS", 1.5) * longestEdge(robot)));
        return true;
    }

    unsigned longestEdge(unsigned robot) const { return team_[robot].si->getMaxControlDuration(); }

    /// Grows with the trip, and without limit as the robot keeps failing.
    unsigned budget(unsigned robot) const
    {
        const Record &record = robots_[robot];
        const double usual = T("B0", 600) + T("B1", 30) * record.trip / longestEdge(robot);
        return static_cast<unsigned>(
            std::min(usual * (1 + T("B2", 0.1) * record.failures) * std::pow(1.5, record.lonelyFailures), 1e9));
    }

    TrackPtr search(unsigned robot, const Timeline &timeline)
    {
        LowLevelOptions options;
        options.search = LowLevelOptions::Search::Guided;
        const auto search = makePathSearch(context_, {robot}, options, random_.next());
        Tracks found = search->run(context_.worker(), timeline, budget(robot));
        const auto *guided = dynamic_cast<const GuidedSearch *>(search.get());
        if (found.empty() && guided && guided->hasLearned())
            found = search->run(context_.worker(), timeline, budget(robot));
        robots_[robot].blockers = guided ? guided->blockers() : Tally();
        if (T("TR", 0))
            fprintf(stderr, "search %u %s budget %u placed %u -> %d\n", robot,
                    &timeline == &emptyTimeline_ ? "alone" : "", budget(robot), placement_.placed(),
                    found.empty() ? -1 : (int)found[0]->steps());  // TRACE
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
        TrackPtr track;
        for (std::size_t count = 1; !track && !context_.shouldStop(); count *= 2)
        {
            std::vector<unsigned> blockers = mostFrequent(robots_[robot].blockers);
            const bool alone = blockers.empty() || count > T("EV", 4);
            for (std::size_t i = 0; !alone && i < std::min(count, blockers.size()); ++i)
            {
                lifted.emplace_back(blockers[i], placement_[blockers[i]]);
                placement_.set(blockers[i], nullptr);
            }
            track = search(robot, alone ? emptyTimeline_ : placement_.timeline());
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

    /// Robots that keep evicting each other may have no order that works, so they are planned together.
    bool untieKnot(unsigned robot)
    {
        Record &record = robots_[robot];
        if (record.rivals.empty() || record.failures % static_cast<unsigned>(T("KN", 4)) != 0)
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
        const bool alone = random_.chance(T("KA", 0.3));
        JointSearch joint(context_, knot, 0.1, random_.next());
        const Tracks found = joint.run(context_.worker(), alone ? emptyTimeline_ : placement_.timeline(),
                                       static_cast<unsigned>(T("KB", 1000) * (1 + T("KG", 0.25) * record.knots++)));
        if (T("TR", 0))
            fprintf(stderr, "knot %zu alone %d -> %zu\n", knot.size(), alone, found.size());  // TRACE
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
            for (const Conflict &conflict : placement_.timeline().conflicts(*tracks[i], robots[i]))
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
