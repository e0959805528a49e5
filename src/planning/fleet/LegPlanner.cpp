#include "fleet/LegPlanner.h"

#include "fleet/WaitingPlace.h"
#include "lattice/Drive.h"

namespace kite
{
namespace
{
/// The edges that a search of a window may test: this many times the manoeuvres, times the root of the lanes up to
/// the horizon. A window counts as at least so many lanes.
constexpr float WINDOW_BUDGET = 1.6F;
constexpr float LEAST_LANES = 5;
/// A route whose drive hits something is sought again without that move, up to this many times.
constexpr unsigned MOST_REDRIVES = 6;
/// A tree may go this many iterations without progress, and as many more for each step of effort.
constexpr unsigned LEG_PATIENCE = 1200;
/// With each step of effort, a robot that goes aside by a tree may pass over this many more places.
constexpr unsigned PLACES_SKIPPED = 20;

Team boundFor(Team team, const ob::GoalPtr &goal)
{
    team.setGoal(0, goal);
    return team;
}

/// A robot whose sampler limits the change of control cannot go straight from its last motion to standing still. This
/// eases the control off, as fast as the sampler is seen to. Null if the robot is then not in its goal.
TrackPtr easedOff(const MemberPtr &robot, const Course &course, FlatSystem &dynamics)
{
    constexpr unsigned MOST_MOTIONS = 100;
    TrackBuilder track(robot, course.state(0));
    course.appendTo(track, 0, course.end());
    const State holding = course.control(course.end());
    State last = course.control(course.end() - 1), next = holding;
    Random random(1);
    for (unsigned motion = 0; !dynamics.limitChange(track.last(), last.data(), (next = holding).data()); ++motion)
        if (motion == MOST_MOTIONS ||
            !track.advance((last = next).data(),
                           robot->limitsDurations ? dynamics.drawSteps(random) : robot->si->getMinControlDuration()))
            return nullptr;
    // The next leg may begin at once, and takes it that the robot stands.
    track.advance(holding.data(), 1);
    return robot->mayFinish(dynamics.asState(track.last())) ? track.track() : nullptr;
}
}  // namespace

Errand::Errand(Team alone, Stop given)
  : stop(std::move(given)), team(boundFor(std::move(alone), stop.goal)), profile(team[0])
{
    if (profile.positions.size() == 1 && profile.extent < 2 * team[0].body.reach)
        place = std::make_shared<Track>(team.member(0), profile.survey.targets[0], State());
}

LegPlanner::LegPlanner(Team team, std::vector<EdgeBundlePtr> bundles, const LegOptions &options)
  : options_(options), site_(std::move(team)), bundles_(std::move(bundles)), lattice_(site_, 1, true),
    graphOf_(site_.team.size())
{
}

bool LegPlanner::prepare(const ob::PlannerTerminationCondition &ptc)
{
    site_.stop.reset(ptc);
    for (unsigned robot = 0; robot < team().size() && options_.usesLattice; ++robot)
    {
        if (!lattice_.build(robot))
            return false;
        if (const ManoeuvreBundle *bundle = lattice_.bundle(robot))
        {
            Lattice::GraphLease &graph = graphs_[bundle];
            if (!graph)
                graph = lattice_.graph(*bundle);
            graphOf_[robot] = graph.get();
        }
    }
    return true;
}

Trip *LegPlanner::tripOf(unsigned kind, Errand &errand, const State *start) const
{
    if (!graphOf_[kind] || errand.profile.positions.empty())
        return nullptr;
    if (!errand.trip || (start && *start != errand.traveller->start))
    {
        Team team = errand.team;
        if (start)
            team.setStart(0, *start);
        errand.trip.reset();
        errand.trip.emplace(errand.traveller = team.member(0), errand.profile, graphOf_[kind]->bundle);
    }
    return &*errand.trip;
}

Proposal LegPlanner::planWindow(const Leg &leg, const Timetable &timetable, StopCondition &stop)
{
    LatticeGraph &graph = *graphOf_[leg.kind];
    const MemberPtr &robot = leg.errand.team.member(0);
    const State start = timetable[leg.robot].state(leg.departure);
    Trip &trip = *tripOf(leg.kind, leg.errand, leg.from ? nullptr : &start);
    const auto departure = static_cast<int>(timetable.stepOf(leg.departure));
    const float lanes = std::max(leg.objective.horizon / graph.laneSteps(), LEAST_LANES);
    Route forbidden;
    const WindowSearch::Query query{
        leg.robot,
        static_cast<int>(timetable.stepOf(leg.now)),
        departure,
        leg.from,
        leg.aim == Leg::Aim::Aside ? nullptr : leg.guide,
        leg.aim == Leg::Aim::Queue,
        leg.objective,
        leg.bound,
        static_cast<std::size_t>(WINDOW_BUDGET * std::sqrt(lanes) * static_cast<float>(graph.bundle.size())) *
            graph.bundle.grid.span * (1 + leg.effort * leg.effort),
        leg.claims,
        leg.mostPushes,
        leg.price ? &leg.price : nullptr,
        leg.leaves,
        forbidden};
    for (;;)
    {
        WindowSearch search(graph, trip, *timetable.traffic().reservations(), query);
        std::optional<WindowSearch::Result> found = search.run(stop);
        Proposal proposal{{}, {}, search.hasMetOthers(), search.ideal()};
        if (!found || forbidden.size() > MOST_REDRIVES)
            return proposal;
        const DrivenRoute driven = drive(robot, start, found->route, departure, graph, found->arrives);
        Course course{driven.track, leg.departure, std::move(found->footprint), std::move(found->visits), leg.leaves};
        for (Visit &visit : course.visits)
            visit = {visit.state, visit.first + course.start, std::min(visit.last + course.start, NEVER)};

        const Move *failure = driven.failure;
        bool isSound = !failure;
        if (isSound && !isAtRest(*robot, course.state(course.end())))
        {
            TrackBuilder halt(robot, start);
            course.appendTo(halt, course.start, course.end());
            isSound = halt.brake();
            course.track = halt.track();
        }
        // Footprints are drawn from samples, and a drive may stray from its manoeuvres, so the timeline has the last
        // word.
        for (const Conflict &conflict :
             isSound && found->inTheWay.empty() ? timetable.conflicts(course, leg.robot) : std::vector<Conflict>())
            if ((conflict.steps.last == FOREVER || !contains(leg.leaves, conflict.other)) &&
                std::exchange(isSound, false))
                for (const Move &move : found->route)
                    failure = move.departure <= departure + static_cast<int>(conflict.steps.first) ? &move : failure;
        if (isSound)
            std::tie(proposal.course, proposal.inTheWay) = std::pair(std::move(course), std::move(found->inTheWay));
        if (isSound || found->route.empty())
            return proposal;
        forbidden.push_back(failure ? *failure : found->route.back());
    }
}

Proposal LegPlanner::planWhole(const Leg &leg, const Timetable &timetable, StopCondition &stop)
{
    const Course &present = timetable[leg.robot];
    Team team = leg.errand.team;
    team.setStart(0, present.state(leg.departure));
    if (leg.aim != Leg::Aim::Goal)
    {
        const ob::GoalPtr goal =
            findWaitingPlace(team.member(0), leg.robot, present.state(present.end()), leg.claims, timetable,
                             team.rules().clearance, Random(leg.seed).below(1 + PLACES_SKIPPED * leg.effort));
        if (!goal)
            return {};
        team.setGoal(0, goal);
    }
    std::vector<unsigned> hidden = leg.leaves;
    hidden.push_back(leg.robot);
    for (const auto &[owner, course] : timetable.courses())
        if (leg.price && owner != leg.robot && leg.price(owner) < INFINITY)
            hidden.push_back(owner);
    const TrackPtr track = search(std::move(team), leg, leg.departure, timetable, hidden, stop);
    if (!track)
        return {};
    Proposal proposal{{track, leg.departure, timetable.traffic().prepare(*track), {}, leg.leaves}};
    for (const Conflict &conflict : timetable.conflicts(proposal.course, leg.robot))
        if (leg.price && leg.price(conflict.other) < INFINITY)
            proposal.inTheWay.push_back(conflict.other);
        else if (conflict.steps.last == FOREVER || !contains(leg.leaves, conflict.other))
            return {};
    return proposal;
}

bool LegPlanner::findsWayAlone(const Leg &leg, const Timetable &timetable, StopCondition &stop)
{
    std::vector<unsigned> everyone;
    for (const auto &entry : timetable.courses())
        everyone.push_back(entry.first);
    Team team = leg.errand.team;
    team.setStart(0, timetable[leg.robot].state(NEVER));
    return search(std::move(team), leg, leg.now, timetable, everyone, stop) != nullptr;
}

/// The team is the robot alone, with its start and its goal. Null if it finds no track.
TrackPtr LegPlanner::search(Team team, const Leg &leg, Time departure, const Timetable &timetable,
                            const std::vector<unsigned> &hidden, StopCondition &stop)
{
    const ob::PlannerTerminationCondition ptc([&stop] { return stop(); });
    SearchContext context(std::move(team));
    context.lands = options_.lands;
    context.stop.reset(ptc);
    context.memory.setLimit(options_.memoryLimit);
    const std::vector<EdgeBundlePtr> bundle{bundles_[leg.kind]};
    Worker worker(context, bundle, options_.extend);
    const Traffic traffic(timetable.traffic(), hidden, timetable.stepOf(departure));

    const MemberPtr &robot = context.team.member(0);
    TrackBuilder halt(robot, robot->start);
    TrackPtr braking = halt.brake() ? halt.track() : nullptr;
    const std::vector<Conflict> met =
        braking ? traffic.timeline().conflicts(*braking, FOREVER) : std::vector<Conflict>();
    if (braking && met.empty() && TimedRollout(worker, 0, traffic.timeline()).isInGoal(halt.last()))
        return braking;

    std::optional<Trip> trip;
    if (graphOf_[leg.kind] && context.guidance.canGuide(0))
        trip.emplace(robot, context.guidance.goal(0), graphOf_[leg.kind]->bundle);
    RobotSearch::Request request{0, leg.seed, trip ? &*trip : nullptr};
    request.patience = LEG_PATIENCE * (1 + leg.effort);
    TrackPtr track = RobotSearch(context, lattice_, traffic, request).run(worker).track;
    counters_ += worker.counters();
    return track && robot->limitsChange ? easedOff(robot, {track}, worker.extender(0).dynamics()) : track;
}
}  // namespace kite
