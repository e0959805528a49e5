#include <kite/team/Team.h>

namespace kite
{
Team::Team(ContactRules rules) : rules_(rules)
{
    if (!(rules.clearance >= 0 && std::isfinite(rules.clearance)))
        throw Error("A team's clearance must be finite and not negative, not ", rules.clearance);
}

void Team::add(Robot robot)
try
{
    if (!robot.si || !robot.goal || robot.body.parts.empty())
        throw Error("it needs a space information, a goal and a body");
    if (!robot.si->getStatePropagator())
        throw Error("its space information has no state propagator");
    if (!robot.si->isSetup())
        robot.si->setup();
    const double step = robot.si->getPropagationStepSize();
    if (size() > 0 && std::abs(step - stepSize()) > 1e-12 * step)
        throw Error("its step size is ", step, " s, but robot 0 has ", stepSize(),
                    " s; a team shares one clock, so give all the same with setPropagationStepSize");
    MemberPtr &kind = kinds_[robot.si.get()];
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
    obstacles_.push_back(std::make_shared<Track>(shape, waypoints, stepSize()));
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
}  // namespace kite
