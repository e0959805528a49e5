#include "tracking/OrderedDrive.h"

namespace kite
{
namespace
{
Box boxOfMaps(const Roadmaps &roadmaps, const std::vector<unsigned> &robots)
{
    Box box;
    for (const unsigned robot : robots)
        box.extend(roadmaps.kind(robot).map->box());
    return box;
}

Timeline withoutObstacles(const Team &team)
{
    Timeline timeline(team);
    for (unsigned obstacle = 0; obstacle < team.obstacles().size(); ++obstacle)
        timeline.remove(team.size() + obstacle);
    return timeline;
}
}  // namespace

OrderedDrive::OrderedDrive(SearchContext &context, const Roadmaps &roadmaps, const std::vector<unsigned> &robots,
                           const std::vector<Move> &moves, const std::vector<char> &careful)
  : context_(context), roadmaps_(roadmaps), noTraffic_(withoutObstacles(context.team)),
    legs_(boxOfMaps(roadmaps, robots), 2 * roadmaps.kind(robots.front()).map->sizes().separation, moves.size()),
    lease_(context.memory)
{
    std::vector<std::vector<Point>> corners;
    std::vector<std::vector<unsigned>> ranks(robots.size());
    corners.reserve(robots.size());
    for (const unsigned robot : robots)
        corners.push_back({context.team[robot].position(context.team[robot].start.data())});
    for (unsigned rank = 0; rank < moves.size(); ++rank)
    {
        const auto [agent, to] = moves[rank];
        corners[agent].push_back((*roadmaps.kind(robots[agent]).map)[to]);
        ranks[agent].push_back(rank);
    }
    for (unsigned agent = 0; agent < robots.size(); ++agent)
    {
        const Roadmaps::Kind &kind = roadmaps.kind(robots[agent]);
        const Pace &pace = kind.actuation->pace;
        drivers_.push_back({robots[agent], kind.map->sizes().separation / 2,
                            roadmaps.follower(robots[agent], corners[agent], careful[agent]),
                            Tree(context.team.member(robots[agent])), std::move(ranks[agent])});
        largestRadius_ = std::max(largestRadius_, drivers_.back().radius);
        const double manoeuvre =
            pace.corner(PI).delay + (pace.turnRate > 0 ? pace.turnTime(PI) : 0) + pace.tolerance / pace.speed;
        patience_ = std::max(patience_, static_cast<unsigned>(4 * manoeuvre) + 60 * kind.actuation->period);
    }
    std::vector<unsigned> left;
    for (const Driver &driver : drivers_)
        left.push_back(static_cast<unsigned>(driver.ranks.size()));
    for (auto rank = static_cast<unsigned>(moves.size()); rank-- > 0;)
    {
        const Leg leg{moves[rank].agent, --left[moves[rank].agent], rank};
        const Segment &line = drivers_[leg.agent].follower.line(leg.index);
        legs_.forEachBucket(boxAround(line.from, line.to(), 0), [&](auto &bucket) { bucket.push_back(leg); });
    }
}

bool OrderedDrive::run(Worker &worker)
{
    std::deque<TimedRollout> rollouts;
    std::vector<FlatSystem *> systems;
    for (const Driver &driver : drivers_)
    {
        rollouts.emplace_back(worker, driver.robot, noTraffic_);
        systems.push_back(&worker.extender(driver.robot).dynamics());
    }
    for (bool isAnyLeft = true; isAnyLeft && time_ - lastProgress_ < patience_ + noTraffic_.delay();)
    {
        isAnyLeft = false;
        std::size_t bytes = 0;
        for (unsigned agent = 0; agent < drivers_.size(); ++agent)
        {
            Driver &driver = drivers_[agent];
            if (!driver.isDone && driver.tree.time(driver.tree.size() - 1) == time_)
                driver.isDone = !advance(driver, limitOf(agent), rollouts[agent], *systems[agent]);
            noteHeadway(driver);
            isAnyLeft |= !driver.isDone;
            bytes += driver.tree.bytes();
        }
        lease_.set(bytes);
        ++time_;
        if (context_.stop())
            return false;
    }
    return true;
}

/// Returns whether the driver goes on.
bool OrderedDrive::advance(Driver &driver, double limit, TimedRollout &rollout, FlatSystem &system)
{
    const Actuation &actuation = *roadmaps_.kind(driver.robot).actuation;
    const unsigned node = driver.tree.size() - 1;
    PathFollower &follower = driver.follower;
    const double before = follower.progress();
    const double *control = follower.control(driver.tree.state(node), limit, system);
    if (follower.progress() - before > 0.01 * actuation.pace.speed)
        lastProgress_ = time_;
    // Others may pass close by, so it parks on its vertex and not at the edge of its goal.
    rollout.startAt(driver.tree, node, FOREVER, follower.isAtEnd());
    driver.hasCrashed = !rollout.run(control, actuation.period);
    if (driver.hasCrashed)
        return false;
    rollout.keep();
    driver.tree.add(node, control, rollout.motion().steps, rollout.end());
    driver.hasArrived = rollout.motion().arrives;
    return !driver.hasArrived && !follower.hasFinished();
}

/// A driver that has failed holds nobody up.
void OrderedDrive::noteHeadway(Driver &driver)
{
    const PathFollower &follower = driver.follower;
    driver.recent.push_back({follower.isAtEnd() || driver.isDone ? FOREVER : follower.leg(), follower.progress()});
    if (driver.recent.size() > noTraffic_.delay() + 1)
        driver.recent.pop_front();
}

bool OrderedDrive::isDriven(const Leg &leg) const
{
    return leg.index < drivers_[leg.agent].recent.front().leg;
}

/// Finds what the legs that have come within its horizon wait for.
void OrderedDrive::examine(unsigned agent)
{
    Driver &driver = drivers_[agent];
    const PathFollower &follower = driver.follower;
    for (; driver.examined < driver.ranks.size() &&
           follower.startOf(driver.examined) <= follower.progress() + follower.horizon();
         ++driver.examined)
    {
        const Segment &line = follower.line(driver.examined);
        const auto first = static_cast<std::ptrdiff_t>(driver.waitsFor.size());
        const auto consider = [&](const Leg &leg)
        {
            const Driver &other = drivers_[leg.agent];
            const auto isSame = [&leg](const auto &known) { return known.second.rank == leg.rank; };
            if (leg.agent != agent && !isDriven(leg) &&
                std::none_of(driver.waitsFor.begin() + first, driver.waitsFor.end(), isSame) &&
                line.firstWithin(other.follower.line(leg.index), driver.radius + other.radius) < INFINITY)
                driver.waitsFor.emplace_back(driver.examined, leg);
        };
        legs_.forEachBucket(boxAround(line.from, line.to(), driver.radius + largestRadius_),
                            [&](std::vector<Leg> &bucket)
                            {
                                while (!bucket.empty() && isDriven(bucket.back()))
                                    bucket.pop_back();
                                for (auto leg = bucket.rbegin();
                                     leg != bucket.rend() && leg->rank < driver.ranks[driver.examined]; ++leg)
                                    consider(*leg);
                            });
    }
}

/// How far along its path an agent may go.
double OrderedDrive::limitOf(unsigned agent)
{
    examine(agent);
    Driver &driver = drivers_[agent];
    double limit = INFINITY;
    for (auto wait = driver.waitsFor.begin(); wait != driver.waitsFor.end();)
    {
        const auto &[own, leg] = *wait;
        if (driver.follower.startOf(own) >= limit)
            break;
        const Driver &other = drivers_[leg.agent];
        Segment rest = other.follower.line(leg.index);
        const double driven =
            std::clamp(other.recent.front().progress - other.follower.startOf(leg.index), 0.0, rest.length);
        rest.from = rest.at(driven);
        rest.length -= driven;
        const double along =
            isDriven(leg) ? INFINITY : driver.follower.line(own).firstWithin(rest, driver.radius + other.radius);
        limit = std::min(limit, driver.follower.startOf(own) + along);
        wait = along == INFINITY ? driver.waitsFor.erase(wait) : wait + 1;
    }
    return limit;
}

std::pair<TrackPtr, bool> OrderedDrive::result(unsigned agent) const
{
    const Driver &driver = drivers_[agent];
    return {driver.tree.trackTo(driver.tree.size() - 1, driver.hasArrived), driver.hasArrived};
}
}  // namespace kite
