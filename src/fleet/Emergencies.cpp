#include "fleet/Dispatcher.h"

namespace kite
{
namespace
{
/// The least number from `first` on that is not in use, so that numbers stay small.
unsigned unusedNumber(const Timetable &timetable, unsigned first)
{
    while (timetable.courses().count(first) > 0)
        ++first;
    return first;
}

/// The robot alone. It is probed only if the team has none like it.
Team probed(const Team &team, const Robot &robot)
try
{
    unsigned alike = 0;
    while (alike + 1 < team.size() && team[alike].si != robot.si)
        ++alike;
    Team pair = team.alone(alike);
    pair.add(robot);
    pair.add(restingExactly(robot));
    return pair.alone(2);
}
catch (const Error &error)
{
    const std::string message = error.what();
    throw Error("The new robot", message.substr(message.find(':')));
}
}  // namespace

std::vector<Conflict> Dispatcher::conflictsOf(unsigned robot, Time after) const
{
    return timetable_.conflicts(agents_.at(robot).member(), robot, after);
}

std::vector<unsigned> Dispatcher::rivalsOf(unsigned robot) const
{
    std::vector<unsigned> rivals;
    for (const Conflict &conflict : conflictsOf(robot, now_))
        if (conflict.other < Timetable::FIRST_OBSTACLE)
            rivals.push_back(conflict.other);
    return rivals;
}

/// Each robot in conflict looks for another course. One that finds none brakes, which may put others in conflict.
void Dispatcher::resolve(std::vector<unsigned> suspects)
{
    const Time commit = now_ + latency_;
    std::set<unsigned> braked;
    for (std::size_t next = 0; next < suspects.size(); ++next)
    {
        const unsigned robot = suspects[next];
        const Agent &agent = agents_.at(robot);
        const std::vector<Conflict> conflicts = conflictsOf(robot, commit);
        if ((conflicts.empty() && !agent.hitsWall) || agent.stayUntil > commit)
            continue;
        // A robot at rest cannot get out of a conflict that it is in already.
        const bool isTooLate = !conflicts.empty() && conflicts[0].steps.first <= 1 && timetable_[robot].end() <= commit;
        const bool isDue = endangered_.count(robot) == 0 || agent.retryAt <= now_;
        if (!isTooLate && isDue && evade(robot))
            continue;
        if (braked.insert(robot).second && !agent.hitsWall)
            brake(robot, commit);
        if (isDue)
            backOff(robot);
        for (const unsigned rival : rivalsOf(robot))
            if (braked.count(rival) == 0)
                suspects.push_back(rival);
    }
    suspects.insert(suspects.end(), endangered_.begin(), endangered_.end());
    endangered_.clear();
    for (const unsigned robot : std::set(suspects.begin(), suspects.end()))
        if (agents_.at(robot).hitsWall || !conflictsOf(robot, now_).empty())
        {
            const std::vector<unsigned> rivals = rivalsOf(robot);
            endangered_.insert(robot);
            endangered_.insert(rivals.begin(), rivals.end());
        }
}

bool Dispatcher::evade(unsigned robot)
{
    if (agents_.at(robot).phase != Phase::Arrived && claimGoal(robot, 0))
        return true;
    leaveGoal(robot);
    const Point here = timetable_[robot].position(departureOf(robot));
    return (agents_.at(robot).phase == Phase::Waiting && queueUp(robot)) || waitNear(robot, here, {}, 0);
}

/// From the first step at which braking keeps the robot off the walls, unless its course ends as soon anyway.
void Dispatcher::brake(unsigned robot, Time from)
{
    for (; from < timetable_[robot].end(); ++from)
        if (TrackBuilder halt(agents_.at(robot).member(), timetable_[robot].state(from)); halt.brake())
        {
            if (from + halt.steps() >= timetable_[robot].end())
                return;
            continueWith(robot, from, halt.track());
            leaveGoal(robot);
            edit(robot).isQueued = false;
            return;
        }
}

/// A robot that runs late may not yet have left a place that its course has.
void Dispatcher::reportStay(unsigned robot, Time steps)
{
    const Course course = timetable_[robot];
    Time from = now_;
    for (Time time = now_; time >= std::max(now_ - delay_, course.start); --time)
        if (isAtRest(*agents_.at(robot).member(), course.state(time)))
        {
            from = time;
            break;
        }
    brake(robot, from);
    Agent &agent = edit(robot);
    agent.stayUntil = std::max({agent.stayUntil, now_ + steps, timetable_[robot].end()});
    resolve(rivalsOf(robot));
}

/// Until an answer can reach the robot, it goes on with the controls that it has.
Dispatcher::Refusal Dispatcher::reportState(unsigned robot, const std::vector<double> &state)
{
    const MemberPtr member = agents_.at(robot).member();
    if (!isValidState(*member, state))
    {
        threatened_ = {robot};
        return label(robot) + " is reported in a state that is not valid";
    }
    TrackBuilder course(member, state);
    for (Time time = now_; time < std::min(now_ + latency_, timetable_[robot].end()); ++time)
        if (!course.apply(timetable_[robot].control(time)))
            break;
    const bool brakesInTime = course.brake();
    setCourse(robot, {course.track(), now_});
    leaveGoal(robot);
    Agent &agent = edit(robot);
    agent.hitsWall = !brakesInTime;
    agent.isQueued = false;
    agent.retryAt = now_;
    endangered_.erase(robot);
    std::vector<unsigned> suspects = rivalsOf(robot);
    suspects.insert(suspects.begin(), robot);
    resolve(suspects);
    if (agent.phase == Phase::Waiting && agent.stayUntil <= now_ + latency_ && endangered_.count(robot) == 0)
        serve(robot);
    return {};
}

Dispatcher::Refusal Dispatcher::resolveOrUndo(const std::vector<unsigned> &suspects, unsigned newcomer)
{
    const std::set<unsigned> before = endangered_;
    resolve(suspects);
    std::set_difference(endangered_.begin(), endangered_.end(), before.begin(), before.end(),
                        std::inserter(threatened_, threatened_.end()));
    if (threatened_.empty())
        return {};
    const bool isAlone = threatened_.size() == 1 && *threatened_.begin() == newcomer;
    threatened_.erase(newcomer);
    Refusal refusal = isAlone ? "the new robot" : label(*threatened_.begin());
    undo();
    remove(newcomer);
    endangered_ = before;
    return refusal + (isStopped() ? " found no way to keep clear in time" : " could not keep clear");
}

/// For the robots that there are now, so that kinds which have left are forgotten.
void Dispatcher::renewPlanner()
{
    Team robots(planner_->team().rules());
    for (const auto &[robot, agent] : agents_)
        robots.add(*agent.member());
    auto planner = std::make_unique<LegPlanner>(robots, options_.bundlesFor(robots), options_.legs);
    planner->prepare(ob::plannerNonTerminatingCondition());
    timetable_.index(planner->team(), planner->roadmaps());
    planner_ = std::move(planner);
    unsigned kind = 0;
    for (auto &[robot, agent] : agents_)
        agent.kind = kind++;
}

Dispatcher::Refusal Dispatcher::add(const Robot &robot, unsigned &number)
{
    const Team alone = probed(planner_->team(), robot);
    if (!isValidState(alone[0], robot.start))
        return "the new robot starts in a state that is not valid";
    const auto isAlike = [&](const Member &other)
    { return other.si == robot.si && other.body.reach == robot.body.reach && other.sag >= alone[0].sag; };
    unsigned kind = 0;
    while (kind < planner_->team().size() && !isAlike(planner_->team()[kind]))
        ++kind;
    number = unusedNumber(timetable_, 0);
    try
    {
        enrol(number, robot, alone, kind);
        if (kind == planner_->team().size())
            renewPlanner();
    }
    catch (...)
    {
        saved_.clear();
        remove(number);
        throw;
    }
    saved_.clear();
    tracksBefore_[number] = nullptr;
    std::vector<unsigned> suspects = rivalsOf(number);
    suspects.push_back(number);
    return resolveOrUndo(suspects, number);
}

Dispatcher::Refusal Dispatcher::block(const Shape &shape, unsigned &owner)
{
    const auto track =
        std::make_shared<Track>(shape.placed(-shape.centre, 0), std::vector<Waypoint>{{0, shape.centre}}, stepSize());
    timetable_.set(owner = unusedNumber(timetable_, Timetable::FIRST_OBSTACLE), {track, now_});
    std::vector<unsigned> suspects;
    for (const auto &[robot, agent] : agents_)
        if (!conflictsOf(robot, now_).empty())
            suspects.push_back(robot);
    return resolveOrUndo(suspects, owner);
}

void Dispatcher::remove(unsigned owner)
{
    timetable_.set(owner, {});
    agents_.erase(owner);
    endangered_.erase(owner);
    due_.clear();
    for (auto robot = endangered_.begin(); robot != endangered_.end();)
        robot = agents_.at(*robot).hitsWall || !conflictsOf(*robot, now_).empty() ? std::next(robot)
                                                                                  : endangered_.erase(robot);
}
}  // namespace kite
