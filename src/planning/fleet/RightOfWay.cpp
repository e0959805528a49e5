#include "fleet/Dispatcher.h"

namespace kite
{
namespace
{
// Times are in lanes: what it takes the robot to cross one.
/// A robot plans again when half of its course is left, but after this long at the soonest.
constexpr float PAUSE = 0.5F;
/// It is stuck once it has got no nearer to its goal for a window, and this long for each older errand, up to a limit.
constexpr float PATIENCE = 2, MOST_PATIENCE = 60;
/// What a new course must gain.
constexpr float LEAST_GAIN = 0.2F;
/// The searches of one attempt. There are twice as many with each step of effort.
constexpr float SEARCHES = 60;
}  // namespace

/// A goal belongs to whoever stays there or is about to arrive, and then to the robot that has queued for it longest.
bool Dispatcher::mustQueue(unsigned robot) const
{
    const Agent &agent = agents_.at(robot);
    const TrackPtr &place = agent.errand->place;
    if (!place || agent.arrival < NEVER)
        return false;
    if (const std::optional<unsigned> holder = timetable_.parkedAt(*place, robot))
    {
        const auto other = agents_.find(*holder);
        if (other == agents_.end() || other->second.stayUntil() > commit())
            return true;
        const double goneBy =
            agent.guide ? 2 * (agent.nearest + windowOf(agent)) + agent.errand->stop.wait / stepSize() : INFINITY;
        if (!other->second.isDone && other->second.arrival < NEVER &&
            static_cast<double>(other->second.arrival - now_) < goneBy)
            return true;
    }
    const auto isAhead = [&](const auto &entry)
    {
        const Agent &other = entry.second;
        return other.isQueued && std::pair(other.since, entry.first) < std::pair(agent.since, robot) &&
               (other.errand->place->position(0) - place->position(0)).norm() < place->reach() &&
               timetable_[entry.first].end() <= commit() && isFree(entry.first);
    };
    return std::any_of(agents_.begin(), agents_.end(), isAhead);
}

/// Whether its course ends nearer to its goal than any before.
bool Dispatcher::isNearer(unsigned robot)
{
    const Agent &agent = agents_.at(robot);
    return agent.arrival < NEVER ||
           (agent.guide && toGoOf(robot, timetable_[robot]) < agent.nearest - laneOf(agent) / 2);
}

/// A stuck robot holds up many others, so only the oldest few errands are soon counted as stuck.
float Dispatcher::patienceOf(const Agent &agent) const
{
    const auto isAsOld = [&agent](const auto &entry)
    { return !entry.second.isDone && !entry.second.isQueued && entry.second.since <= agent.since; };
    const auto rank = static_cast<float>(std::count_if(agents_.begin(), agents_.end(), isAsOld));
    return windowOf(agent) + std::min(PATIENCE * (rank - 1), MOST_PATIENCE) * laneOf(agent);
}

/// A robot's turn to plan. Each time that it is stuck, it tries harder.
void Dispatcher::serve(unsigned robot)
{
    Agent &agent = edit(robot);
    const Course &course = timetable_[robot];
    const float lane = laneOf(agent);
    if (!agent.guide || (agent.arrival == NEVER && now_ >= agent.rerouteAt))
        reroute(robot);
    if (const bool wasQueued = std::exchange(agent.isQueued, mustQueue(robot)); wasQueued || agent.isQueued)
        agent.nearedAt = std::max(agent.nearedAt, commit());

    Attempt attempt;
    bool isStuck =
        !agent.guide || (agent.arrival == NEVER && static_cast<float>(now_ - agent.nearedAt) >= patienceOf(agent));
    const bool isInLine =
        agent.isQueued && agent.guide && toGoOf(robot, course) < windowOf(agent) && !barsExit(robot, course);
    // Waiting is of no use where nothing that could move away is in its way.
    if (!isStuck && !isInLine && !advance(robot, attempt))
        isStuck = course.end() <= commit() && !(attempt.hasMetOthers && movesAfter(commit()));
    float pause = PAUSE * lane;
    if (isStuck && !agent.isQueued && agent.arrival == NEVER)
    {
        // With a guide, it has had its first try.
        attempt = {std::min(agent.failures++ + (agent.guide ? 1 : 0), options_.mostEffort)};
        if (agent.guide)
            reroute(robot);
        agent.nearedAt = commit();
        if (!advance(robot, attempt))
            pause = std::min(doubled(pause, agent.failures / 2), windowOf(agent));
    }

    if (agent.guide && isNearer(robot))
    {
        // One that was stuck has the right of way, and will next try the effort that got it further.
        if (attempt.effort > 0)
            std::tie(agent.failures, agent.rightUntil) = std::pair(agent.failures - 1, course.end());
        // An arrival that it has planned and lost before is no progress, or two could take a goal by turns for ever.
        const float toGo = toGoOf(robot, course);
        if (std::exchange(agent.nearest, toGo) > toGo)
            agent.nearedAt = std::max(course.end(), commit());
    }
    const auto left = static_cast<float>(std::max<Time>(course.end() - commit(), 0));
    agent.dueAt = agent.arrival < NEVER && !(agent.guide && attempt.hasMetOthers)
                      ? NEVER
                      : now_ + 1 + static_cast<Time>(std::max(pause, left / 2));
}

/// By the lattice, and by a whole search where that falls short: on a quiet floor, and at a goal that no ramp enters.
/// Returns whether the robot has a new course.
bool Dispatcher::advance(unsigned robot, Attempt &attempt)
{
    const Agent &agent = agents_.at(robot);
    const Course &course = timetable_[robot];
    const bool hasMoved = (agent.guide || (agent.isDone && goesByLattice(agent))) && improve(robot, attempt);
    attempt.mustMove &= !hasMoved;
    if (!attempt.mustMove && (agent.isDone || agent.isQueued || agent.arrival < NEVER))
        return hasMoved;
    if (agent.guide && !attempt.mustMove)
    {
        const bool isNear = course.end() <= commit() && toGoOf(robot, course) < windowOf(agent) / 2;
        const bool isAlone = !attempt.hasMetOthers || busy_ <= 1;
        if (attempt.effort > 1 ? !isAlone && !looksAllTheWay(agent) : !(isAlone && (isNear || looksAllTheWay(agent))))
            return hasMoved;
    }
    attempt.isWhole = true;
    return improve(robot, attempt) || hasMoved;
}

/// Gives a robot its best course among the others, or a better one for which some make way. One that is stuck must get
/// nearer to its goal than it has been, and then has the right of way: nobody may push it until that course ends.
bool Dispatcher::improve(unsigned robot, Attempt &attempt)
{
    const Agent &agent = agents_.at(robot);
    const float gain = LEAST_GAIN * laneOf(agent);
    attempt.isInCrowd = attempt.effort <= 1 && !looksAllTheWay(agent);
    attempt.searchesLeft = static_cast<unsigned>(doubled(SEARCHES, attempt.effort));
    attempt.credit = INFINITY;
    attempt.immovable.clear();

    Leg leg = legOf(robot, attempt.effort);
    if (!attempt.mustMove && !attempt.isWhole)
        leg.bound = costOf(robot, timetable_[robot], leg.objective) - gain;
    const Proposal alone = propose(leg, attempt);
    attempt.hasMetOthers = alone.hasMetOthers;
    if (alone)
        leg.bound = attempt.isWhole ? 0 : costOf(robot, alone.course, leg.objective) - gain;
    if (alone.hasMetOthers && leg.bound - alone.ideal > 2 * gain && agents_.size() > 1)
    {
        const std::size_t mark = journal_.size();
        if (push(leg, attempt))
        {
            if (attempt.mustMove || (attempt.effort == 0 && !attempt.isWhole))
                return true;
            edit(robot).rightUntil = timetable_[robot].end();
            if (isNearer(robot))
                return true;
        }
        rollBack(mark);
    }
    if (alone)
        follow(robot, alone.course);
    return static_cast<bool>(alone);
}

/// From the first state of the lattice that the robot is in after the latency. If there is none, it tries from its
/// moving state, unless it may cut no motion short, and then from the end of its course.
Proposal Dispatcher::propose(Leg leg, Attempt &attempt)
{
    const Agent &agent = agents_.at(leg.robot);
    const Course &course = timetable_[leg.robot];
    if (stop_())
        return {};
    leg.effort = attempt.effort;
    leg.seed = mix(leg.seed, attempt.searchesLeft);
    attempt.searchesLeft -= std::min(attempt.searchesLeft, 1U);
    ++searches_;

    const bool isWindow = goesByLattice(agent) && (leg.claims || !attempt.isWhole);
    if ((isWindow ? !agent.guide : leg.claims != nullptr) || attempt.goesAside)
        leg.aim = Leg::Aim::Aside;
    const auto visit = std::find_if(course.visits.begin(), course.visits.end(),
                                    [this](const Visit &each) { return each.last >= commit(); });
    const Time end = std::max(course.end(), commit());
    const bool cuts = !agent.member()->limitsChange && !agent.member()->keepsDurations() &&
                      (isWindow || !agent.guide || attempt.mustMove);
    leg.departure = cuts ? commit() : end;
    if (isWindow && visit != course.visits.end())
        std::tie(leg.departure, leg.from) = std::pair(std::max(visit->first, commit()), visit->state);
    for (;; leg.departure = end)
    {
        if (attempt.mustMove && !leg.claims)
            leg.leaves = placesAt(leg.robot, leg.departure);
        Proposal found =
            isWindow ? planner_->planWindow(leg, timetable_, stop_) : planner_->planWhole(leg, timetable_, stop_);
        if (!found && isWindow && attempt.isWhole)
        {
            Leg aside = leg;
            aside.aim = Leg::Aim::Aside;
            found = planner_->planWhole(aside, timetable_, stop_);
        }
        if (found || leg.from || leg.departure == end || stop_.hasHeld())
            return found;
    }
}
}  // namespace kite
