#include "fleet/Dispatcher.h"

#include "team/Rest.h"

namespace kite
{
namespace
{
/// Before a goal is refused, a way there is sought on an empty floor, with these efforts.
constexpr unsigned REFUSAL_EFFORTS[] = {2, 5};
}  // namespace

Dispatcher::Dispatcher(const Team &team, Options options) : options_(std::move(options)), delay_(team.delaySteps())
{
    Team robots(team.rules());
    for (unsigned robot = 0; robot < team.size(); ++robot)
        robots.add(restingExactly(team[robot]));
    planner_ = std::make_unique<LegPlanner>(robots, options_.bundlesFor(robots), options_.legs);
    for (unsigned robot = 0; robot < team.size(); ++robot)
        enrol(robot, team[robot], robots.alone(robot), robot);
    for (unsigned obstacle = 0; obstacle < team.obstacles().size(); ++obstacle)
        timetable_.set(Timetable::FIRST_OBSTACLE + obstacle, {team.obstacles()[obstacle], 0});
}

void Dispatcher::begin(const ob::PlannerTerminationCondition &ptc)
{
    stop_.reset(*(ptc_ = &ptc));
    journal_.clear();
    endangeredBefore_ = endangered_;
    threatened_.clear();
    searches_ = 0;
}

bool Dispatcher::prepare()
{
    if (isPrepared_ || !planner_->prepare(*ptc_))
        return isPrepared_;
    timetable_.index(planner_->team(), planner_->lattice().grid());
    for (const auto &[robot, agent] : agents_)
        if (isEndangered(robot))
            endangered_.insert(robot);
    return isPrepared_ = true;
}

void Dispatcher::enrol(unsigned number, const Robot &robot, const Team &alone, unsigned kind)
{
    TrackBuilder halt(alone.member(0), robot.start);
    halt.brake();
    Course course = checkedCourse(halt.track(), now_);
    if (!isAtRest(alone[0], course.state(course.end())))
        throw Error("robot ", robot.name.empty() ? std::to_string(number) : robot.name,
                    " cannot stand still, which all must where there are stops or replanning; "
                    "it needs limits that allow that, and a Robot::brake if the null control does not stop it");
    std::vector<Stop> stops = robot.stops;
    stops.push_back({robot.goal});
    journal_.push_back({number, timetable_.set(number, std::move(course)), std::nullopt});
    journal_.push_back({number, std::nullopt, std::nullopt});
    Agent &agent = agents_[number];
    agent.team = std::make_shared<const Team>(alone);
    agent.kind = kind;
    agent.stops = std::make_shared<const std::vector<Stop>>(std::move(stops));
    beginErrand(number, 0);
}

std::string Dispatcher::label(unsigned robot) const
{
    const std::string &name = agents_.at(robot).member()->name;
    return "robot " + (name.empty() ? std::to_string(robot) : name);
}

Dispatcher::Agent &Dispatcher::edit(unsigned robot)
{
    Agent &agent = agents_.at(robot);
    journal_.push_back({robot, std::nullopt, agent});
    return agent;
}

void Dispatcher::setCourse(unsigned owner, Course course)
{
    journal_.push_back({owner, timetable_.set(owner, std::move(course)), std::nullopt});
    if (agents_.count(owner) > 0)
        noteArrival(owner);
}

/// It keeps as much of the past as the delay covers: a robot that runs late may still be there.
void Dispatcher::follow(unsigned robot, const Course &next)
{
    const Course &old = timetable_[robot];
    if (next.track->steps() > 0 || next.start < old.end())
        setCourse(robot, old.followedBy(agents_.at(robot).member(), now_ - delay_, next));
}

void Dispatcher::rollBack(std::size_t mark)
{
    for (; journal_.size() > mark; journal_.pop_back())
        if (Change &change = journal_.back(); change.course)
            timetable_.set(change.owner, std::move(*change.course));
        else if (change.agent)
            agents_[change.owner] = std::move(*change.agent);
        else
            agents_.erase(change.owner);
}

void Dispatcher::abort()
{
    rollBack(0);
    endangered_ = endangeredBefore_;
}

std::vector<unsigned> Dispatcher::changed() const
{
    std::set<unsigned> robots;
    for (const Change &change : journal_)
        if (change.course && agents_.count(change.owner) > 0)
            robots.insert(change.owner);
    return {robots.begin(), robots.end()};
}

void Dispatcher::beginErrand(unsigned robot, std::size_t stop)
{
    Agent &agent = edit(robot);
    agent.errand = std::make_shared<Errand>(*agent.team, (*agent.stops)[agent.stop = stop]);
    agent.guide = nullptr;
    agent.isDone = agent.isQueued = false;
    agent.since = agent.dueAt = agent.rightUntil = now_;
    agent.failures = 0;
    noteArrival(robot);
}

/// A stop is made only if the robot is there for all of its wait, and a plan must end in the last goal.
void Dispatcher::noteArrival(unsigned robot)
{
    Agent &agent = edit(robot);
    const Course &course = timetable_[robot];
    const bool arrives = mayFinish(agent.errand->team[0], course.state(course.end()));
    agent.arrival = arrives ? course.end() : NEVER;
    if (!arrives)
        agent.dueAt = std::min(agent.dueAt, std::max(now_ + 1, (commit() + course.end()) / 2));
    if (agent.isDone && !arrives && (agent.waitUntil > commit() || (options_.makesPlan && !agent.hasMoreStops())))
    {
        agent.isDone = false;
        agent.waitUntil = std::min(agent.waitUntil, now_);
        agent.since = agent.nearedAt = now_;
        agent.nearest = INFINITY;
    }
}

void Dispatcher::advanceTo(Time now)
{
    timetable_.advanceTo(now_ = now);
    // One that has used up a call's time must not use up the next call's too.
    const auto found = agents_.find(std::exchange(interrupted_, std::nullopt).value_or(FOREVER));
    if (found == agents_.end())
        return;
    Agent &agent = found->second;
    agent.dueAt = agent.nearedAt = now_ + static_cast<Time>(laneOf(agent));
    agent.failures /= 2;
}

void Dispatcher::retryNow()
{
    for (const auto &[robot, agent] : agents_)
        if (agent.dueAt > now_)
            edit(robot).dueAt = now_;
}

bool Dispatcher::movesAfter(Time time) const
{
    return std::any_of(timetable_.courses().begin(), timetable_.courses().end(),
                       [time](const auto &entry) { return entry.second.end() > time; });
}

bool Dispatcher::isUnderWay(unsigned robot) const
{
    const Agent &agent = agents_.at(robot);
    if (agent.isDone || agent.heldUntil > now_)
        return false;
    return agent.arrival < NEVER || (agent.guide && !agent.isQueued && endangered_.count(robot) == 0 &&
                                     timetable_[robot].end() > now_ && !looksAllTheWay(agent));
}

/// Whether its course may be changed.
bool Dispatcher::isFree(unsigned robot) const
{
    return agents_.at(robot).stayUntil() <= commit() && endangered_.count(robot) == 0;
}

/// Those come first that have had their errands for longest.
bool Dispatcher::dispatch()
{
    std::vector<std::pair<Time, unsigned>> due;
    busy_ = 0;
    for (auto &[robot, agent] : agents_)
    {
        if (!agent.isDone && std::max(agent.arrival, agent.stayUntil()) <= now_)
        {
            edit(robot).isDone = true;
            agent.waitUntil = std::max(now_, std::max({agent.arrival, agent.since, agent.stayUntil()}) +
                                                 stepsIn(agent.errand->stop.wait, stepSize()));
            agent.guide = nullptr;
            agent.isQueued = false;
        }
        if (agent.isDone && agent.hasMoreStops() && isFree(robot))
            beginErrand(robot, agent.stop + 1);
        busy_ += agent.isDone && !agent.hasMoreStops() ? 0 : 1;
        if (!agent.isDone && agent.dueAt <= now_)
            due.emplace_back(agent.since, robot);
    }
    if (!endangered_.empty())
        resolve({endangered_.begin(), endangered_.end()});
    std::sort(due.begin(), due.end());
    interrupted_.reset();
    for (const auto &[since, robot] : due)
    {
        if (const Agent &agent = agents_.at(robot); agent.dueAt > now_ || agent.arrival <= commit() || !isFree(robot))
            continue;
        if (stop_())
            return false;
        const std::size_t mark = journal_.size();
        const bool isFirst = searches_ == 0;
        serve(robot);
        if (stop_.hasHeld())
        {
            rollBack(mark);
            interrupted_ = isFirst ? std::optional(robot) : std::nullopt;
            return false;
        }
    }
    return true;
}

Dispatcher::Refusal Dispatcher::setErrand(unsigned robot, const Stop &stop)
{
    edit(robot).stops = std::make_shared<const std::vector<Stop>>(1, stop);
    beginErrand(robot, 0);
    // One that has yet to be told that it is in its goal is not busy.
    busy_ = static_cast<unsigned>(std::count_if(agents_.begin(), agents_.end(),
                                                [this](const auto &entry)
                                                { return !entry.second.isDone && entry.second.arrival > now_; }));
    Agent &agent = edit(robot);
    bool hasWay = agent.arrival < NEVER || endangered_.count(robot) > 0;
    if (!stop_() && agent.arrival > commit())
    {
        reroute(robot);
        hasWay |= agent.guide && !looksAllTheWay(agent);
        if (const std::size_t mark = journal_.size(); !isFree(robot))
            agent.guide = nullptr;
        else if (serve(robot); stop_.hasHeld())
            rollBack(mark);
        hasWay |= agent.arrival < NEVER;
    }
    // If only robots and closed places keep it from its goal, it can wait for them.
    Leg leg = legOf(robot, 0);
    for (const unsigned effort : REFUSAL_EFFORTS)
        if (!hasWay && !stop_())
        {
            ++searches_;
            std::tie(leg.effort, leg.seed) = std::pair(effort, leg.seed + 1);
            hasWay = planner_->findsWayAlone(leg, timetable_, stop_);
        }
    if (hasWay)
        return {};
    abort();
    return label(robot) + (stop_.hasHeld() ? " found no way to its goal in time" : " found no way to its goal");
}
}  // namespace kite
