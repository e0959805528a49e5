#include <kite/planners/LNS.h>
#include <kite/support/Parameter.h>

#include "planners/FirstPlan.h"
#include "planners/Improve.h"
#include "planners/StopsSearch.h"
#include "search/GuidedSearch.h"
#include "search/Smoother.h"
#include "search/Tuning.h"
#include "tracking/RouteSearch.h"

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
/// The share of tree searches that keep a random first part of the old track.
constexpr double KEEP_START_SHARE = 0.6;
/// A tree search's iterations: at least these, and these more for each edge of the track that it replaces.
constexpr double ITERATIONS = 100, ITERATIONS_PER_EDGE = 20;
/// A few get many times that, for the hard ways: 1 / u^this, for a uniform u, and up to a limit
/// that the team shares.
constexpr double ITERATIONS_TAIL = 0.7, MOST_ITERATIONS_FACTOR = 30;
/// The share of a lone robot's searches that grow a tree though it has a roadmap. It falls with the team's size
/// squared.
constexpr double TREE_SHARE = 0.8;
/// The range from which each search draws its heuristic's weight.
constexpr double LEAST_WEIGHT = 1.05, MOST_WEIGHT = 1.5;
/// A route may take this much longer than a track is allowed to, as cutting its corners will shorten it.
constexpr double ROUTE_SLACK = 1.1;
/// The share of rounds that only shortcut and smooth one robot's track, and the windows that they try.
constexpr double SMOOTHING_SHARE = 0.6, SMOOTHING_SHARE_ON_ROADMAP = 0.15;
constexpr unsigned WINDOWS = 4;
/// That share is halved after this many such rounds that gained no time.
constexpr double FRUITLESS_ROUNDS = 3;
/// A new track from a tree search may cost this many times what is allowed, as smoothing will shorten it.
constexpr double SMOOTHING_SLACK = 1.25;
/// The first plan's smoothing may do this much work, and this much more for each extension that the plan took.
constexpr double CHEAP_WORK = 2000, CHEAP_WORK_PER_EXTENSION = 10;
/// Threads work on this many rounds each before their results are taken, but on no more than this share of the team.
constexpr unsigned ROUNDS_PER_THREAD = 4, ROBOTS_PER_ROUND = 4;

/// Robots that are planned again together. The first must gain, and what it gains the others may lose.
struct Neighbourhood
{
    std::vector<unsigned> robots;
    Random random;
    /// Whether the one robot keeps its track, and only has it smoothed.
    bool smooths = false;
    Tracks found = {};
};

/// Large-neighbourhood search. All threads read one plan and one timeline, through layers of their own, and the plan
/// changes only between batches of rounds.
class NeighbourhoodSearch
{
public:
    NeighbourhoodSearch(Context &context, PartialPlan &plan, std::uint64_t seed)
      : context_(context), plan_(plan), random_(seed), solitary_(context.team.size()),
        leastCosts_(context.team.size(), 0), fruitless_(context.team.size(), 0)
    {
        for (unsigned robot = 0; robot < context.team.size(); ++robot)
            plan.cover(context.roadmaps, robot);
    }

    /// One batch of rounds. Returns what the plan has gained.
    double runRounds(unsigned count)
    {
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

    /// Mostly adds some of the robots that cross the path which the first would take alone.
    void addBlockers(Worker &worker, Neighbourhood &neighbourhood)
    {
        Random &random = neighbourhood.random;
        const unsigned robot = neighbourhood.robots[0];
        const double share =
            context_.roadmaps.serves(robot) && context_.team.size() > 1 ? SMOOTHING_SHARE_ON_ROADMAP : SMOOTHING_SHARE;
        neighbourhood.smooths = canSmooth(robot) && random.chance(share / (1 + fruitless_[robot] / FRUITLESS_ROUNDS));
        fruitless_[robot] += neighbourhood.smooths ? 1 : 0;
        if (neighbourhood.smooths || context_.team.size() == 1 || !random.chance(GROUP_SHARE))
            return;
        std::vector<unsigned> blockers = blockersOf(worker, robot, random);
        random.shuffle(blockers);
        blockers.resize(std::min<std::size_t>(blockers.size(), random.between(1, MOST_BLOCKERS)));
        neighbourhood.robots.insert(neighbourhood.robots.end(), blockers.begin(), blockers.end());
    }

    std::vector<unsigned> blockersOf(Worker &worker, unsigned robot, Random &random)
    {
        if (context_.roadmaps.serves(robot))
        {
            const Traffic others(plan_.traffic(), {robot});
            RouteSearch route = routeSearch(robot, others, {1});
            leastCosts_[robot] = route.leastSteps() * context_.guidance.goal(robot).usualCost;
            return route.blockers(false);
        }
        TrackPtr &solitary = solitary_[robot];
        if (!solitary || solitary->cost() > plan_[robot]->cost())
            solitary = plan_[robot];
        if (TrackPtr better = growTree(worker, robot, noRobots_, solitary->cost(), solitary, random))
            solitary = std::move(better);
        leastCosts_[robot] = solitary->cost();
        std::vector<unsigned> blockers;
        for (const Conflict &conflict : plan_.conflicts(*solitary, robot))
            blockers.push_back(conflict.other);
        return blockers;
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
    Tracks newTracks(Worker &worker, Neighbourhood &neighbourhood)
    {
        Traffic traffic(plan_.traffic(), neighbourhood.robots);
        Tracks found;
        double gain = 0;
        for (const unsigned robot : neighbourhood.robots)
        {
            const auto fits = [&](const TrackPtr &track)
            { return traffic.timeline().conflicts(*track, robot).empty(); };
            const TrackPtr &old = plan_[robot], &solitary = solitary_[robot];
            TrackPtr track;
            if (neighbourhood.smooths)
                track = Smoother(worker, robot, traffic.timeline(), neighbourhood.random).shortcut(old, WINDOWS);
            else if (solitary && solitary->cost() < old->cost() && fits(solitary))
                track = solitary;
            else if (!found.empty() && fits(old))
                track = old;
            else
                track = search(worker, robot, traffic, old->cost() + gain, neighbourhood.random);
            if (!track)
                return {};
            gain += old->cost() - track->cost();
            if (found.push_back(track); found.size() < neighbourhood.robots.size())
                traffic.add(robot, track);
        }
        return found;
    }

    RouteSearch routeSearch(unsigned robot, const Traffic &traffic, const RouteSearch::Settings &settings)
    {
        return {context_,
                context_.roadmaps,
                robot,
                traffic.timeline(),
                *traffic.reservations(context_.roadmaps.kind(robot)),
                settings};
    }

    /// A track that costs no more than `bound`.
    TrackPtr search(Worker &worker, unsigned robot, const Traffic &traffic, double bound, Random &random)
    {
        // A tree can use tighter gaps than a roadmap, but among many robots it seldom pays.
        if (!context_.roadmaps.serves(robot) || context_.team[robot].runningCost ||
            random.chance(TREE_SHARE / std::pow(context_.team.size(), 2)))
            return growTree(worker, robot, traffic.timeline(), bound, plan_[robot], random);
        const TrackPtr track =
            routeSearch(robot, traffic,
                        {random.uniform(LEAST_WEIGHT, MOST_WEIGHT), ROUTE_SLACK * bound / context_.team.stepSize()})
                .run(worker);
        return track && track->cost() < bound + SAME ? track : nullptr;
    }

    /// The same by a guided search, which may begin as `old` does.
    TrackPtr growTree(Worker &worker, unsigned robot, const Timeline &timeline, double bound, const TrackPtr &old,
                      Random &random)
    {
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
            if (!others.conflicts(*neighbourhood.found[i], neighbourhood.robots[i]).empty())
                return true;
        return false;
    }

    double commit(const Neighbourhood &neighbourhood)
    {
        double gain = 0;
        for (std::size_t i = 0; i < neighbourhood.robots.size(); ++i)
            if (const unsigned robot = neighbourhood.robots[i]; plan_[robot] != neighbourhood.found[i])
            {
                gain += plan_[robot]->cost() - neighbourhood.found[i]->cost();
                if (neighbourhood.found[i]->cost() < plan_[robot]->cost() - SAME)
                    fruitless_[robot] = 0;
                plan_.set(robot, neighbourhood.found[i]);
            }
        return gain;
    }

    Context &context_;
    PartialPlan &plan_;
    Random random_;
    const Timeline noRobots_{context_.team};
    /// For each robot, as far as they are known: its best track with no others about, and the least that it can cost.
    Tracks solitary_;
    std::vector<double> leastCosts_;
    /// The rounds that have smoothed each robot's track since it last got shorter.
    std::vector<unsigned> fruitless_;
};
}  // namespace

void improve(Context &context, Plan &plan, std::uint64_t seed, const std::function<void(const Plan &)> &onBetter)
{
    bool canImprove = false;
    for (unsigned robot = 0; robot < context.team.size(); ++robot)
        canImprove |= context.guidance.canGuide(robot);
    PartialPlan current(context);
    for (unsigned robot = 0; robot < context.team.size(); ++robot)
    {
        if (!canImprove || (robot % 16 == 0 && context.stop()))
            return;
        current.cover(context.roadmaps, robot);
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

void replanEachRobot(Context &context, PartialPlan &plan, std::uint64_t seed)
{
    constexpr unsigned ROBOTS_PER_SEARCH = 100;
    std::vector<unsigned> order(context.team.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](unsigned a, unsigned b) { return plan[a]->cost() < plan[b]->cost(); });
    NeighbourhoodSearch search(context, plan, seed);
    std::vector<Neighbourhood> batch;
    for (const unsigned robot : order)
    {
        batch.push_back({{robot}, Random(mix(seed, robot))});
        if (batch.size() <= order.size() / ROBOTS_PER_SEARCH && robot != order.back())
            continue;
        search.replan(batch);
        batch.clear();
    }
}

void straightenRoughTracks(Context &context, PartialPlan &plan, const std::vector<unsigned> &robots, std::uint64_t seed)
{
    std::vector<std::pair<double, unsigned>> order;
    for (const unsigned robot : robots)
        if (context.guidance.goal(robot).canLand && context.team[robot].pose->heading)
            order.emplace_back(-roughness(*plan[robot]) / plan[robot]->steps(), robot);
    std::sort(order.begin(), order.end());
    double work = CHEAP_WORK + CHEAP_WORK_PER_EXTENSION * static_cast<double>(context.workers.counters().extensions);
    Random random(seed);
    for (auto next = order.begin(); next != order.end() && work > 0 && !context.stop(); ++next)
    {
        const unsigned robot = next->second;
        const Timeline others(plan.timeline(), {robot});
        Smoother smoother(context.workers.main(), robot, others, random);
        const TrackPtr track = smoother.straighten(plan[robot]);
        work -= static_cast<double>(smoother.work());
        if (track != plan[robot])
            plan.set(robot, track);
    }
}

LNS::LNS(const oc::SpaceInformationPtr &si) : TeamPlanner(si, "kite::LNS")
{
    declare(params_, "roadmap", settings_.roadmap, "Let robots go by a roadmap where tree searches are costly");
    declare(params_, "lacam", settings_.lacam, "Plan a jammed team all at once on its roadmaps");
}

std::unique_ptr<TeamSearch> LNS::makeSearch(Context &context) const
{
    return context.team.hasStops() ? makeStopsSearch(context, settings_) : makeFirstPlanSearch(context, settings_);
}
}  // namespace kite
