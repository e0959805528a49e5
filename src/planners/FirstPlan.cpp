#include "planners/FirstPlan.h"

#include "guidance/Diagnosis.h"
#include "planners/CrowdSearch.h"
#include "planners/Escalation.h"
#include "planners/Improve.h"

#include <algorithm>
#include <deque>
#include <numeric>

namespace kite
{
namespace
{
/// One more robot is planned at the same time for every so many of the team, up to a limit. It must not depend on the
/// number of threads, or the plan would.
constexpr unsigned ROBOTS_PER_SLOT = 40, MOST_SLOTS = 24;
/// Their number changes by these factors with each track that is taken, and each that clashes with one found beside it.
constexpr double SLOTS_PER_SUCCESS = 1.015, SLOTS_PER_CLASH = 0.8;
/// A team is jammed after this many failures, and this share of its size more. Each jam multiplies that.
constexpr double FAILURES_FOR_JAM = 1.5, FAILURES_FOR_JAM_PER_ROBOT = 0.08, FAILURES_FOR_NEXT_JAM = 1.5;
/// It may fail this share more once nearly all are placed, as a crowd's plan would throw their short tracks away.
constexpr double MORE_FAILURES_WHEN_PLACED = 1.5;
/// What making a roadmap costs for each cell of its grid, in the units of Attempt::work.
constexpr double ROADMAP_WORK_PER_CELL = 2;
/// A start is kept free for as long as its robot takes to drive this many times its own length.
constexpr double CROSSINGS_TO_LEAVE = 3;
/// The greatest effort with which it tries to prove that a robot which fails even alone is walled off.
constexpr unsigned MOST_PROOF_EFFORT = 3;

/// The robots that have a track never conflict; the others wait in a queue.
class EvictionSearch final : public TeamSearch
{
public:
    EvictionSearch(Context &context, const LNS::Settings &settings)
      : context_(context), team_(context.team), settings_(settings), random_(context.seed), partial_(context),
        treeWork_(context.roadmaps.kinds()), roadmapCosts_(treeWork_),
        mostSlots_(std::min(1 + team_.size() / ROBOTS_PER_SLOT, MOST_SLOTS)), slots_(mostSlots_)
    {
        for (unsigned robot = 0; robot < team_.size(); ++robot)
            robots_.emplace_back(robot, team_[robot].si->getMaxControlDuration());
    }

    std::optional<Plan> run() override
    {
        if (!hasQueued_ && !queueByTrip())
            return std::nullopt;
        while (!queue_.empty() || !attempts_.empty())
        {
            if (walledOff_ || context_.stop())
                return std::nullopt;
            if (attempts_.empty() && isJammed())
                planAsCrowd();
            else
                planNextRobots();
            context_.report(partial_.placed());
        }
        if (hasCrowdTracks_)
            replanEachRobot(context_, partial_, random_.next());
        if (context_.options.smoothing)
            straightenRoughTracks(context_, partial_, robotsOffRoadmaps(), random_.next());
        return Plan{partial_.tracks()};
    }

    std::vector<Unplaced> unplaced() const override
    {
        if (walledOff_)
            return {{*walledOff_, "has no path: obstacles part its start from its goal"}};
        std::vector<Unplaced> unplaced;
        for (unsigned robot = 0; robot < team_.size(); ++robot)
            if (!partial_[robot])
                unplaced.push_back({robot, reasonFor(robot)});
        return unplaced;
    }

private:
    /// A route on a roadmap is straight already.
    std::vector<unsigned> robotsOffRoadmaps() const
    {
        std::vector<unsigned> robots;
        for (unsigned robot = 0; robot < team_.size(); ++robot)
            if (!context_.roadmaps.serves(robot))
                robots.push_back(robot);
        return robots;
    }

    std::string reasonFor(unsigned robot) const
    {
        const Escalation &record = robots_[robot];
        if (record.solitaryFailures() > 0)
        {
            if (std::optional<std::string> reason = findDoomedStart(team_[robot]))
                return *reason;
            if (context_.guidance.canGuide(robot) && context_.guidance.field(robot).isCutOff())
                return "found no way round the obstacles between its start and its goal";
        }
        if (const std::vector<unsigned> rivals = record.rivals(); !rivals.empty())
            return "found no path clear of " + team_.label(rivals.front());
        return record.failures() > 0 ? "found no path to its goal" : "had not been planned yet";
    }

    /// Short trips first: those robots park early, and the others then go round them instead of making them wait.
    bool queueByTrip()
    {
        // Sampling a goal changes it, and robots may share one, so no other thread does this.
        while (trips_.size() < team_.size())
        {
            const Member &robot = team_[static_cast<unsigned>(trips_.size())];
            const std::vector<Point> &targets = context_.guidance.goal(static_cast<unsigned>(trips_.size())).positions;
            trips_.push_back(targets.empty() || robot.stride == 0
                                 ? 0
                                 : (targets[0] - robot.position(robot.start.data())).norm() / robot.stride);
            if (trips_.size() % 16 == 0 && context_.stop())
                return false;
        }
        queue_.resize(team_.size());
        std::iota(queue_.begin(), queue_.end(), 0);
        std::stable_sort(queue_.begin(), queue_.end(),
                         [this](unsigned a, unsigned b) { return trips_[a] < trips_[b]; });
        for (const unsigned robot : queue_)
            partial_.reserveStart(team_.member(robot), robot, stepsToLeave(robot));
        return hasQueued_ = true;
    }

    /// Searches for the robots at the front of the queue side by side, and takes the results in their order.
    void planNextRobots()
    {
        if (attempts_.empty() && !beginAttempts())
            return;
        context_.workers.forEach(attempts_.size(), context_.options.threads,
                                 [this](Worker &worker, std::size_t index) { attempts_[index].run(worker); });
        if (!std::all_of(attempts_.begin(), attempts_.end(), [](const Attempt &attempt) { return attempt.isOver(); }))
            return;
        for (const Attempt &attempt : attempts_)
        {
            treeWork_[context_.roadmaps.kind(attempt.request().robots.front()).index] += attempt.work();
            if (attempt.found().empty())
                escalate(attempt);
            else
                accept(attempt, &attempt == &attempts_.front());
        }
        attempts_.clear();
        dequeuePlaced();
    }

    /// A robot that may evict others is planned by itself.
    bool beginAttempts()
    {
        const auto isPlain = [this](unsigned robot) { return !robots_[robot].mayEvict(); };
        const std::size_t slots = std::min(static_cast<std::size_t>(slots_), queue_.size());
        const auto end =
            isPlain(queue_.front())
                ? std::find_if_not(queue_.begin(), queue_.begin() + static_cast<std::ptrdiff_t>(slots), isPlain)
                : queue_.begin() + 1;
        if (!std::all_of(queue_.begin(), end, [this](unsigned robot) { return buildRoadmapIfItPays(robot); }))
            return false;
        for (auto robot = queue_.begin(); robot != end; ++robot)
        {
            // Finding a way among the others is the roadmap's job, so a tree search gets no more patience for them.
            const unsigned crowd = context_.roadmaps.serves(*robot) ? 0 : partial_.placed();
            attempts_.emplace_back(context_, partial_.traffic(), robots_[*robot].request(crowd, random_));
        }
        return true;
    }

    /// Waiting until tree searches have cost as much as the roadmap would at most doubles the cost of either choice.
    /// Returns false if it was stopped.
    bool buildRoadmapIfItPays(unsigned robot)
    {
        const unsigned kind = context_.roadmaps.kind(robot).index;
        if (roadmapCosts_[kind] == 0)
            roadmapCosts_[kind] = context_.roadmaps.cost(robot) * ROADMAP_WORK_PER_CELL;
        if (settings_.roadmap && treeWork_[kind] >= roadmapCosts_[kind] && !context_.roadmaps.isBuilt(robot))
        {
            if (!context_.roadmaps.build(robot, context_.workers.main()))
                return false;
        }
        partial_.cover(context_.roadmaps, robot);
        return true;
    }

    /// A robot that has failed even alone goes to the back of the queue, unless it is walled off.
    void escalate(const Attempt &attempt)
    {
        const unsigned robot = attempt.request().robots.front();
        Escalation &record = robots_[robot];
        const unsigned effort = record.solitaryFailures();
        failures_ += record.mayEvict() ? 0 : 1;
        record.fail(attempt.blockers(), random_);
        if (record.solitaryFailures() == effort)
            return;
        if (effort <= MOST_PROOF_EFFORT &&
            isWalledOff(team_[robot], context_.guidance.goal(robot), effort, context_.stop))
            walledOff_ = robot;
        queue_.erase(std::find(queue_.begin(), queue_.end(), robot));
        queue_.push_back(robot);
    }

    /// All but the first of a batch may meet a track that was found beside them, and then simply try again.
    void accept(const Attempt &attempt, bool isFirst)
    {
        const std::vector<unsigned> &robots = attempt.request().robots;
        const bool mayEvict = robots_[robots.front()].mayEvict();
        if (!mayEvict && !isFirst && !partial_.conflicts(*attempt.found()[0], robots[0]).empty())
        {
            slots_ = std::max(slots_ * SLOTS_PER_CLASH, 1.0);
            return;
        }
        slots_ = std::min<double>(slots_ * SLOTS_PER_SUCCESS, mostSlots_);
        for (const unsigned robot : robots)
        {
            partial_.set(robot, nullptr);
            robots_[robot].restart();
        }
        for (std::size_t i = 0; i < robots.size(); ++i)
        {
            if (mayEvict)
                evictFor(robots[i], *attempt.found()[i]);
            partial_.set(robots[i], attempt.found()[i], i == 0 ? attempt.prepared() : Traffic::Prepared());
        }
    }

    void evictFor(unsigned robot, const Track &track)
    {
        std::vector<Conflict> conflicts = partial_.conflicts(track, robot);
        random_.shuffle(conflicts);
        for (const Conflict &conflict : conflicts)
        {
            robots_[robot].noteEviction(conflict.other);
            robots_[conflict.other].noteEviction(robot);
            requeue(conflict.other);
        }
    }

    void dequeuePlaced()
    {
        const auto hasTrack = [this](unsigned robot) { return partial_[robot] != nullptr; };
        queue_.erase(std::remove_if(queue_.begin(), queue_.end(), hasTrack), queue_.end());
    }

    /// Takes a robot's track away, and makes it the next to be planned.
    void requeue(unsigned robot)
    {
        partial_.reserveStart(team_.member(robot), robot, random_.below(2 * stepsToLeave(robot)));
        queue_.erase(std::remove(queue_.begin(), queue_.end(), robot), queue_.end());
        queue_.push_front(robot);
    }

    bool isJammed() const
    {
        const double placed = static_cast<double>(partial_.placed()) / team_.size();
        const double allowed =
            (FAILURES_FOR_JAM + FAILURES_FOR_JAM_PER_ROBOT * team_.size()) * std::pow(FAILURES_FOR_NEXT_JAM, jams_);
        return settings_.roadmap && settings_.lacam && team_.size() > 1 &&
               failures_ >= allowed * (1 + MORE_FAILURES_WHEN_PLACED * std::pow(placed, 3));
    }

    /// Replaces the tracks of all robots that have a roadmap. Whoever is then left without a sound one is queued.
    void planAsCrowd()
    {
        if (!crowd_)
            crowd_.emplace(context_, random_.next(), jams_);
        if (!crowd_->run())
            return;
        const std::vector<CrowdSearch::Result> results = crowd_->results();
        crowd_.reset();
        ++jams_;
        failures_ = 0;
        for (const CrowdSearch::Result &result : results)
            partial_.set(result.robot, nullptr);
        std::vector<unsigned> unsound;
        for (const auto &[robot, track, arrives] : results)
        {
            robots_[robot].restart();
            const std::vector<Conflict> conflicts = partial_.timeline().conflicts(*track, robot);
            const auto mayEvict = [&](const Conflict &c)
            { return c.other < team_.size() && !context_.roadmaps.serves(c.other); };
            if (arrives && std::all_of(conflicts.begin(), conflicts.end(), mayEvict))
            {
                evictFor(robot, *track);
                partial_.set(robot, track);
                continue;
            }
            robots_[robot].beginWith(track);
            unsound.push_back(robot);
        }
        dequeuePlaced();
        for (const unsigned robot : unsound)
        {
            requeue(robot);
            partial_.set(robot, nullptr);
        }
        hasCrowdTracks_ |= !results.empty();
    }

    /// About how long a robot needs to get clear of its start.
    unsigned stepsToLeave(unsigned robot) const
    {
        const double crossing = team_[robot].stride > 0 ? 2 * team_[robot].body.reach / team_[robot].stride : 0;
        const unsigned longestEdge = team_[robot].si->getMaxControlDuration();
        return static_cast<unsigned>(std::max(1.5 * longestEdge, std::min(CROSSINGS_TO_LEAVE * crossing, 1e4)));
    }

    Context &context_;
    const Team &team_;
    const LNS::Settings settings_;
    Random random_;
    PartialPlan partial_;
    std::vector<Escalation> robots_;
    std::vector<double> trips_;  ///< In steps, in a straight line.
    bool hasQueued_ = false;
    std::deque<unsigned> queue_;
    std::deque<Attempt> attempts_;

    /// For each kind of robot, in the units of Attempt::work.
    std::vector<double> treeWork_, roadmapCosts_;
    const unsigned mostSlots_;
    double slots_;
    unsigned failures_ = 0;  ///< Since the last jam.
    unsigned jams_ = 0;
    std::optional<CrowdSearch> crowd_;
    bool hasCrowdTracks_ = false;
    std::optional<unsigned> walledOff_;
};
}  // namespace

std::unique_ptr<TeamSearch> makeFirstPlanSearch(Context &context, const LNS::Settings &settings)
{
    return std::make_unique<EvictionSearch>(context, settings);
}
}  // namespace kite
