#include "fleet/Dispatcher.h"

#include "team/Rest.h"

namespace kite
{
namespace
{
/// A robot that makes way may in turn have others make way for it, to this depth in all.
constexpr unsigned DEPTH = 2;
/// After a failure a robot waits this many of its longest edges, and twice as long after each further one, up to a
/// limit.
constexpr double FIRST_PAUSE = 0.5, LONGEST_PAUSE = 8;
/// In a wide goal, this many further places are drawn.
constexpr unsigned MORE_PLACES = 12;
/// Before a goal is refused, a way there is sought on an empty floor, as hard as after so many failures.
constexpr unsigned REFUSAL_EFFORTS[] = {2, 5};

std::vector<TrackPtr> placesIn(const ob::GoalPtr &goal, Team team)
{
    team.setGoal(0, goal);
    const Member &robot = team[0];
    const GoalProfile profile(robot);
    std::vector<std::vector<double>> states = profile.survey.targets;
    Random random(1);
    const OwnedState state = newState(*robot.si);
    for (unsigned draw = 0; draw < MORE_PLACES && !states.empty() && profile.extent > 2 * robot.body.reach; ++draw)
    {
        std::vector<double> drawn(robot.start.size());
        profile.draw(random, drawn.data());
        robot.states->write(drawn.data(), state.get());
        if (goal->isSatisfied(state.get()) && isValidState(robot, drawn))
            states.push_back(drawn);
    }
    std::vector<TrackPtr> places;
    places.reserve(states.size());
    for (const std::vector<double> &values : states)
        places.push_back(std::make_shared<Track>(team.member(0), values, std::vector<double>()));
    return places;
}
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
    ptc_ = &ptc;
    saved_.clear();
    tracksBefore_.clear();
    threatened_.clear();
    searches_ = 0;
}

bool Dispatcher::prepare()
{
    if (isPrepared_ || !planner_->prepare(*ptc_))
        return isPrepared_;
    timetable_.index(planner_->team(), planner_->roadmaps());
    for (const auto &[robot, agent] : agents_)
        if (agent.hitsWall || !conflictsOf(robot, now_).empty())
            endangered_.insert(robot);
    return isPrepared_ = true;
}

void Dispatcher::enrol(unsigned number, const Robot &robot, const Team &alone, unsigned kind)
{
    TrackBuilder halt(alone.member(0), robot.start);
    Agent agent;
    agent.hitsWall = !halt.brake();
    const Course course{halt.track(), now_};
    if (!isAtRest(alone[0], course.state(course.end())))
        throw Error("robot ", robot.name.empty() ? std::to_string(number) : robot.name,
                    " cannot stand still, which all must where there are stops or replanning; "
                    "it needs limits that allow that, and a Robot::brake if the null control does not stop it");
    std::vector<Stop> errands = robot.stops;
    errands.push_back({robot.goal});
    agent.team = std::make_shared<const Team>(alone);
    agent.kind = kind;
    agent.errands = std::make_shared<const std::vector<Stop>>(std::move(errands));
    agents_[number] = std::move(agent);
    timetable_.set(number, course);
    beginErrand(number, 0);
}

std::string Dispatcher::label(unsigned owner) const
{
    if (owner >= Timetable::FIRST_OBSTACLE)
        return timetable_[owner].track->steps() > 0 ? "a moving obstacle" : "a blocked place";
    const std::string &name = agents_.at(owner).member()->name;
    return "robot " + (name.empty() ? std::to_string(owner) : name);
}

std::vector<unsigned> Dispatcher::allRobots() const
{
    std::vector<unsigned> robots;
    robots.reserve(agents_.size());
    for (const auto &[robot, agent] : agents_)
        robots.push_back(robot);
    return robots;
}

std::vector<unsigned> Dispatcher::changed() const
{
    std::vector<unsigned> robots;
    for (const auto &[robot, track] : tracksBefore_)
        if (agents_.count(robot) > 0 && timetable_[robot].track != track)
            robots.push_back(robot);
    return robots;
}

/// A robot whose sampler limits its motions cannot have one cut short.
Time Dispatcher::departureOf(unsigned robot) const
{
    const Member &member = *agents_.at(robot).member();
    return std::max(now_ + latency_, member.limitsChange || member.keepsDurations() ? timetable_[robot].end() : 0);
}

Dispatcher::Agent &Dispatcher::edit(unsigned robot)
{
    Agent &agent = agents_.at(robot);
    saved_.try_emplace(robot, agent, timetable_[robot]);
    return agent;
}

void Dispatcher::undo()
{
    for (const auto &[robot, before] : std::exchange(saved_, {}))
    {
        agents_[robot] = before.first;
        if (timetable_[robot].track != before.second.track)
            timetable_.set(robot, before.second);
    }
}

void Dispatcher::setCourse(unsigned robot, const Course &course)
{
    edit(robot);
    tracksBefore_.try_emplace(robot, timetable_[robot].track);
    timetable_.set(robot, course);
}

/// It keeps as much of the past as the delay covers: a robot that runs late may still be there.
void Dispatcher::continueWith(unsigned robot, Time from, const TrackPtr &next)
{
    const Course &old = timetable_[robot];
    if (next->steps() == 0 && from >= old.end())
        return;
    const Time first = std::clamp(now_ - delay_, old.start, from);
    TrackBuilder course(agents_.at(robot).member(), old.state(first));
    course.follow(old, first, from);
    course.follow({next}, 0, next->steps());
    setCourse(robot, {course.track(), first});
}

void Dispatcher::beginErrand(unsigned robot, std::size_t errand)
{
    Agent &agent = edit(robot);
    agent.errand = errand;
    agent.places = placesIn(agent.stop().goal, *agent.team);
    agent.phase = Phase::Waiting;
    agent.since = agent.retryAt = now_;
    agent.isQueued = false;
    agent.failures = 0;
}

void Dispatcher::advanceTo(Time now)
{
    // One that has used up a call's time must not use up the next call's too.
    if (!due_.empty() && agents_.count(due_.back()) > 0)
        backOff(due_.back());
    due_.clear();
    timetable_.advanceTo(now_ = now);
}

void Dispatcher::retryNow()
{
    for (auto &[robot, agent] : agents_)
        agent.retryAt = now_;
}

void Dispatcher::backOff(unsigned robot)
{
    Agent &agent = edit(robot);
    const double edges = std::min(FIRST_PAUSE * std::pow(2, agent.failures++), LONGEST_PAUSE);
    agent.retryAt = now_ + 1 + static_cast<Time>(edges * agent.member()->si->getMaxControlDuration());
}

/// Those that are nearest their goals come first, and then those that have waited longest.
bool Dispatcher::dispatch()
{
    if (due_.empty())
    {
        resolve({endangered_.begin(), endangered_.end()});
        std::vector<std::tuple<Time, Time, unsigned>> order;
        for (auto &[robot, agent] : agents_)
        {
            if (const Time arrival = timetable_[robot].end(); agent.phase == Phase::Driving && arrival <= now_)
            {
                agent.phase = Phase::Arrived;
                agent.stayUntil = std::max(
                    {agent.stayUntil, now_, std::max(arrival, agent.since) + stepsIn(agent.stop().wait, stepSize())});
            }
            if (agent.stayUntil > now_ + latency_ || endangered_.count(robot) > 0)
                continue;
            if (agent.phase == Phase::Arrived && agent.hasMoreErrands())
                beginErrand(robot, agent.errand + 1);
            if (agent.phase == Phase::Waiting && agent.retryAt <= now_)
                order.emplace_back(stepsToGoal(robot), agent.since, robot);
        }
        std::sort(order.rbegin(), order.rend());
        for (const auto &entry : order)
            due_.push_back(std::get<2>(entry));
    }
    for (; !due_.empty(); due_.pop_back())
    {
        const unsigned before = searches_;
        serve(due_.back());
        if (searches_ > before && isStopped())
            return undo(), false;
    }
    return true;
}

void Dispatcher::serve(unsigned robot)
{
    saved_.clear();
    const std::optional<unsigned> holder = holderOfGoal(robot);
    const bool isOpen = !holder || canMakeWay(*holder) || mayTakeOver(robot, *holder);
    if (isOpen && claimGoal(robot, DEPTH))
        return;
    undo();
    if (!(agents_.at(robot).isQueued || queueUp(robot)) || isOpen)
        backOff(robot);
}

Dispatcher::Refusal Dispatcher::setErrand(unsigned robot, const Stop &stop)
{
    const Agent before = agents_.at(robot);
    const Course course = timetable_[robot];
    edit(robot).errands = std::make_shared<const std::vector<Stop>>(1, stop);
    beginErrand(robot, 0);
    const Agent &agent = agents_.at(robot);
    if (agent.stayUntil <= now_ + latency_ && endangered_.count(robot) == 0)
        serve(robot);
    // If only robots and blocked places keep it from its goal, it can wait for them.
    bool hasWay = agent.phase == Phase::Driving || endangered_.count(robot) > 0;
    std::vector<unsigned> everyone;
    for (const auto &entry : timetable_.courses())
        everyone.push_back(entry.first);
    for (const unsigned effort : REFUSAL_EFFORTS)
        hasWay = hasWay || (!isStopped() && search(robot, findRoom(robot).first, everyone, effort));
    if (hasWay)
        return {};
    saved_.insert_or_assign(robot, std::pair(before, course));
    undo();
    return label(robot) + (isStopped() ? " found no way to its goal in time" : " found no way to its goal");
}
}  // namespace kite
