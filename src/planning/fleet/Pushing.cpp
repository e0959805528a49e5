#include "fleet/Dispatcher.h"

namespace kite
{
namespace
{
// Times and costs are in lanes: what it takes the robot to cross one.
/// What pushing a robot of the same priority costs a search, the most that priorities change that by, and what pushing
/// a pusher back costs.
constexpr float PUSH_PRICE = 0.5F, MOST_RATIO = 4, PUSHING_BACK = 5;
/// An errand that has taken this long has 4 times the priority of a new one.
constexpr float AGEING = 50;
/// In a crowd, others may lose this many times what a robot gains, and that much more for each lane's time since it
/// last got nearer to its goal.
constexpr float CREDIT = 2, CREDIT_FOR_WAITING = 0.5F;
/// The ways that a robot tries, and one more with each step of effort; and the most that one in a crowd may run into.
constexpr unsigned WAYS = 4, PUSHES_IN_CROWD = 2;
/// What a robot of a chain is expected to lose: at least, and more if it is pushed away from its goal.
constexpr float LINK = 0.5F, SETBACK = 10;
constexpr std::size_t LONGEST_CHAIN_SEARCH = 500;
}  // namespace

float Dispatcher::priorityOf(const Agent &agent) const
{
    const float age = agent.isDone || agent.isQueued ? 0 : static_cast<float>(now_ - agent.since);
    return std::pow(1 + age / (AGEING * laneOf(agent)), 2.0F);
}

/// Priority inheritance, as in PIBT (Okumura et al. 2022): a robot chooses its way through the parked ones, has those
/// end their courses off it, each pushing others in turn, and only then plans among them as they are. So every step
/// leaves a safe plan.
bool Dispatcher::push(const Leg &leg, Attempt &attempt)
{
    const Agent &agent = agents_.at(leg.robot);
    const bool isEveryday = attempt.isInCrowd && attempt.effort == 0;
    for (unsigned way = 0; way < WAYS + attempt.effort && attempt.searchesLeft > 0; ++way)
    {
        const Proposal wanted = proposeThroughOthers(leg, attempt);
        if (!wanted)
            return false;
        if (wanted.inTheWay.empty())
            return follow(leg.robot, wanted.course), true;

        const std::size_t mark = journal_.size();
        const TrackPtr own = timetable_[leg.robot].track;
        const float credit = attempt.credit;
        if (isEveryday && !leg.claims && !attempt.mustMove)
        {
            const float waited = static_cast<float>(std::max<Time>(now_ - agent.nearedAt, 0)) / laneOf(agent);
            attempt.credit = (leg.bound - costOf(leg.robot, wanted.course, leg.objective)) * priorityOf(agent) *
                             (CREDIT + CREDIT_FOR_WAITING * waited);
        }
        Leg after = leg;
        const std::size_t cleared = clear(wanted, after, attempt);
        const Proposal found = cleared > 0 ? propose(after, attempt) : Proposal();
        if (found)
            follow(leg.robot, found.course);
        if (found && (leg.claims || attempt.effort == 0 || attempt.mustMove || isNearer(leg.robot)))
            return true;
        // One that has been pushed back needs another way cleared, from where it is now.
        if (found || (cleared > 0 && timetable_[leg.robot].track != own))
            continue;
        rollBack(mark);
        attempt.credit = credit;
        attempt.immovable.push_back(wanted.inTheWay[cleared % wanted.inTheWay.size()]);
    }
    return false;
}

/// In a crowd, a robot that is pushed itself runs only into the next of its chain, and wants no more than to get away.
Proposal Dispatcher::proposeThroughOthers(Leg leg, Attempt &attempt)
{
    std::optional<unsigned> next;
    if (attempt.isInCrowd && !leg.claims)
        leg.mostPushes = PUSHES_IN_CROWD;
    else if (attempt.isInCrowd && goesByLattice(agents_.at(leg.robot)))
    {
        if (!(next = nextInChain(leg, attempt)) && attempt.effort == 0)
            return {};
        leg.objective.horizon = 0;
        leg.bound = INFINITY;
    }
    leg.price = [&](unsigned other) { return next && other != *next ? INFINITY : priceOf(other, leg, attempt); };
    return propose(leg, attempt);
}

/// Has the robots that are in a way get off it, in turn, until one cannot. Gives how many have. The leg's horizon moves
/// to when they are gone.
std::size_t Dispatcher::clear(const Proposal &wanted, Leg &leg, Attempt &attempt)
{
    const float lane = laneOf(agents_.at(leg.robot)), time = attempt.effort > 0 ? leg.objective.horizon : lane;
    Claim claim{leg.robot, wanted.course, leg.claims};
    std::size_t cleared = 0;
    for (const unsigned other : wanted.inTheWay)
    {
        if (const int step = claim.meetsEndOf(timetable_[other]); step < ALWAYS)
        {
            claim.until = attempt.isInCrowd && attempt.effort == 0 ? step + static_cast<int>(lane / 2) : ALWAYS;
            const Point place = timetable_[other].position(NEVER);
            if (!makeWay(other, claim, attempt))
                break;
            if (cleared == 0 || !attempt.isInCrowd)
                leg.extendTo(timetable_[other].leaves(place) + static_cast<Time>(time));
        }
        ++cleared;
    }
    return cleared;
}

/// What the robot loses comes off the attempt's credit.
bool Dispatcher::makeWay(unsigned robot, const Claim &claim, Attempt &attempt)
{
    Leg leg = legOf(robot, 0);
    const float priority = priorityOf(agents_.at(robot)), before = costOf(robot, timetable_[robot], leg.objective);
    leg.claims = &claim;
    leg.bound = before + attempt.credit / priority;
    const std::size_t immovable = attempt.immovable.size();
    const Proposal found = attempt.searchesLeft > 0 ? propose(leg, attempt) : Proposal();
    if (found)
        follow(robot, found.course);
    const bool hasMadeWay = found || push(leg, attempt);
    // Where robots change their order, one that could not move for this one may well for another.
    if (!attempt.isInCrowd)
        attempt.immovable.resize(immovable);
    if (hasMadeWay && attempt.credit < INFINITY)
        attempt.credit -= priority * std::max(costOf(robot, timetable_[robot], leg.objective) - before, 0.0F);
    return hasMadeWay;
}

/// In a packed crowd, a robot that is boxed in should push towards the nearest free place, and by preference those that
/// want to go that way. This gives the first of that chain, by Dijkstra's search over the lanes.
std::optional<unsigned> Dispatcher::nextInChain(const Leg &leg, const Attempt &attempt)
{
    LatticeGraph &graph = *planner_->graph(leg.kind);
    const ManoeuvreBundle &bundle = graph.bundle;
    const Reservations &reservations = *timetable_.traffic().reservations();
    // The loss negated, the place, and the first robot on the way there.
    std::priority_queue<std::tuple<float, std::array<int, 3>, unsigned>> open;
    const Cell start = bundle.grid.nearest(centreOf(leg.robot, NEVER));
    open.push({0, {start.x(), start.y(), start.z()}, FOREVER});
    CellTable isSettled;
    for (std::size_t places = 0; !open.empty() && places < LONGEST_CHAIN_SEARCH;)
    {
        auto [gain, place, first] = open.top();
        open.pop();
        const Cell cell(place.data());
        if (-gain * graph.laneSteps() > attempt.credit)
            break;
        if (std::exchange(isSettled[keyOf(cell)], 1) != 0)
            continue;
        const std::uint64_t shift = tileShift(bundle.grid, cell);
        const unsigned owner =
            places++ == 0 ? leg.robot : reservations.parkedOn(bundle.core(), shift).value_or(FOREVER);
        if (owner == FOREVER && first != FOREVER && leg.claims->costOf(leg.robot, bundle.core(), shift) < INFINITY)
            return first;
        if (owner != leg.robot &&
            (owner == FOREVER || priceOf(owner, leg, attempt) >= PUSHING_BACK * graph.laneSteps()))
            continue;
        first = first == FOREVER && owner != leg.robot ? owner : first;
        const Agent &agent = agents_.at(owner);
        for (const LatticeGraph::Edge &edge : graph.edges(graph.at(cell), LatticeGraph::LANES))
            if (const Cell to = graph.cell(edge.to); isSettled.get(keyOf(to)) == 0)
            {
                const float setback = agent.guide && !agent.guide->isNearer(to, cell) ? SETBACK * priorityOf(agent) : 0;
                open.push({gain - LINK - setback, {to.x(), to.y(), to.z()}, first});
            }
    }
    return std::nullopt;
}

/// Infinite for an owner that the leg's robot may not push. One that is stuck may have to back out of a dead end before
/// others can leave it. So a pusher may then be pushed back, though not by one that it is pushing back itself.
float Dispatcher::priceOf(unsigned other, const Leg &leg, const Attempt &attempt) const
{
    const auto found = agents_.find(other);
    if (found == agents_.end() || !isFree(other) || contains(attempt.immovable, other))
        return INFINITY;
    const Agent &agent = agents_.at(leg.robot), &pushed = found->second;
    // One that is about to arrive gets there. The step in which its errand ends is left for the caller to prolong the
    // stay, or to give the next one.
    const bool isArriving = pushed.arrival < NEVER &&
                            (attempt.isWhole || static_cast<float>(pushed.arrival - commit()) <= 2 * laneOf(pushed));
    if (pushed.isDone ? pushed.waitUntil >= now_ && !options_.makesPlan : isArriving)
        return INFINITY;
    if (const unsigned depth = Claim::depthOf(other, leg.claims); depth != FOREVER)
    {
        const unsigned own = Claim::depthOf(leg.robot, leg.claims);
        return attempt.effort > 0 && (own == FOREVER || own < depth) ? PUSHING_BACK * laneOf(agent) : INFINITY;
    }
    if (pushed.rightUntil > commit())
        return INFINITY;
    const float ratio = attempt.effort > 0 || leg.claims ? 1 : priorityOf(pushed) / priorityOf(agent);
    return PUSH_PRICE * laneOf(agent) * std::clamp(ratio, 1 / MOST_RATIO, MOST_RATIO);
}
}  // namespace kite
