#include "planners/FirstPlan.h"

#include "guidance/Diagnosis.h"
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
constexpr double SLOTS_PER_SUCCESS = 1.015, SLOTS_PER_CLASH = 0.85;
/// A start is kept free for as long as its robot takes to drive this many times its own length.
constexpr double CROSSINGS_TO_LEAVE = 3;
/// The greatest effort with which it tries to prove that a robot which fails even alone is walled off.
constexpr unsigned MOST_PROOF_EFFORT = 3;
/// In extensions of a tree: about what a lattice costs to build for each unit of its complexity, and the least that a
/// tree costs which refines its guidance and then fails.
constexpr double LATTICE_WORK = 100, REFINEMENT_WORK = 4000;
/// It is built before any tree has failed if trees are on course to cost this many times as much.
constexpr double FORESEEN_WORK = 4;
/// Trips of less than this many times the greatest reach of a robot are short. A lattice is too coarse for them.
constexpr double SHORT_TRIP = 8;
/// What a route pays for evicting a parked robot, in the time that it takes to cross a lane. It pays as much again for
/// each earlier eviction between the two, and twice that for each of that robot.
constexpr double EVICTION_PRICE = 4;
/// A route is much delayed if it takes this share longer than expected, and the time to cross this many lanes.
constexpr double DELAY_SHARE = 0.3, DELAY_LANES = 15;
/// On the lattice, a robot that has been in this many evictions is planned after all the others.
constexpr unsigned EVICTIONS_TO_GO_LAST = 8;
/// The team is jammed once its evictions, times the share of it that is left, come to this.
constexpr double JAM = 100;

/// The robots that have a track never conflict; the others wait in a queue.
class EvictionSearch final : public TeamSearch
{
public:
    EvictionSearch(Context &context, const LNS::Settings &settings)
      : context_(context), team_(context.team), settings_(settings), random_(context.seed), partial_(context.plan),
        mostSlots_(std::min(1 + team_.size() / ROBOTS_PER_SLOT, MOST_SLOTS)), slots_(mostSlots_)
    {
        for (unsigned robot = 0; robot < team_.size(); ++robot)
            robots_.emplace_back(robot, team_[robot].si->getMaxControlDuration());
    }

    std::optional<Plan> run() override
    {
        if (!hasQueued_ && !queueByTrip())
            return std::nullopt;
        while (!queue_.empty())
        {
            if (walledOff_ || context_.stop() || (attempts_.empty() && !beginAttempts()) || !runAttempts())
                return std::nullopt;
            std::vector<unsigned> placed;
            for (const Attempt &attempt : attempts_)
                if (attempt.found().empty())
                    escalate(attempt);
                else if (!postpones(attempt))
                    placeAndEvict(attempt, placed);
            attempts_.clear();
            context_.report(partial_.placed());
        }
        if (context_.needsLattice && team_.size() > 1)
            improveWhileItPays(context_, partial_, random_.next());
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
        sortQueue();
        double reach = 0;
        for (unsigned robot = 0; robot < team_.size(); ++robot)
            reach = std::max(reach, team_[robot].body.reach);
        const unsigned median = queue_[queue_.size() / 2];
        hasShortTrips_ = trips_[median] * team_[median].stride < SHORT_TRIP * reach;
        for (const unsigned robot : queue_)
            partial_.reserveStart(team_.member(robot), robot, stepsToLeave(robot));
        return hasQueued_ = true;
    }

    void sortQueue()
    {
        std::stable_sort(queue_.begin(), queue_.end(),
                         [this](unsigned a, unsigned b) { return trips_[a] < trips_[b]; });
    }

    /// For the robots at the front of the queue, side by side; for a knot; or for the whole of a team that is jammed.
    /// Returns false if it was stopped.
    bool beginAttempts()
    {
        if (!buildLatticeIfItPays())
            return false;
        context_.growBundles();
        if (isJammed())
            return beginJointRoute();
        for (const unsigned robot : queue_)
        {
            // Only the first of a batch is sure to have its track taken, and a knot's partners may be any of the rest.
            if (!attempts_.empty() && !robots_[robot].isPlain())
                break;
            attempts_.emplace_back(context_, partial_.traffic(), requestFor(robot));
            if (attempts_.back().isJoint() || attempts_.size() >= static_cast<std::size_t>(slots_))
                break;
        }
        for (const Attempt &attempt : attempts_)
            tripsTried_ += trips_[attempt.robot()];
        return true;
    }

    Attempt::Request requestFor(unsigned robot)
    {
        // Finding a way among the others is the lattice's job, so a tree gets no more patience for them.
        Trip *trip = !hasShortTrips_ || robots_[robot].isStuck() ? context_.lattice.trip(robot) : nullptr;
        Attempt::Request request = robots_[robot].request(robots_, trip ? 0 : partial_.placed(), random_);
        const auto hasTrip = [this](unsigned other) { return context_.lattice.trip(other) != nullptr; };
        if (!trip || !settings_.lacam || !std::all_of(request.partners.begin(), request.partners.end(), hasTrip))
            request.effort = 0;
        request.search.trip = robots_[robot].isTooTightForLattice() && random_.chance(0.5) ? nullptr : trip;
        if (settings_.roadmap && !context_.needsLattice)
        {
            request.search.refinesGuidance = hasShortTrips_ || mayRefine();
            request.search.patience = static_cast<unsigned>(std::min<double>(request.search.patience, latticeWork()));
        }
        request.search.route.budget *= 1 + robots_[robot].failures();
        if (trip && !hasShortTrips_)
            request.search.route.price = [this, robot, price = EVICTION_PRICE * trip->laneSteps()](unsigned other)
            {
                return static_cast<float>(other < team_.size() ? price * (1 + robots_[robot].evictions(other) +
                                                                          2 * robots_[other].evictions())
                                                               : INFINITY);
            };
        return request;
    }

    bool isJammed() const
    {
        const double limit = JAM * team_.size() / static_cast<double>(queue_.size());
        return settings_.lacam && context_.lattice.trip(queue_.front()) && evictions_ >= limit * (1 + jams_);
    }

    bool beginJointRoute()
    {
        Attempt::Request request{{queue_.front(), random_.next()}, {}, {}, 1.0 + jams_++};
        for (unsigned robot = 0; robot < team_.size(); ++robot)
            if (robot != queue_.front() && context_.lattice.trip(robot))
                request.partners.push_back(robot);
        evictions_ = 0;
        attempts_.emplace_back(context_, partial_.traffic(), request);
        return true;
    }

    /// Returns whether they are all over.
    bool runAttempts()
    {
        context_.workers.forEach(attempts_.size(), context_.options.threads,
                                 [this](Worker &worker, std::size_t index) { attempts_[index].run(worker); });
        return std::all_of(attempts_.begin(), attempts_.end(), [](const Attempt &attempt) { return attempt.isOver(); });
    }

    double latticeWork() const { return LATTICE_WORK * context_.lattice.complexity(); }

    /// Whether one more tree may refine its guidance and fail, before failed trees have cost as much as the lattice.
    bool mayRefine() const { return lostWork_ + REFINEMENT_WORK <= latticeWork(); }

    /// The extensions that trees would take for the queue, at the rate for each step of a trip that they have so far.
    /// One trip counts as free, so that the first few do not decide alone.
    double foreseenWork() const
    {
        double left = 0;
        for (const unsigned robot : queue_)
            left += trips_[robot];
        const double tried = tripsTried_ + left / static_cast<double>(queue_.size());
        return tried > 0 ? static_cast<double>(context_.workers.counters().extensions) * left / tried : 0;
    }

    /// That is once failed trees have cost about as much, or trees are on course to cost many times as much. Returns
    /// false if it was stopped.
    bool buildLatticeIfItPays()
    {
        if (hasLattice_)
            return true;
        context_.needsLattice |= settings_.roadmap && (hasShortTrips_ ? robots_[queue_.front()].isStuck()
                                                                      : foreseenWork() > FORESEEN_WORK * latticeWork());
        if (!context_.needsLattice)
            return true;
        for (unsigned robot = 0; robot < team_.size(); ++robot)
            if (!context_.lattice.build(robot))
                return false;
        context_.workers.forEach(team_.size(), context_.threads(),
                                 [this](Worker &, std::size_t robot)
                                 {
                                     Trip *trip = context_.lattice.trip(static_cast<unsigned>(robot));
                                     if (trip && !isMeasured_[robot] && !context_.stop())
                                         std::tie(trips_[robot], isMeasured_[robot]) =
                                             std::pair(trip->roughSteps(*context_.lattice.graph(trip->bundle)), true);
                                 });
        if (!(hasLattice_ = !context_.stop.hasHeld()))
            return false;
        partial_.cover(context_.lattice.grid());
        sortQueue();
        return true;
    }

    /// A robot that has failed even alone goes to the back of the queue, unless it is walled off.
    void escalate(const Attempt &attempt)
    {
        const unsigned robot = attempt.robot();
        Escalation &record = robots_[robot];
        const unsigned effort = record.solitaryFailures();
        if (settings_.roadmap && !hasShortTrips_ && !mayRefine() && !std::exchange(context_.needsLattice, true))
            return;
        lostWork_ += std::max<double>(attempt.patience(), REFINEMENT_WORK);
        record.fail(attempt.blockers());
        if (record.solitaryFailures() == effort)
            return;
        if (effort <= MOST_PROOF_EFFORT &&
            isWalledOff(team_[robot], context_.guidance.goal(robot), effort, context_.stop))
            walledOff_ = robot;
        queue_.erase(std::find(queue_.begin(), queue_.end(), robot));
        queue_.push_back(robot);
    }

    /// A robot whose route is much delayed goes back into the queue, behind those that may still arrive before it. So
    /// robots follow each other through a one-lane stretch, where taking turns from either end would leave it empty.
    bool postpones(const Attempt &attempt)
    {
        const unsigned robot = attempt.robot();
        const Trip *trip = hasLattice_ ? context_.lattice.trip(robot) : nullptr;
        if (!trip || attempt.isJoint() || !robots_[robot].isPlain())
            return false;
        const double steps = attempt.found()[0].second.track->steps();
        if (steps < (1 + DELAY_SHARE) * trips_[robot] + DELAY_LANES * trip->laneSteps())
            return false;
        const auto own = std::find(queue_.begin(), queue_.end(), robot);
        const auto later = std::find_if(own + 1, queue_.end(), [&](unsigned other) { return trips_[other] > steps; });
        if (later == own + 1)
            return false;
        trips_[robot] = steps;
        std::rotate(own, own + 1, later);
        return true;
    }

    /// All but the first of a batch may meet a track that was found beside them, and then simply try again.
    void placeAndEvict(const Attempt &attempt, std::vector<unsigned> &placed)
    {
        const RobotTracks &found = attempt.found();
        for (const auto &[robot, booking] : found)
        {
            if (partial_.timeline().meets(*booking.track, placed))
                return void(slots_ = std::max(slots_ * SLOTS_PER_CLASH, 1.0));
            std::vector<Conflict> conflicts =
                attempt.isClear() ? std::vector<Conflict>() : partial_.conflicts(*booking.track, robot);
            random_.shuffle(conflicts);
            const auto isPartner = [&](unsigned other) {
                return std::any_of(found.begin(), found.end(),
                                   [other](const auto &each) { return each.first == other; });
            };
            for (const Conflict &conflict : conflicts)
                if (!isPartner(conflict.other))
                    evict(conflict.other, robot);
            robots_[robot].restart();
            partial_.set(robot, booking.track, booking.footprint);
            queue_.erase(std::remove(queue_.begin(), queue_.end(), robot), queue_.end());
        }
        placed.push_back(attempt.robot());
        slots_ = std::min<double>(slots_ * SLOTS_PER_SUCCESS, mostSlots_);
    }

    /// Takes a robot's track away, and as a rule makes it the next to be planned.
    void evict(unsigned robot, unsigned evictor)
    {
        robots_[robot].noteEviction(evictor);
        robots_[evictor].noteEviction(robot);
        ++evictions_;
        partial_.reserveStart(team_.member(robot), robot, random_.below(2 * stepsToLeave(robot)));
        queue_.erase(std::remove(queue_.begin(), queue_.end(), robot), queue_.end());
        const bool goesLast = context_.needsLattice && robots_[robot].evictions() >= EVICTIONS_TO_GO_LAST;
        queue_.insert(goesLast ? queue_.end() : queue_.begin(), robot);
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
    PartialPlan &partial_;
    std::vector<Escalation> robots_;
    std::vector<double> trips_;  ///< In steps: in a straight line, on the lattice, or as last postponed.
    bool hasQueued_ = false;
    std::deque<unsigned> queue_;
    std::deque<Attempt> attempts_;

    bool hasShortTrips_ = false;
    /// Whether it is built and all trips are measured on it, and which are.
    bool hasLattice_ = false;
    std::vector<char> isMeasured_ = std::vector<char>(team_.size());
    double tripsTried_ = 0;  ///< The sum over all attempts.
    double lostWork_ = 0;    ///< The sum over those that failed.
    const unsigned mostSlots_;
    double slots_;
    unsigned evictions_ = 0;  ///< Since the last jam.
    unsigned jams_ = 0;
    std::optional<unsigned> walledOff_;
};
}  // namespace

std::unique_ptr<TeamSearch> makeFirstPlanSearch(Context &context, const LNS::Settings &settings)
{
    return std::make_unique<EvictionSearch>(context, settings);
}
}  // namespace kite
