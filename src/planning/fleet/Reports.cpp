#include "fleet/Dispatcher.h"

#include "fleet/Escape.h"
#include "team/Margin.h"

#include <kite/support/Angle.h>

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

/// The closed places that a robot stands in at a time.
std::vector<unsigned> Dispatcher::placesAt(unsigned robot, Time time) const
{
    std::vector<unsigned> places;
    const Course &course = timetable_[robot];
    if (options_.makesPlan || time < course.end())
        return places;
    for (const Conflict &conflict : conflictsOf(robot, time))
        if (conflict.other >= Timetable::FIRST_OBSTACLE && timetable_[conflict.other].track->steps() == 0)
            places.push_back(conflict.other);
    return places;
}

/// A robot that runs late may yet drive through a place that has been closed behind its course.
bool Dispatcher::isEndangered(unsigned robot) const
{
    const auto isClosed = [this](const Conflict &conflict)
    { return conflict.other >= Timetable::FIRST_OBSTACLE && timetable_[conflict.other].track->steps() == 0; };
    const Course &course = timetable_[robot];
    const Time late = std::clamp(now_ - delay_, course.start, now_);
    const std::vector<Conflict> past = late < now_ ? conflictsOf(robot, late) : std::vector<Conflict>();
    return course.validFrom > now_ || std::any_of(past.begin(), past.end(), isClosed) ||
           !conflictsOf(robot, now_).empty();
}

/// Whether a robot will break a rule after the latency, other than by driving clear or being driven clear of.
bool Dispatcher::mustEvade(unsigned robot) const
{
    const Course &course = timetable_[robot];
    const std::vector<Conflict> conflicts = conflictsOf(robot, commit());
    const auto isUnexcused = [&](const Conflict &conflict)
    {
        return conflict.steps.last == FOREVER ||
               !(contains(course.excused, conflict.other) || contains(timetable_[conflict.other].excused, robot));
    };
    return std::any_of(conflicts.begin(), conflicts.end(), isUnexcused) ||
           (course.validFrom > commit() + 1 && isValidState(*agents_.at(robot).member(), course.state(commit())));
}

/// Each robot in conflict looks for another course. One that finds none brakes, which may put others in conflict.
/// Those that then stand too close to something drive clear of it.
void Dispatcher::resolve(std::vector<unsigned> suspects)
{
    std::set<unsigned> braked, due;
    const auto mayMove = [this](unsigned robot) { return agents_.at(robot).stayUntil() <= commit(); };
    for (std::size_t next = 0; next < suspects.size(); ++next)
    {
        const unsigned robot = suspects[next];
        if (endangered_.count(robot) == 0 || agents_.at(robot).dueAt <= now_)
            due.insert(robot);
        if (!mayMove(robot) || !mustEvade(robot) || (due.count(robot) > 0 && evade(robot)) ||
            !braked.insert(robot).second)
            continue;
        brake(robot, commit());
        for (const unsigned rival : rivalsOf(robot))
            if (braked.count(rival) == 0)
                suspects.push_back(rival);
    }
    for (const unsigned robot : due)
        if (mayMove(robot) && (mustEvade(robot) || timetable_[robot].validFrom == NEVER) &&
            (placesAt(robot, std::max(commit(), timetable_[robot].end())).empty() || !evade(robot)) && !escape(robot))
        {
            Agent &agent = edit(robot);
            agent.dueAt = now_ + 1 + static_cast<Time>(laneOf(agent)) * std::min(++agent.failures, options_.mostEffort);
        }
    suspects.insert(suspects.end(), endangered_.begin(), endangered_.end());
    endangered_.clear();
    for (const unsigned robot : std::set(suspects.begin(), suspects.end()))
        if (isEndangered(robot))
        {
            const std::vector<unsigned> rivals = rivalsOf(robot);
            endangered_.insert(robot);
            endangered_.insert(rivals.begin(), rivals.end());
        }
}

/// On towards its goal, or else anywhere.
bool Dispatcher::evade(unsigned robot)
{
    const Course &course = timetable_[robot];
    // No search gets a robot out of a conflict that it is in already.
    for (const Conflict &conflict : conflictsOf(robot, commit()))
        if (conflict.steps.first <= 1 && !contains(placesAt(robot, std::max(commit(), course.end())), conflict.other))
            return false;
    const Agent &agent = agents_.at(robot);
    const std::size_t mark = journal_.size();
    for (const bool goesAside : {false, true})
    {
        if (!agent.guide && !agent.isDone)
            reroute(robot);
        Attempt attempt{std::min(agent.failures, options_.mostEffort), goesAside, true, goesAside};
        if (!stop_() && (goesAside ? improve(robot, attempt) : advance(robot, attempt)) && !mustEvade(robot))
        {
            edit(robot).dueAt = now_;
            return true;
        }
        rollBack(mark);
    }
    return false;
}

/// From the first step at which braking keeps the robot off the walls, unless its course ends as soon anyway.
void Dispatcher::brake(unsigned robot, Time from)
{
    for (; from < timetable_[robot].end(); ++from)
        if (TrackBuilder halt(agents_.at(robot).member(), timetable_[robot].state(from)); halt.brake())
        {
            if (from + halt.steps() < timetable_[robot].end())
                follow(robot, {halt.track(), from});
            Agent &agent = edit(robot);
            agent.dueAt = agent.rightUntil = now_;
            return;
        }
}

/// From where it comes to rest too close to a wall, or to robots that do so too.
bool Dispatcher::escape(unsigned robot)
{
    const Course &course = timetable_[robot];
    Time departure = std::max(commit(), course.end());
    std::vector<unsigned> hidden;
    std::vector<TrackPtr> neighbours;
    for (const Conflict &conflict : conflictsOf(robot, departure))
        if (const Course &other = timetable_[conflict.other]; conflict.steps.last == FOREVER)
        {
            hidden.push_back(conflict.other);
            neighbours.push_back(other.track->robot() ? std::make_shared<Track>(agents_.at(conflict.other).member(),
                                                                                other.state(NEVER), State())
                                                      : other.track);
            departure = std::max(departure, other.end());
        }
    if (options_.makesPlan || (neighbours.empty() && course.validFrom != NEVER) || stop_())
        return false;
    hidden.push_back(robot);
    ++searches_;
    Random random(legOf(robot, 0).seed);
    const MemberPtr &member = agents_.at(robot).member();
    const Timeline others(timetable_.traffic().timeline(), hidden, timetable_.stepOf(departure));
    const ContactRules &rules = planner_->team().rules();
    TrackPtr track =
        findWayOut(member, course.state(departure), neighbours, others, rules,
                   1 + std::min(agents_.at(robot).failures, options_.mostEffort), random, [this] { return stop_(); });
    if (!track && !stop_())
        track = findEscape(member, course.state(departure), neighbours, others, rules.clearance, random);
    if (!track)
        return false;
    Course next = checkedCourse(track, departure);
    next.excused = std::move(hidden);
    follow(robot, next);
    edit(robot).dueAt = now_;
    return true;
}

/// A robot that runs late may not yet have left a place that its course has.
void Dispatcher::reportStay(unsigned robot, Time steps)
{
    const Course &course = timetable_[robot];
    Time from = now_;
    for (Time time = now_; time >= std::max(now_ - delay_, course.start); --time)
        if (isAtRest(*agents_.at(robot).member(), course.state(time)))
        {
            from = time;
            break;
        }
    brake(robot, from);
    Agent &agent = edit(robot);
    // Those that go round it may now do better.
    if (agent.heldUntil > commit() + steps)
        forgetRoutes();
    agent.heldUntil = std::max(now_ + steps, course.end());
    agent.guide = nullptr;
    agent.dueAt = now_;
    std::vector<unsigned> suspects = rivalsOf(robot);
    suspects.push_back(robot);
    resolve(suspects);
}

/// Until an answer can reach the robot, it goes on with the controls that it has.
Dispatcher::Refusal Dispatcher::reportState(unsigned robot, State state)
{
    const MemberPtr member = agents_.at(robot).member();
    for (unsigned i = 0; i < state.size(); ++i)
        if (const Coordinate &c = (*member->states)[i];
            c.kind == Coordinate::Kind::Angle && !(state[i] >= c.low && state[i] < c.high))
            state[i] = wrapAngle(state[i]);
    if (!isNearlyValid(*member, state, planner_->team().rules().clearance))
    {
        threatened_ = {robot};
        return label(robot) + " is reported in a state that is not valid, nor near one that is";
    }
    TrackBuilder course(member, state);
    for (Time time = now_; time < std::min(commit(), timetable_[robot].end()); ++time)
        if (!course.advance(timetable_[robot].control(time).data(), 1))
            break;
    course.brake();
    setCourse(robot, checkedCourse(course.track(), now_));
    Agent &agent = edit(robot);
    agent.dueAt = agent.rightUntil = now_;
    if (agent.guide && (agent.nearest = toGoOf(robot, timetable_[robot])) == INFINITY)
        agent.guide = nullptr;
    endangered_.erase(robot);
    std::vector<unsigned> suspects = rivalsOf(robot);
    suspects.insert(suspects.begin(), robot);
    resolve(suspects);
    if (!agent.isDone && agent.arrival == NEVER && isFree(robot) && !stop_())
        serve(robot);
    return {};
}

/// For the robots that there are now and one more, so that kinds which have left are forgotten. No course changes.
void Dispatcher::renewPlanner(const Member &newcomer)
{
    Team robots(planner_->team().rules());
    for (const auto &[robot, agent] : agents_)
        robots.add(*agent.member());
    robots.add(newcomer);
    auto planner = std::make_unique<LegPlanner>(robots, options_.bundlesFor(robots), options_.legs);
    planner->prepare(ob::plannerNonTerminatingCondition());
    timetable_.index(planner->team(), planner->lattice().grid());
    tolls_.clear();
    unsigned kind = 0;
    for (auto &[robot, agent] : agents_)
    {
        agent.kind = kind++;
        agent.guide = nullptr;
        agent.errand->trip.reset();
    }
    planner_ = std::move(planner);
}

Dispatcher::Refusal Dispatcher::add(const Robot &robot, unsigned &number)
{
    const Team alone = probed(planner_->team(), robot);
    if (!mayStart(alone.member(0)))
        return "the new robot starts in a state that is not valid";
    const auto isAlike = [&](const Member &other)
    { return other.si == robot.si && other.body.reach == robot.body.reach && other.sag >= alone[0].sag; };
    unsigned kind = 0;
    while (kind < planner_->team().size() && !isAlike(planner_->team()[kind]))
        ++kind;
    if (kind == planner_->team().size())
    {
        renewPlanner(alone[0]);
        kind = planner_->team().size() - 1;
    }
    enrol(number = unusedNumber(timetable_, 0), robot, alone, kind);
    std::vector<unsigned> suspects = rivalsOf(number);
    // It may stand inside the clearance of a wall, or of robots that stand too. It drives clear when it can.
    const auto standsNear = [&](const Conflict &conflict)
    {
        const Course &other = timetable_[conflict.other];
        return conflict.other < Timetable::FIRST_OBSTACLE && other.end() <= now_ &&
               isInMargin(gapBetween(*timetable_[number].track, 0, *other.track, FOREVER),
                          planner_->team().rules().clearance);
    };
    const std::vector<Conflict> conflicts = conflictsOf(number, now_);
    const bool isDocked =
        timetable_[number].end() <= now_ && std::all_of(conflicts.begin(), conflicts.end(), standsNear);
    suspects.push_back(number);
    resolve(suspects);

    if (isDocked)
        return {};
    std::set_difference(endangered_.begin(), endangered_.end(), endangeredBefore_.begin(), endangeredBefore_.end(),
                        std::inserter(threatened_, threatened_.end()));
    if (threatened_.empty())
        return {};
    threatened_.erase(number);
    abort();
    return (threatened_.empty() ? "the new robot" : label(*threatened_.begin())) +
           (stop_.hasHeld() ? " found no way to keep clear in time" : " could not keep clear");
}

/// The place has been closed for as long as a robot may run late.
unsigned Dispatcher::block(const Shape &shape)
{
    const unsigned owner = unusedNumber(timetable_, Timetable::FIRST_OBSTACLE);
    setCourse(owner, {std::make_shared<Track>(shape.placed(-shape.centre, 0), std::vector<Waypoint>{{0, shape.centre}},
                                              stepSize()),
                      std::max<Time>(now_ - delay_, 0)});
    forgetRoutes();
    std::vector<unsigned> suspects;
    for (const auto &[robot, agent] : agents_)
        if (isEndangered(robot))
            suspects.push_back(robot);
    resolve(suspects);
    return owner;
}

void Dispatcher::remove(unsigned owner)
{
    if (agents_.count(owner) == 0 || agents_.at(owner).stayUntil() > commit())
        forgetRoutes();
    if (agents_.count(owner) > 0)
    {
        edit(owner);
        agents_.erase(owner);
    }
    setCourse(owner, {});
    endangered_.erase(owner);
    for (auto robot = endangered_.begin(); robot != endangered_.end();)
        robot = isEndangered(*robot) ? std::next(robot) : endangered_.erase(robot);
}
}  // namespace kite
