#include <kite/planners/LNS.h>
#include <kite/support/Parameter.h>

#include "lattice/RobotSearch.h"
#include "planners/FirstPlan.h"
#include "planners/Improve.h"
#include "planners/StopsSearch.h"
#include "search/Smoother.h"
#include "search/Tuning.h"

#include <algorithm>
#include <numeric>
#include <set>

namespace kite
{
namespace
{
/// Costs are sums of many steps, so equal ones differ in their last digits.
constexpr double SAME = 1e-9;
/// The share of rounds that plan a robot together with some that delay it, and the most of those.
constexpr double GROUP_SHARE = 0.7;
constexpr unsigned MOST_BLOCKERS = 3;
/// On the lattice, those are the ones that its route would rather evict than avoid. It pays a price for each that is
/// drawn between these, in the time that it takes to cross a lane.
constexpr double LEAST_PRICE = 0.15, MOST_PRICE = 1.1;
/// The share of tree searches that keep a random first part of the old track.
constexpr double KEEP_START_SHARE = 0.6;
/// A tree search's iterations: at least these, and these more for each edge of the track that it replaces.
constexpr double ITERATIONS = 100, ITERATIONS_PER_EDGE = 20;
/// A few get many times that, for the hard ways: 1 / u^this, for a uniform u, and up to a limit
/// that the team shares.
constexpr double ITERATIONS_TAIL = 0.7, MOST_ITERATIONS_FACTOR = 30;
/// In a plan that needed the lattice, rounds go by routes at first, as those gain most for the work. Trees and
/// smoothing can use any angle and tighter gaps, and get half of a robot's rounds after this many routes have gained it
/// nothing.
constexpr double FRUITLESS_ROUTES = 100;
/// The share of searches that are repairs, for a robot that needs them.
constexpr double REPAIR_SHARE = 0.7;
/// The edges that the search for a route may test.
constexpr std::size_t ROUTE_BUDGET = 5000;
/// The range from which each search draws its heuristic's weight.
constexpr double LEAST_WEIGHT = 1.05, MOST_WEIGHT = 1.5;
/// The share of the other rounds that only shortcut and smooth one robot's track, and the windows that they try.
constexpr double SMOOTHING_SHARE = 0.6;
constexpr unsigned WINDOWS = 4;
/// That share is halved after this many such rounds that gained no time.
constexpr double FRUITLESS_ROUNDS = 3;
/// A new track from a tree search may cost this many times what is allowed, as smoothing will shorten it.
constexpr double SMOOTHING_SLACK = 1.25;
/// Threads work on this many rounds each before their results are taken, but on no more than this share of the team.
constexpr unsigned ROUNDS_PER_THREAD = 4, ROBOTS_PER_ROUND = 4;

/// Robots that are planned again together. The first must gain, and what it gains the others may lose.
struct Neighbourhood
{
    std::vector<unsigned> robots;
    Random random;
    /// Whether they go by routes, or else whether the one robot keeps its track and only has it smoothed.
    bool routes = false, smooths = false;
    std::vector<Booking> found = {};
};

/// Large-neighbourhood search. All threads read one plan and one timeline, through layers of their own, and the plan
/// changes only between batches of rounds.
class NeighbourhoodSearch
{
public:
    NeighbourhoodSearch(Context &context, PartialPlan &plan, std::uint64_t seed)
      : context_(context), plan_(plan), random_(seed), wanted_(context.team.size()),
        leastCosts_(context.team.size(), 0), fruitless_(context.team.size(), 0), fruitlessRoutes_(fruitless_),
        hasTriedRoute_(context.team.size())
    {
    }

    /// One batch of rounds. Returns what the plan has gained.
    double runRounds(unsigned count)
    {
        context_.growBundles();
        std::vector<Neighbourhood> batch = chooseDelayedRobots(count);
        inParallel(batch, [this](Worker &worker, Neighbourhood &each) { addBlockers(worker, each); });
        makeDisjoint(batch);
        return replan(batch);
    }

    double replan(std::vector<Neighbourhood> &batch)
    {
        inParallel(batch, [this](Worker &worker, Neighbourhood &each) { each.found = newTracks(worker, each); });
        double gain = 0;
        bool hasChanged = false;
        for (const Neighbourhood &each : batch)
            if (!each.found.empty() && !(hasChanged && conflictsWithPlan(each)))
            {
                gain += commit(each);
                hasChanged = true;
            }
        return gain;
    }

private:
    template <class Work>
    void inParallel(std::vector<Neighbourhood> &batch, const Work &work)
    {
        context_.workers.forEach(batch.size(), context_.options.threads,
                                 [&](Worker &worker, std::size_t index)
                                 {
                                     if (!context_.stop())
                                         work(worker, batch[index]);
                                 });
    }

    bool goesByRoutes(unsigned robot) const
    {
        return context_.needsLattice && context_.lattice.trip(robot) && !prefersTree(context_, robot);
    }
    /// Such a track is only ever shortcut, as no search here makes stops.
    bool hasStops(unsigned robot) const { return !context_.team[robot].stops.empty(); }
    bool canSmooth(unsigned robot) const { return context_.options.smoothing && context_.guidance.goal(robot).canLand; }

    /// Each is the more delayed of two random robots.
    std::vector<Neighbourhood> chooseDelayedRobots(unsigned count)
    {
        const auto delay = [this](unsigned robot) { return plan_[robot]->cost() - leastCosts_[robot]; };
        std::vector<Neighbourhood> batch;
        for (unsigned round = 0; round < count; ++round)
        {
            const unsigned a = random_.below(context_.team.size()), b = random_.below(context_.team.size());
            const unsigned robot = delay(a) >= delay(b) ? a : b;
            if (std::none_of(batch.begin(), batch.end(),
                             [robot](const Neighbourhood &each) { return each.robots[0] == robot; }))
                batch.push_back({{robot}, Random(random_.next())});
        }
        return batch;
    }

    /// Mostly adds some of the robots that are in the way of the track which the first would rather take.
    void addBlockers(Worker &worker, Neighbourhood &neighbourhood)
    {
        Random &random = neighbourhood.random;
        const unsigned robot = neighbourhood.robots[0];
        neighbourhood.routes =
            goesByRoutes(robot) && random.chance(1 / (1 + fruitlessRoutes_[robot] / FRUITLESS_ROUTES));
        fruitlessRoutes_[robot] += neighbourhood.routes ? 1 : 0;
        const double share = neighbourhood.routes ? 0 : SMOOTHING_SHARE;
        neighbourhood.smooths =
            canSmooth(robot) && (hasStops(robot) || random.chance(share / (1 + fruitless_[robot] / FRUITLESS_ROUNDS)));
        fruitless_[robot] += neighbourhood.smooths ? 1 : 0;
        if (neighbourhood.smooths || hasStops(robot) || context_.team.size() == 1 || !random.chance(GROUP_SHARE))
            return;
        wanted_[robot] =
            neighbourhood.routes ? evictingRoute(worker, robot, random) : solitaryTrack(worker, robot, random);
        if (!wanted_[robot].track)
            return;
        std::vector<Conflict> conflicts = plan_.conflicts(*wanted_[robot].track, robot);
        random.shuffle(conflicts);
        if (!neighbourhood.routes)
            conflicts.resize(std::min<std::size_t>(conflicts.size(), random.between(1, MOST_BLOCKERS)));
        for (const Conflict &conflict : conflicts)
            neighbourhood.robots.push_back(conflict.other);
    }

    /// Its best so far with no others about.
    Booking solitaryTrack(Worker &worker, unsigned robot, Random &random)
    {
        const Booking &known = wanted_[robot];
        Booking best = known.track && known.track->cost() <= plan_[robot]->cost() ? known : plan_.booking(robot);
        if (Booking better = search(worker, robot, false, noRobots_, best.track->cost(), best.track, random);
            better.track)
            best = std::move(better);
        leastCosts_[robot] = best.track->cost();
        return best;
    }

    Booking evictingRoute(Worker &worker, unsigned robot, Random &random)
    {
        const Trip &trip = *context_.lattice.trip(robot);
        if (leastCosts_[robot] == 0)
            leastCosts_[robot] = trip.roughSteps(*context_.lattice.graph(trip.bundle)) * context_.team.stepSize();
        const double lanes = LEAST_PRICE * std::pow(MOST_PRICE / LEAST_PRICE, random.uniform());
        return findRoute(worker, robot, Traffic(plan_.traffic(), {robot}), plan_[robot]->cost(), random,
                         static_cast<float>(lanes * trip.laneSteps()));
    }

    static void makeDisjoint(std::vector<Neighbourhood> &batch)
    {
        std::set<unsigned> taken;
        for (const Neighbourhood &each : batch)
            taken.insert(each.robots[0]);
        const auto isTaken = [&taken](unsigned robot) { return !taken.insert(robot).second; };
        for (Neighbourhood &each : batch)
            each.robots.erase(std::remove_if(each.robots.begin() + 1, each.robots.end(), isTaken), each.robots.end());
    }

    /// Plans the robots in turn. Gives no tracks if one of them fails.
    std::vector<Booking> newTracks(Worker &worker, Neighbourhood &neighbourhood)
    {
        Traffic traffic(plan_.traffic(), neighbourhood.robots);
        std::vector<Booking> found;
        double gain = 0;
        for (const unsigned robot : neighbourhood.robots)
        {
            const auto fits = [&](const TrackPtr &track)
            { return traffic.timeline().conflicts(*track, robot).empty(); };
            const TrackPtr &old = plan_[robot], &wanted = wanted_[robot].track;
            Booking &next = found.emplace_back();
            if (neighbourhood.smooths)
                next.track = Smoother(worker, robot, traffic.timeline(), neighbourhood.random).shortcut(old, WINDOWS);
            else if (wanted && wanted->cost() < old->cost() && fits(wanted))
                next = wanted_[robot];
            else if (found.size() > 1 && fits(old))
                next = plan_.booking(robot);
            else
                next =
                    search(worker, robot, neighbourhood.routes, traffic, old->cost() + gain, old, neighbourhood.random);
            if (!next.track)
                return {};
            gain += old->cost() - next.track->cost();
            if (found.size() < neighbourhood.robots.size())
                traffic.add(robot, next.track, {}, 0, next.footprint);
        }
        return found;
    }

    /// A track that costs no more than `bound`.
    Booking search(Worker &worker, unsigned robot, bool routes, const Traffic &traffic, double bound,
                   const TrackPtr &old, Random &random)
    {
        if (hasStops(robot))
            return {};
        if (context_.needsRepair(robot) && (!context_.guidance.canGuide(robot) || random.chance(REPAIR_SHARE)))
        {
            TimedRollout rollout(worker, robot, traffic.timeline());
            return {Repairer(context_, robot, random.next()).improve(*old, bound + SAME, rollout)};
        }
        // One route is always worth a try, as it weighs turning against reversing, which a tree does not.
        const bool isRouteDue = !std::exchange(hasTriedRoute_[robot], true) || routes;
        if (!context_.lattice.trip(robot) || prefersTree(context_, robot) || !isRouteDue)
            return {growTree(worker, robot, traffic, bound, old, random)};
        return findRoute(worker, robot, traffic, bound, random);
    }

    /// The same on the lattice. With a `price` in steps, it may run into other robots.
    Booking findRoute(Worker &worker, unsigned robot, const Traffic &traffic, double bound, Random &random,
                      std::optional<float> price = std::nullopt)
    {
        RobotSearch::Request request{robot, random.next(), context_.lattice.trip(robot)};
        if (price)
            request.route.price = [&](unsigned other) { return other < context_.team.size() ? *price : INFINITY; };
        request.route.weight = static_cast<float>(random.uniform(LEAST_WEIGHT, MOST_WEIGHT));
        request.route.deadline = static_cast<float>(bound / context_.team.stepSize() + 0.5);
        request.route.budget = ROUTE_BUDGET;
        const Booking found = RobotSearch(context_, context_.lattice, traffic, request).run(worker);
        return found.track && found.track->cost() < bound + SAME ? found : Booking();
    }

    /// The same by a guided search, which may begin as `old` does.
    TrackPtr growTree(Worker &worker, unsigned robot, const Traffic &traffic, double bound, const TrackPtr &old,
                      Random &random)
    {
        const Timeline &timeline = traffic.timeline();
        if (!context_.guidance.canGuide(robot))
            return nullptr;
        const unsigned kept = random.chance(KEEP_START_SHARE) ? random.below(old->steps()) : 0;
        const double edges = 1.0 * (old->steps() - kept) / context_.team[robot].si->getMaxControlDuration();
        const double spent = static_cast<double>(kept) / old->steps() * old->cost();
        const double slack =
            canSmooth(robot) ? (SMOOTHING_SLACK - 1) * (bound - spent) + context_.guidance.goal(robot).usualCost * 10
                             : 0;
        const GuidedSearch::Incumbent incumbent{old, kept, bound + slack + SAME,
                                                random.uniform(LEAST_WEIGHT, MOST_WEIGHT)};
        GuidedSearch search(context_, robot, random.next(), incumbent);
        const double factor = std::min(std::pow(1 - random.uniform(), -ITERATIONS_TAIL),
                                       1 + MOST_ITERATIONS_FACTOR / context_.team.size());
        const Tracks found =
            search.run(worker, timeline, static_cast<unsigned>(factor * (ITERATIONS + ITERATIONS_PER_EDGE * edges)));
        if (found.empty() || !canSmooth(robot))
            return found.empty() ? nullptr : found[0];
        // It goes on for as long as one more sweep like the last would beat the bound.
        Smoother smoother(worker, robot, timeline, random);
        TrackPtr track = found[0];
        for (double gain = INFINITY; gain > SAME && track->cost() - gain < bound;)
        {
            gain = track->cost();
            track = smoother.sweep(track, kept);
            gain -= track->cost();
        }
        const bool isBetter =
            track->cost() < bound - SAME || (track->cost() < bound + SAME && roughness(*track) <= roughness(*old));
        return isBetter ? track : nullptr;
    }

    bool conflictsWithPlan(const Neighbourhood &neighbourhood) const
    {
        const Timeline others(plan_.timeline(), neighbourhood.robots);
        for (std::size_t i = 0; i < neighbourhood.robots.size(); ++i)
            if (!others.conflicts(*neighbourhood.found[i].track, neighbourhood.robots[i]).empty())
                return true;
        return false;
    }

    double commit(const Neighbourhood &neighbourhood)
    {
        double gain = 0;
        for (std::size_t i = 0; i < neighbourhood.robots.size(); ++i)
        {
            const unsigned robot = neighbourhood.robots[i];
            const auto &[track, footprint] = neighbourhood.found[i];
            gain += plan_[robot]->cost() - track->cost();
            if (track->cost() < plan_[robot]->cost() - SAME)
                (neighbourhood.routes ? fruitlessRoutes_[robot] : fruitless_[robot]) = 0;
            if (track != plan_[robot])
                plan_.set(robot, track, footprint);
        }
        return gain;
    }

    Context &context_;
    PartialPlan &plan_;
    Random random_;
    const Traffic noRobots_{context_.team, context_.lattice.grid()};
    /// For each robot, as far as they are known: the track that it would take if others made way, and the least
    /// that it can cost.
    std::vector<Booking> wanted_;
    std::vector<double> leastCosts_;
    /// For each robot, the rounds of smoothing since a round without routes shortened its track, and those of routes
    /// since a route did.
    std::vector<unsigned> fruitless_, fruitlessRoutes_;
    std::vector<char> hasTriedRoute_;
};
}  // namespace

void improve(Context &context, Plan &plan, std::uint64_t seed, const std::function<void(const Plan &)> &onBetter)
{
    bool canImprove = false;
    for (unsigned robot = 0; robot < context.team.size(); ++robot)
    {
        canImprove |= context.guidance.canGuide(robot) || context.needsRepair(robot);
        if (context.mayUseLattice && !context.lattice.build(robot))
            return;
    }
    PartialPlan &current = context.plan;
    current.cover(context.lattice.grid());
    for (unsigned robot = 0; robot < context.team.size(); ++robot)
    {
        if (!canImprove || (robot % 16 == 0 && context.stop()))
            return;
        if (current[robot] != plan.tracks[robot])
            current.set(robot, plan.tracks[robot]);
    }

    const PlannerOptions &options = context.options;
    const unsigned batch = options.threads == 1 ? 1
                                                : std::clamp(context.team.size() / ROBOTS_PER_ROUND, 2U,
                                                             ROUNDS_PER_THREAD * options.threads);
    NeighbourhoodSearch search(context, current, seed);
    double cost = plan.cost();
    for (std::uint64_t rounds = 0; !context.stop() && (options.improveRounds == 0 || rounds < options.improveRounds);
         rounds += batch)
    {
        const double gain = search.runRounds(batch);
        context.report(context.team.size(), cost -= gain);
        if (gain > 4 * SAME && onBetter)
            onBetter({current.tracks()});
    }
    plan.tracks = current.tracks();
}

void improveWhileItPays(Context &context, PartialPlan &plan, std::uint64_t seed)
{
    constexpr double FIRST_ROUNDS = 3, ROUNDS_PER_PERCENT = 6, MOST_ROUNDS_PER_ROBOT = 3;
    const double percent = Plan{plan.tracks()}.cost() / 100, most = MOST_ROUNDS_PER_ROBOT * context.team.size();
    NeighbourhoodSearch search(context, plan, seed);
    double earned = FIRST_ROUNDS;
    for (unsigned round = 0; round < std::min(earned, most) && !context.stop(); ++round)
        earned += ROUNDS_PER_PERCENT * search.runRounds(1) / percent;
}

LNS::LNS(const oc::SpaceInformationPtr &si) : TeamPlanner(si, "kite::LNS")
{
    declare(params_, "roadmap", settings_.roadmap,
            "Let robots go by a lattice of stored manoeuvres where tree searches are costly");
    declare(params_, "lacam", settings_.lacam, "Plan the robots of a jam all at once on the lattice");
}

std::unique_ptr<TeamSearch> LNS::makeSearch(Context &context) const
{
    context.mayUseLattice = settings_.roadmap;
    return context.team.hasStops() ? makeStopsSearch(context, settings_) : makeFirstPlanSearch(context, settings_);
}
}  // namespace kite
