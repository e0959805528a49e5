#include "tracking/RouteSearch.h"

namespace kite
{
namespace
{
/// Where a drive meets an obstacle or another robot, the next attempt is more careful.
struct DriveAttempt
{
    float slowness;
    bool straightens, isCareful;
};
constexpr DriveAttempt DRIVE_ATTEMPTS[] = {
    {1, true, false}, {1.04F, true, false}, {1.12F, false, false}, {1.5F, false, true}};
/// SIPP gives up after this many expansions, and this many more for each vertex of the roadmap, up to a limit.
constexpr std::size_t EXPANSIONS = 5000, EXPANSIONS_PER_VERTEX = 4, MOST_EXPANSIONS = 100000;
/// A shortcut keeps this many tolerances from walls, and stays clear of others if the robot is this many steps off.
constexpr double SHORTCUT_MARGIN = 1.5, SHORTCUT_SLACK = 2;
}  // namespace

RouteSearch::RouteSearch(SearchContext &context, const Roadmaps::Kind &kind, unsigned trip, unsigned robot,
                         const Timeline &timeline, const Reservations &reservations, const Settings &settings)
  : context_(context), trip_(trip), robot_(robot), member_(context.team[robot]), kind_(kind), timeline_(timeline),
    reservations_(reservations), settings_(settings), toGoal_(*kind_.map, trip),
    sipp_(*kind_.map, kind_.actuation->pace)
{
}

TrackPtr RouteSearch::run(Worker &worker)
{
    while (drive_ || begin())
    {
        if (TrackPtr track = drive(worker))
            return track;
        if (context_.stop.hasHeld())
            break;
        if (const unsigned last = drive_->tree.size() - 1; !furthest_ || drive_->tree.time(last) > furthest_->steps())
            furthest_ = drive_->tree.trackTo(last, false);
        // It got there, but the goal asks for more than a place and a heading.
        if (drive_->follower.hasFinished())
            attempt_ = std::size(DRIVE_ATTEMPTS);
        drive_.reset();
    }
    return nullptr;
}

Point RouteSearch::facing() const
{
    const double heading = member_.pose->heading ? member_.start[*member_.pose->heading] : 0;
    return {std::cos(heading), std::sin(heading), 0};
}

bool RouteSearch::begin()
{
    if (attempt_ == std::size(DRIVE_ATTEMPTS))
        return false;
    const DriveAttempt &attempt = DRIVE_ATTEMPTS[attempt_++];
    const std::size_t expansions = std::min(EXPANSIONS + EXPANSIONS_PER_VERTEX * kind_.map->size(), MOST_EXPANSIONS);
    const Vertex start = kind_.map->start(trip_), goal = kind_.map->goal(trip_);
    const auto toGoal = [&](Vertex vertex)
    { return kind_.landmarks ? kind_.landmarks->between(vertex, goal) : toGoal_(vertex); };
    const auto origin = static_cast<float>(timeline_.origin());
    TimedRoute route = sipp_.search({start, goal, toGoal, facing(), static_cast<float>(settings_.weight),
                                     attempt.slowness, origin + static_cast<float>(settings_.deadline), expansions,
                                     origin + static_cast<float>(settings_.leadIn)},
                                    reservations_);
    if (route.empty())
    {
        attempt_ = std::size(DRIVE_ATTEMPTS);
        return false;
    }
    for (RoutePoint &point : route)
        point = {point.position, point.arriveFrom - origin, point.leaveFrom - origin};
    if (attempt.straightens)
        route = straightened(route, attempt.slowness);
    if (settings_.leadIn > 0)
        route.insert(route.begin(), {member_.position(member_.start.data()), 0, 0});

    const Pace &pace = kind_.actuation->pace;
    std::vector<Point> corners;
    double patience = 0;
    for (const RoutePoint &point : route)
    {
        const double length = corners.empty() ? 0 : (point.position - corners.back()).norm();
        patience = std::max<double>(patience + 2 * (length / pace.speed + pace.corner(PI / 2).delay), point.leaveFrom);
        corners.push_back(point.position);
    }
    patience += 4 * (pace.corner(PI).delay + (member_.pose->heading && pace.turnRate > 0 ? pace.turnTime(PI) : 0) +
                     10 * kind_.actuation->period);
    drive_.emplace(
        Drive{std::move(route),
              followerFor(member_, context_.guidance.goal(robot_), *kind_.actuation, corners, attempt.isCareful),
              Tree(context_.team.member(robot_)), patience});
    constexpr double MOST_RESERVED = 1e5;
    drive_->tree.reserve(static_cast<std::size_t>(std::min(patience / kind_.actuation->period, MOST_RESERVED)));
    return true;
}

/// From each corner it goes straight to the furthest one that it safely can. That only ever makes the robot earlier,
/// and each corner is free from its `arriveFrom` until the robot was to leave it, so the rest of the route still holds.
TimedRoute RouteSearch::straightened(const TimedRoute &route, double slowness)
{
    const Pace &pace = kind_.actuation->pace;
    StaticProbe probe(member_, kind_.actuation->rest, true);
    const double stepsPerMetre = slowness / pace.speed;
    const double distance = kind_.map->sizes().separation / 2 + context_.team.rules().clearance / 2 +
                            (SHORTCUT_SLACK + pace.startDelay() / 2) * pace.speed;
    const double sampleSteps = std::max(1.0, 0.5 * distance / pace.speed);

    TimedRoute result;
    Point way = facing();
    double time = settings_.leadIn;
    for (std::size_t from = 0; from + 1 < route.size();)
    {
        const auto readyFor = [&](const Segment &line)
        {
            const double angle = std::acos(std::clamp(way.dot(line.direction), -1.0, 1.0));
            return time + slowness * (from == 0 ? pace.setOffDelay(angle) : pace.corner(angle).delay);
        };
        const auto isSafe = [&](std::size_t to)
        {
            const Segment line(route[from].position, route[to].position);
            const double departure = readyFor(line), duration = line.length * stepsPerMetre;
            if (departure + duration - SHORTCUT_SLACK < route[to].arriveFrom && route[to].arriveFrom > 0)
                return false;
            if (!kind_.map->grid().isClear(line, SHORTCUT_MARGIN * pace.tolerance, probe))
                return false;
            for (unsigned sample = 0; sample * sampleSteps < duration + sampleSteps; ++sample)
                if (const double step = std::min(sample * sampleSteps, duration); timeline_.isNear(
                        line.at(step / stepsPerMetre), distance, static_cast<unsigned>(std::lround(departure + step))))
                    return false;
            return true;
        };
        std::size_t safe = from + 1, unsafe = route.size();
        while (safe + 1 < unsafe)
        {
            const std::size_t tried =
                unsafe == route.size() ? std::min(2 * safe - from, unsafe - 1) : (safe + unsafe) / 2;
            (isSafe(tried) ? safe : unsafe) = tried;
        }

        const Segment line(route[from].position, route[safe].position);
        const double ready = readyFor(line);
        RoutePoint &point = result.emplace_back(route[from]);
        if (safe > from + 1)
            point.leaveFrom = static_cast<float>(time - SHORTCUT_SLACK);
        const double wait = std::max(point.leaveFrom - ready, 0.0);
        time = ready + wait + std::min(wait, pace.startDelay()) + line.length * stepsPerMetre;
        way = line.direction;
        from = safe;
    }
    result.push_back(route.back());
    return result;
}

/// The distance along the route of the first corner that the robot could reach before it may leave it.
double RouteSearch::limitAt(unsigned time) const
{
    const PathFollower &follower = drive_->follower;
    for (std::size_t leg = follower.leg(); leg < follower.legs(); ++leg)
    {
        const double distance = std::max(follower.startOf(leg) - follower.progress(), 0.0);
        if (distance > follower.horizon())
            break;
        if (time + distance / kind_.actuation->pace.speed < drive_->route[leg].leaveFrom)
            return follower.startOf(leg);
    }
    return INFINITY;
}

TrackPtr RouteSearch::drive(Worker &worker)
{
    constexpr unsigned PERIODS_PER_QUESTION = 64;
    FlatSystem &system = worker.extender(robot_).dynamics();
    TimedRollout rollout(worker, robot_, timeline_);
    Tree &tree = drive_->tree;
    PathFollower &follower = drive_->follower;
    for (unsigned node = tree.size() - 1; tree.time(node) < drive_->patience && !follower.hasFinished();)
    {
        const double *control = follower.control(tree.state(node), limitAt(tree.time(node)), system);
        rollout.startAt(tree, node, FOREVER, follower.leg() + 2 >= follower.legs());
        if (!rollout.run(control, kind_.actuation->period))
            break;
        rollout.keep();
        node = tree.add(node, control, rollout.motion().steps, rollout.end());
        if (rollout.motion().arrives)
            return tree.trackTo(node);
        if (node % PERIODS_PER_QUESTION == 0 && context_.stop())
            break;
    }
    return nullptr;
}

std::vector<unsigned> RouteSearch::culprits()
{
    constexpr std::size_t MOST_AT_START = 3;
    std::vector<unsigned> owners;
    if (sipp_.wasTrapped() && !foundRoute())
        for (const Reservations::Block &block : reservations_.atVertex(kind_.map->start(trip_)))
            if (owners.size() < MOST_AT_START && block.owner < context_.team.size() && !reservations_.isHidden(block))
                owners.push_back(block.owner);
    if (owners.empty())
        owners = blockers(true);
    return owners.empty() ? blockers(false) : owners;
}

std::vector<unsigned> RouteSearch::blockers(bool parkedOnly)
{
    const Roadmap &map = *kind_.map;
    std::vector<unsigned> owners;
    const auto note = [&](const std::vector<Reservations::Block> &blocks, double first, double last)
    {
        for (const Reservations::Block &block : blocks)
            if (block.first <= last && block.last >= first && block.owner < context_.team.size() &&
                !reservations_.isHidden(block) && std::count(owners.begin(), owners.end(), block.owner) == 0)
                owners.push_back(block.owner);
    };
    double time = 0;
    Vertex vertex = map.start(trip_);
    while (toGoal_(vertex) > 0)
    {
        const std::vector<Roadmap::Edge> &edges = map.edges(vertex);
        const auto rank = [&](const Roadmap::Edge &edge)
        { return toGoal_(edge.to) < toGoal_(vertex) ? edge.length + toGoal_(edge.to) : INFINITY; };
        const auto best = std::min_element(edges.begin(), edges.end(),
                                           [&](const auto &a, const auto &b) { return rank(a) < rank(b); });
        if (rank(*best) == INFINITY)
            break;
        note(reservations_.atEdge(*best), parkedOnly ? INFINITY : time, parkedOnly ? INFINITY : time);
        time += best->length / kind_.actuation->pace.speed;
        vertex = best->to;
    }
    note(reservations_.atVertex(vertex), parkedOnly ? INFINITY : time, INFINITY);
    return owners;
}
}  // namespace kite
