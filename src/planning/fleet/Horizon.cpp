#include "fleet/Dispatcher.h"

namespace kite
{
namespace
{
// Times are in lanes: what it takes the robot to cross one.
/// A window is this long if this many robots or more are busy. With fewer it grows as the square, which keeps the work
/// about the same.
constexpr float WINDOW = 5;
constexpr float CROWD = 64;
/// It also grows as this power of the robot's priority.
constexpr float SIGHT_BY_PRIORITY = 0.2F;
/// A guide is made again after this long, and this share of the time that the errand has taken: so in the end a robot
/// keeps to one route.
constexpr float REROUTE = 5;
constexpr float REROUTE_SHARE = 0.05F;
/// Tolls are made again after one lane's time for so many robots.
constexpr float ROBOTS_PER_LANE = 200;
}  // namespace

bool Dispatcher::goesByLattice(const Agent &agent) const
{
    return !agent.member()->runningCost && planner_->tripOf(agent.kind, *agent.errand);
}

float Dispatcher::laneOf(const Agent &agent) const
{
    const LatticeGraph *graph = planner_->graph(agent.kind);
    return graph ? graph->laneSteps() : static_cast<float>(agent.member()->si->getMaxControlDuration());
}

/// The shortest. It has room for the slowest manoeuvre, or that would never pay.
float Dispatcher::windowOf(const Agent &agent) const
{
    const LatticeGraph *graph = planner_->graph(agent.kind);
    return std::max(WINDOW * laneOf(agent), graph ? static_cast<float>(graph->bundle.slowestTurn()) * 2 : 0);
}

/// The window that the floor allows now.
float Dispatcher::sightOf(const Agent &agent) const
{
    return busy_ <= 1 ? INFINITY : std::pow(CROWD / static_cast<float>(busy_), 2.0F) * WINDOW * laneOf(agent);
}

bool Dispatcher::looksAllTheWay(const Agent &agent) const
{
    return !agent.guide || sightOf(agent) > 2 * (agent.nearest + windowOf(agent));
}

/// The horizon of a course in force never comes nearer, and near the goal it leaves time to line up.
Leg Dispatcher::legOf(unsigned robot, unsigned effort)
{
    const Agent &agent = agents_.at(robot);
    const Leg::Aim aim = agent.isDone ? Leg::Aim::Aside : agent.isQueued ? Leg::Aim::Queue : Leg::Aim::Goal;
    Leg leg{robot, agent.kind, *agent.errand, aim, agent.guide.get(), now_};
    leg.seed = mix(mix(mix(options_.seed, now_), robot), agent.failures);
    if (!agent.guide)
        return leg;
    const float least = doubled(windowOf(agent), effort) * std::pow(priorityOf(agent), SIGHT_BY_PRIORITY);
    const float toGo = agent.guide->toGo(centreOf(robot, commit()));
    float window = std::clamp(sightOf(agent), least, least + 2 * toGo);
    window += toGo < window ? windowOf(agent) : 0;
    leg.objective = {
        std::max(static_cast<float>(latency_) + window, static_cast<float>(timetable_[robot].end() - now_))};
    return leg;
}

Point Dispatcher::centreOf(unsigned robot, Time time) const
{
    const Course &course = timetable_[robot];
    return planner_->graph(agents_.at(robot).kind)->bundle.vehicle.centreOf(course.track->state(course.stepAt(time)));
}

/// From the end of a course, for a robot that has a guide.
float Dispatcher::toGoOf(unsigned robot, const Course &course)
{
    const Agent &agent = agents_.at(robot);
    LatticeGraph &graph = *planner_->graph(agent.kind);
    if (course.visits.empty() || course.visits.back().last != NEVER)
        return agent.guide->toGo(graph.bundle.vehicle.centreOf(course.track->state(course.track->steps())));
    const LatticeState &end = course.visits.back().state;
    return agent.guide->toGo(graph.at(end.cell), end.mode);
}

/// Whether the end of a course does, for a robot that has a guide.
bool Dispatcher::barsExit(unsigned robot, const Course &course)
{
    const Agent &agent = agents_.at(robot);
    LatticeGraph &graph = *planner_->graph(agent.kind);
    const Point centre = graph.bundle.vehicle.centreOf(course.track->state(course.track->steps()));
    return agent.guide->barsExit(graph.at(graph.bundle.grid.nearest(centre)));
}

/// As a WindowSearch counts it.
float Dispatcher::costOf(unsigned robot, const Course &course, const Objective &objective)
{
    const Agent &agent = agents_.at(robot);
    const auto steps = static_cast<float>(std::max(course.end(), commit()) - now_);
    if (!agent.guide)
        return objective.ofTime(steps);
    LatticeGraph &graph = *planner_->graph(agent.kind);
    float tolls = 0;
    for (std::size_t i = 1; i < course.visits.size(); ++i)
        if (course.visits[i - 1].last >= commit())
            tolls +=
                agent.guide->toll(graph.at(course.visits[i - 1].state.cell), graph.at(course.visits[i].state.cell));
    if (mayFinish(agent.errand->team[0], course.state(NEVER)))
        return objective.ofEnd(steps, tolls, 0, true);
    return objective.ofEnd(steps, tolls, toGoOf(robot, course), false) +
           (agent.isQueued && barsExit(robot, course) ? WindowSearch::BARRING * graph.laneSteps() : 0);
}

/// They take longer to make for more robots, and each robot changes them less.
std::shared_ptr<Tolls> Dispatcher::tollsFor(const Agent &agent)
{
    LatticeGraph &graph = *planner_->graph(agent.kind);
    auto &[tolls, madeAt, madeOf] = tolls_[&graph];
    const auto guided = static_cast<std::size_t>(
        std::count_if(agents_.begin(), agents_.end(), [](const auto &entry) { return entry.second.guide != nullptr; }));
    if (tolls && static_cast<float>(now_ - madeAt) <= laneOf(agent) * static_cast<float>(guided) / ROBOTS_PER_LANE &&
        guided <= madeOf + madeOf / 8)
        return tolls;
    std::vector<std::vector<Cell>> routes;
    std::vector<Tolls::Closure> closures;
    for (const auto &[owner, course] : timetable_.courses())
    {
        const auto other = agents_.find(owner);
        if (other != agents_.end() && other->second.guide)
            routes.push_back(other->second.guide->routeFrom(centreOf(owner, now_)));
        const float closed = other == agents_.end() ? INFINITY : static_cast<float>(other->second.stayUntil() - now_);
        for (unsigned part = 0; closed > windowOf(agent) && part < course.track->parts(); ++part)
            closures.push_back({course.track->part(course.track->steps(), part), closed});
    }
    std::tie(tolls, madeAt, madeOf) =
        std::tuple(std::make_shared<Tolls>(graph, routes, std::move(closures)), now_, guided);
    return tolls;
}

/// Gives a robot a new guide, if the lattice has a way. What it has fallen back since it was nearest carries over.
void Dispatcher::reroute(unsigned robot)
{
    Agent &agent = edit(robot);
    const float lost = agent.guide ? std::max(toGoOf(robot, timetable_[robot]) - agent.nearest, 0.0F) : 0;
    if (!std::exchange(agent.guide, nullptr))
        agent.nearedAt = std::max(commit(), agent.stayUntil());
    if (!goesByLattice(agent))
        return;
    agent.guide = std::make_shared<Guide>(*planner_->graph(agent.kind), tollsFor(agent), centreOf(robot, commit()),
                                          agent.errand->trip->goalCentre);
    agent.rerouteAt =
        now_ + static_cast<Time>(REROUTE * laneOf(agent) + REROUTE_SHARE * static_cast<float>(now_ - agent.since));
    const float toGo = toGoOf(robot, timetable_[robot]);
    agent.nearest = std::max(toGo - lost, std::min(toGo, laneOf(agent)));
    if (toGo == INFINITY)
        agent.guide = nullptr;
}

/// For when places have been closed or opened.
void Dispatcher::forgetRoutes()
{
    tolls_.clear();
    for (auto &[robot, agent] : agents_)
        if (!agent.isDone)
        {
            edit(robot).guide = nullptr;
            agent.dueAt = agent.arrival < NEVER ? agent.dueAt : now_;
        }
}
}  // namespace kite
