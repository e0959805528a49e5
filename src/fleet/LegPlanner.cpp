#include "fleet/LegPlanner.h"

#include "search/GuidedSearch.h"
#include "search/RrtSearch.h"
#include "tracking/RouteSearch.h"

namespace kite
{
namespace
{
/// The weight of SIPP's heuristic.
constexpr double LEG_WEIGHT = 1.3;
/// A tree search that takes over from a drive keeps all but this many of its longest edges, and may go this many
/// iterations without progress.
constexpr unsigned EDGES_TAKEN_BACK = 2, TAKEOVER_PATIENCE = 400;
/// One that begins afresh may go this many, and as many more for each failure.
constexpr unsigned LEG_PATIENCE = 1200;
/// Where the roadmap is blocked for good, every so many failures a tree search tries the gaps that it lacks.
constexpr unsigned FAILURES_PER_TREE = 3;
constexpr double RRT_GOAL_BIAS = 0.1;
}  // namespace

/// What the searches for one leg share.
struct LegPlanner::Search
{
    const Leg &leg;
    SearchContext &context;
    Worker &worker;
    const Timeline &timeline;
    /// The drive along a route that got furthest, and whether others block every route.
    TrackPtr furthest = nullptr;
    bool isBlocked = false;
};

LegPlanner::LegPlanner(Team team, std::vector<EdgeBundlePtr> bundles, const LegOptions &options)
  : options_(options), site_(std::move(team)), workers_(site_, std::move(bundles), options.extend),
    roadmaps_(site_, 0, true)
{
}

bool LegPlanner::prepare(const ob::PlannerTerminationCondition &ptc)
{
    site_.stop.reset(ptc);
    std::vector<unsigned> firsts;
    for (unsigned robot = 0; robot < team().size() && options_.usesRoadmaps; ++robot)
    {
        site_.guidance.goal(robot);
        if (roadmaps_.kind(robot).robots.front() == robot)
            firsts.push_back(robot);
    }
    workers_.forEach(firsts.size(), options_.threads,
                     [&](Worker &worker, std::size_t index) { roadmaps_.build(firsts[index], worker); });
    return !site_.stop.hasHeld();
}

TrackPtr LegPlanner::plan(const Leg &leg, const Timetable &timetable, const ob::PlannerTerminationCondition &ptc)
{
    SearchContext context(leg.team);
    context.lands = options_.lands;
    context.stop.reset(ptc);
    context.memory.setLimit(options_.memoryLimit);
    const std::vector<EdgeBundlePtr> bundle{workers_.bundles()[leg.kind]};
    Worker worker(context, bundle, options_.extend);
    const Timeline timeline(timetable.traffic().timeline(), leg.hidden, timetable.stepOf(leg.departure));
    Search search{leg, context, worker, timeline};

    const MemberPtr &robot = context.team.member(0);
    TrackBuilder halt(robot, robot->start);
    TrackPtr braking = halt.brake() ? halt.track() : nullptr;
    if (braking && TimedRollout(worker, 0, timeline).isInGoal(braking->state(braking->steps())) &&
        timeline.conflicts(*braking, FOREVER).empty())
        return braking;
    TrackPtr track =
        braking && leg.target && roadmaps_.map(leg.kind) ? goByRoadmap(search, *braking, timetable) : nullptr;

    // A route suits a robot at rest better than one that rolls into it.
    if (!track && search.furthest && braking->steps() > 0 && !context.stop())
        if (const std::vector<Conflict> met = timeline.conflicts(*braking, FOREVER);
            met.empty() || met[0].steps.first > braking->steps())
        {
            Leg rest = leg;
            rest.team.setStart(0, Course{braking}.state(braking->steps()));
            rest.departure += braking->steps();
            if (const TrackPtr then = plan(rest, timetable, ptc))
            {
                halt.follow({then}, 0, then->steps());
                return halt.track();
            }
        }
    if (!track && (!search.isBlocked ||
                   (leg.failures % FAILURES_PER_TREE == FAILURES_PER_TREE - 1 && isBlockedForGood(search, timetable))))
        track = growTree(search);
    counters_ += worker.counters();
    return track;
}

/// The trip begins where the robot would come to rest, but it need not stop there.
TrackPtr LegPlanner::goByRoadmap(Search &search, const Track &braking, const Timetable &timetable)
{
    const Leg &leg = search.leg;
    const Roadmaps::Kind &kind = roadmaps_.kind(leg.kind);
    Roadmap &map = *roadmaps_.map(leg.kind);
    const Point &start = braking.position(braking.steps());
    if (!map.box().contains(start) || !map.box().contains(*leg.target))
        return nullptr;
    StaticProbe probe(leg.team[0], kind.actuation->rest, true);
    map.moveSpareTrip({start, *leg.target}, probe);

    const std::vector<Conflict> met = search.timeline.conflicts(braking, FOREVER);
    Reservations reservations(*timetable.traffic().reservations(kind), leg.hidden);
    reservations.coverSpareTrip(timetable.traffic().timeline(),
                                met.empty() ? INFINITY
                                            : static_cast<float>(search.timeline.origin() + met[0].steps.first));
    const bool rolls = (start - braking.position(0)).norm() > kind.actuation->pace.tolerance;
    RouteSearch route(search.context, kind, map.spareTrip(), 0, search.timeline, reservations,
                      {LEG_WEIGHT, INFINITY, rolls ? braking.steps() / 2.0 : 0});
    TrackPtr track = route.run(search.worker);
    search.furthest = route.furthest();
    search.isBlocked = !track && !route.foundRoute() && route.leastSteps() < INFINITY;
    return track;
}

/// While robots come and go, waiting for those in the way costs far less than a tree search among them.
bool LegPlanner::isBlockedForGood(const Search &search, const Timetable &timetable) const
{
    const auto moves = [&](const auto &entry) { return entry.second.end() > search.leg.departure; };
    if (std::none_of(timetable.courses().begin(), timetable.courses().end(), moves))
        return true;
    const Roadmaps::Kind &kind = roadmaps_.kind(search.leg.kind);
    std::vector<unsigned> robots;
    for (const auto &[owner, course] : timetable.courses())
        if (course.track->robot())
            robots.push_back(owner);
    const Timeline obstacles(timetable.traffic().timeline(), robots, search.timeline.origin());
    Reservations reservations(*timetable.traffic().reservations(kind), robots);
    reservations.coverSpareTrip(timetable.traffic().timeline(), INFINITY);
    RouteSearch route(search.context, kind, kind.map->spareTrip(), 0, obstacles, reservations, {LEG_WEIGHT});
    return !route.run(search.worker) && !route.foundRoute();
}

TrackPtr LegPlanner::growTree(Search &search) const
{
    SearchContext &context = search.context;
    const Leg &leg = search.leg;
    const unsigned patience = LEG_PATIENCE * (1 + leg.failures);
    Tracks found;
    if (!context.guidance.canGuide(0))
        found = RrtSearch(context, 0, RRT_GOAL_BIAS, leg.seed).run(search.worker, search.timeline, patience);
    else
    {
        if (const TrackPtr &track = search.furthest)
        {
            const unsigned undone = EDGES_TAKEN_BACK * leg.team[0].si->getMaxControlDuration();
            GuidedSearch takeover(context, 0, leg.seed,
                                  {{track, track->steps() - std::min(undone, track->steps()), INFINITY, 2}});
            takeover.limitStall(TAKEOVER_PATIENCE);
            found = takeover.run(search.worker, search.timeline, FOREVER);
        }
        GuidedSearch afresh(context, 0, mix(leg.seed, 1));
        afresh.limitStall(patience);
        // A run that has failed may leave better guidance behind.
        for (unsigned run = 0; found.empty() && (run == 0 || (run < 2 + leg.failures && afresh.hasNewGuidance()));
             ++run)
            found = afresh.run(search.worker, search.timeline, FOREVER);
    }
    return found.empty() ? nullptr : found[0];
}
}  // namespace kite
