#include "fleet/Dispatcher.h"

#include "team/Rest.h"

namespace kite
{
namespace
{
/// A way is taken to be this many times as long as the straight line.
constexpr double DETOUR = 1.5;
/// A robot takes over another's goal only if it expects to be gone again with this many of its longest edges to spare.
constexpr Time EDGES_TO_SPARE = 12;

std::vector<Shape> ballsAlong(const Track &track)
{
    std::vector<Shape> balls;
    for (unsigned step = 0; step <= track.steps(); ++step)
        if (step == 0 || step == track.steps() ||
            (track.position(step) - balls.back().centre).norm() > track.reach() / 2)
            balls.push_back(Shape::ball(track.position(step), track.reach()));
    return balls;
}
}  // namespace

/// The nearest place in its goal that is free for good, or else the nearest of all and who has that.
std::pair<Destination, std::optional<unsigned>> Dispatcher::findRoom(unsigned robot) const
{
    const Agent &agent = agents_.at(robot);
    std::pair<Destination, std::optional<unsigned>> best{{agent.stop().goal, std::nullopt}, std::nullopt};
    std::pair<int, double> least{3, 0};
    for (const TrackPtr &place : agent.places)
    {
        const std::optional<unsigned> holder = timetable_.parkedAt(*place, robot);
        const std::pair rank(!holder               ? 0
                             : canMakeWay(*holder) ? 1
                                                   : 2,
                             (place->position(0) - timetable_[robot].position(now_)).norm());
        if (rank < least)
            std::tie(least, best.first.target, best.second) = std::tuple(rank, place->position(0), holder);
    }
    return best;
}

/// An estimate, without a search.
Time Dispatcher::stepsToGoal(unsigned robot) const
{
    const Agent &agent = agents_.at(robot);
    if (agent.isQueued || agent.places.empty())
        return std::max<Time>(timetable_[robot].end() - now_, 0);
    const double distance = (agent.places[0]->position(0) - timetable_[robot].position(now_)).norm();
    return static_cast<Time>(std::min(1e9, DETOUR * distance / agent.member()->stride));
}

/// The step at which a stay ends is left for the caller to prolong it, or to give the next errand.
bool Dispatcher::canMakeWay(unsigned robot) const
{
    const auto found = agents_.find(robot);
    if (found == agents_.end() || endangered_.count(robot) > 0)
        return false;
    const Agent &agent = found->second;
    return agent.phase == Phase::Waiting ? agent.stayUntil <= now_ + latency_
                                         : agent.phase == Phase::Arrived && agent.stayUntil < now_;
}

bool Dispatcher::mayTakeOver(unsigned robot, unsigned holder) const
{
    const auto other = agents_.find(holder);
    return other != agents_.end() && other->second.phase == Phase::Driving && endangered_.count(holder) == 0 &&
           isSoonEnough(robot, now_ + stepsToGoal(robot), timetable_[holder].end());
}

/// Whether a robot that reaches its goal at one time would be gone again by the other.
bool Dispatcher::isSoonEnough(unsigned robot, Time arrival, Time deadline) const
{
    const Agent &agent = agents_.at(robot);
    const Time spare = EDGES_TO_SPARE * agent.member()->si->getMaxControlDuration();
    return arrival + stepsIn(agent.stop().wait, stepSize()) + spare < deadline;
}

/// A goal passes from a robot on its way only to one that is there sooner, so it cannot go to and fro.
bool Dispatcher::claimGoal(unsigned robot, unsigned depth)
{
    const auto [destination, holder] = findRoom(robot);
    if (holder && depth == 0)
        return false;
    const bool takesOver = holder && !canMakeWay(*holder);
    const Time deadline = takesOver ? timetable_[*holder].end() : std::numeric_limits<Time>::max();
    if (takesOver)
        if (const TrackPtr trial = search(robot, destination, {robot, *holder}, 0);
            !trial || !isSoonEnough(robot, departureOf(robot) + trial->steps(), deadline))
            return false;
    if (holder && !makeWay(*holder, {}, depth - 1))
        return false;
    if (!go(robot, destination, depth) || timetable_[robot].end() >= deadline)
        return false;
    Agent &agent = edit(robot);
    agent.phase = Phase::Driving;
    agent.since = std::max(now_, agent.stayUntil);
    agent.failures = 0;
    return true;
}

bool Dispatcher::queueUp(unsigned robot)
{
    const std::optional<Point> target = findRoom(robot).first.target;
    return edit(robot).isQueued = target && waitNear(robot, *target, {}, 0);
}

void Dispatcher::leaveGoal(unsigned robot)
{
    Agent &agent = edit(robot);
    if (agent.phase == Phase::Driving ||
        (agent.phase == Phase::Arrived && options_.returnsToGoal && !agent.hasMoreErrands()))
    {
        agent.phase = Phase::Waiting;
        agent.isQueued = false;
        agent.retryAt = now_;
    }
}

bool Dispatcher::makeWay(unsigned robot, const std::vector<Shape> &ways, unsigned depth)
{
    leaveGoal(robot);
    const Agent &agent = agents_.at(robot);
    if (agent.phase == Phase::Waiting && !agent.isQueued && ways.empty() && queueUp(robot))
        return true;
    // One that is on its way to a goal or a queue goes on there, if it can.
    const Point here = timetable_[robot].position(departureOf(robot)),
                end = timetable_[robot].position(timetable_[robot].end());
    return waitNear(robot, agent.isQueued ? end : here, ways, depth);
}

bool Dispatcher::waitNear(unsigned robot, const Point &anchor, const std::vector<Shape> &ways, unsigned depth)
{
    std::vector<Shape> goals;
    for (const auto &[other, agent] : agents_)
        if (agent.phase == Phase::Waiting && !agent.places.empty())
            goals.push_back(Shape::ball(agent.places[0]->position(0), agent.member()->body.reach));
    const Agent &agent = agents_.at(robot);
    WaitingQuery query{agent.member(), robot, agent.kind, departureOf(robot),
                       anchor,         goals, ways,       mix(mix(options_.seed, now_), agent.failures)};
    const std::vector<Destination> best = findWaitingPlaces(query, *planner_, timetable_);
    if (best.empty() || go(robot, best[0], 0))
        return !best.empty();
    query.isWithinReach = true;
    for (const Destination &place : findWaitingPlaces(query, *planner_, timetable_))
        if (place.target != best[0].target && go(robot, place, 0))
            return true;
    return depth > 0 && go(robot, best[0], depth);
}

/// If it finds no leg, it looks for one through those that can make way, and sends aside the ones that stand on that.
bool Dispatcher::go(unsigned robot, const Destination &destination, unsigned depth)
{
    const unsigned failures = agents_.at(robot).failures;
    std::vector<unsigned> movable = depth > 0 ? allRobots() : std::vector{robot};
    const auto stays = [&](unsigned other) { return other != robot && !canMakeWay(other); };
    movable.erase(std::remove_if(movable.begin(), movable.end(), stays), movable.end());
    // After a failure there is often no leg even through the others, so that is asked first.
    TrackPtr through;
    if (movable.size() > 1 && failures > 0 && !(through = search(robot, destination, movable, failures)))
        return false;
    TrackPtr track = search(robot, destination, {robot}, failures);
    if (!track && movable.size() > 1 && (through || (through = search(robot, destination, movable, failures))))
    {
        const std::vector<Shape> way = ballsAlong(*through);
        // The furthest goes first, as it may be in the way of the nearer ones.
        for (auto ball = way.rbegin(); ball != way.rend(); ++ball)
            for (unsigned &other : movable)
            {
                const Course &course = timetable_[other];
                const double near = ball->radius + 1.25 * course.track->reach() + planner_->team().rules().clearance;
                if (other != robot && (course.position(course.end()) - ball->centre).norm() < near &&
                    !makeWay(std::exchange(other, robot), way, depth - 1))
                    return false;
            }
        track = search(robot, destination, {robot}, failures);
    }
    if (!track)
        return false;
    continueWith(robot, departureOf(robot), track);
    edit(robot).hitsWall = false;
    return true;
}

TrackPtr Dispatcher::search(unsigned robot, const Destination &destination, std::vector<unsigned> hidden,
                            unsigned failures)
{
    ++searches_;
    const Agent &agent = agents_.at(robot);
    const Time departure = departureOf(robot);
    const std::vector<double> start = timetable_[robot].state(departure);
    if (isStopped() || (agent.hitsWall && !isValidState(*agent.member(), start)))
        return nullptr;
    const std::uint64_t seed = mix(mix(mix(options_.seed, now_), robot), failures);
    // At the limit it cycles through the last three levels, since only every third one grows a tree where the roadmap
    // is blocked.
    const unsigned effort = failures <= options_.mostEffort ? failures : options_.mostEffort - failures % 3;
    Leg leg{*agent.team, agent.kind, departure, destination.target, std::move(hidden), effort, seed};
    leg.team.setStart(0, start);
    leg.team.setGoal(0, destination.goal);
    return planner_->plan(leg, timetable_, *ptc_);
}
}  // namespace kite
