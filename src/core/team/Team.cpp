#include <kite/team/Team.h>

#include "bundle/Fingerprint.h"
#include "team/Rest.h"

#include <algorithm>

namespace kite
{
namespace
{
/// Cheap enough for each robot of a thousand, which probing is not.
bool hasSameBounds(const Member &robot)
{
    const StateLayout now(*robot.si->getStateSpace());
    const std::vector<Coordinate> &then = robot.states->coordinates();
    const auto same = [](const Coordinate &a, const Coordinate &b) { return a.low == b.low && a.high == b.high; };
    return robot.controls->isCurrent() &&
           std::equal(then.begin(), then.end(), now.coordinates().begin(), now.coordinates().end(), same);
}
}  // namespace

Team::Team(ContactRules rules) : rules_(rules)
{
    if (!(rules.clearance >= 0 && std::isfinite(rules.clearance)))
        throw Error("A team's clearance must be finite and not negative, not ", rules.clearance);
    if (!(rules.delay >= 0 && std::isfinite(rules.delay)))
        throw Error("A team's delay must be finite and not negative, not ", rules.delay);
}

void Team::add(Robot robot)
try
{
    if (!robot.si || !robot.goal || robot.body.parts.empty())
        throw Error("it needs a space information, a goal and a body");
    for (const Stop &stop : robot.stops)
        checkStop(stop);
    if (!robot.si->getStatePropagator())
        throw Error("its space information has no state propagator");
    if (!robot.si->isSetup())
        robot.si->setup();
    const double step = robot.si->getPropagationStepSize();
    if (size() > 0 && std::abs(step - stepSize()) > 1e-12 * step)
        throw Error("its step size is ", step, " s, but robot 0 has ", stepSize(),
                    " s; a team shares one clock, so give all the same with setPropagationStepSize");
    MemberPtr &kind = kinds_[robot.si.get()];
    if (kind && !hasSameBounds(*kind))
    {
        robot.pose = robot.pose || !kind->isPoseStated ? robot.pose : kind->pose;
        kind = nullptr;
    }
    const MemberPtr member = std::make_shared<Member>(std::move(robot), kind.get());
    Track::standing(member);  // Checks the body.
    members_.push_back(member);
    if (!kind)
        kind = members_.back();
}
catch (const Error &error)
{
    throw Error("Robot ", size(), ": ", error.what());
}

void Team::addObstacle(const Shape &shape, const std::vector<Waypoint> &waypoints)
{
    obstacles_.push_back(std::make_shared<Track>(shape, waypoints, stepSize(), rules_.continuous));
    routes_.emplace_back(shape, waypoints);
}

std::string Team::label(unsigned robot) const
{
    if (robot >= size())
        return text("moving obstacle ", robot - size());
    return "robot " + (members_[robot]->name.empty() ? std::to_string(robot) : members_[robot]->name);
}

double Team::stepSize() const
{
    if (members_.empty())
        throw Error("The team has no robot yet, and so no step size");
    return members_.front()->si->getPropagationStepSize();
}

unsigned Team::delaySteps() const
{
    constexpr double MOST = 1e6;
    const double steps = members_.empty() ? 0 : std::floor(rules_.delay / stepSize() + 1e-6);
    if (steps > MOST)
        throw Error("A team's delay of ", rules_.delay, " s is more than a million of its steps");
    return static_cast<unsigned>(steps);
}

void Team::setStart(unsigned robot, std::vector<double> start)
{
    const Member &old = *members_.at(robot);
    if (start.size() != old.start.size())
        throw Error("Robot ", robot, ": a start needs ", old.start.size(), " coordinates, not ", start.size());
    // The space information may have been given another checker meanwhile.
    const auto *checker = dynamic_cast<const StepValidityChecker *>(old.si->getStateValidityChecker().get());
    if (start == old.start && checker == old.stepChecker)
        return;
    const auto moved = std::make_shared<Member>(old);
    moved->stepChecker = checker;
    moved->start = std::move(start);
    members_[robot] = moved;
}

void Team::setGoal(unsigned robot, ob::GoalPtr goal)
{
    if (!goal)
        throw Error("Robot ", robot, ": it needs a goal");
    const auto changed = std::make_shared<Member>(*members_.at(robot));
    changed->goal = std::move(goal);
    members_[robot] = changed;
}

bool Team::hasStops() const
{
    return std::any_of(members_.begin(), members_.end(), [](const MemberPtr &robot) { return !robot->stops.empty(); });
}

Team Team::refreshed() const
{
    std::map<const oc::SpaceInformation *, std::uint64_t> fingerprints;
    for (const auto &[si, kind] : kinds_)
    {
        FlatSystem dynamics(*si);
        fingerprints[si] = quickFingerprintOf(dynamics);
    }
    const auto isCurrent = [&](const MemberPtr &robot) { return robot->fingerprint == fingerprints[robot->si.get()]; };
    if (std::all_of(members_.begin(), members_.end(), isCurrent))
        return *this;
    Team team(rules_);
    for (const MemberPtr &robot : members_)
        team.add(static_cast<const Robot &>(*robot));
    for (const auto &[shape, waypoints] : routes_)
        team.addObstacle(shape, waypoints);
    return team;
}

Team Team::alone(unsigned robot) const
{
    Team team(rules_);
    team.members_ = {members_.at(robot)};
    team.kinds_[members_[robot]->si.get()] = members_[robot];
    return team;
}
}  // namespace kite
