#include <kite/team/MapChecker.h>

#include "team/Proof.h"

#include <array>

namespace kite
{
namespace
{
/// The robot as a team would hold it, but with no share in the space information, which is to own the checker.
Member placerOf(Robot robot)
{
    if (!robot.si)
        throw Error("A MapChecker needs a robot with a space information");
    robot.si = oc::SpaceInformationPtr(oc::SpaceInformationPtr(), robot.si.get());
    robot.goal = nullptr;
    robot.si->getStateSpace()->setup();
    robot.si->getControlSpace()->setup();
    try
    {
        return {std::move(robot), nullptr};
    }
    catch (const Error &error)
    {
        throw Error("A MapChecker cannot place this robot: ", error.what());
    }
}

double coreOf(const Body &body)
{
    double core = -body.reach;
    for (Shape part : body.place ? std::vector<Shape>() : body.parts)
    {
        part.centre.z() = part.half.z() = 0;
        core = std::max(core, -gap(Shape(), part));
    }
    return core;
}

/// The coordinates of a state or a control, in a thread's own scratch.
template <class Layout, class Object>
const double *valuesIn(std::vector<double> &scratch, const Layout &layout, const Object *object)
{
    scratch.resize(layout.size());
    layout.read(object, scratch.data());
    return scratch.data();
}
}  // namespace

MapChecker::MapChecker(const Robot &robot, OccupancyMapPtr map, ContactRules rules)
  : StepValidityChecker(robot.si.get()), robot_(placerOf(robot)), map_(std::move(map)), rules_(rules),
    core_(coreOf(robot.body))
{
    if (!map_ || !(rules.clearance >= 0 && std::isfinite(rules.clearance)))
        throw Error("A MapChecker needs a map, and a clearance that is finite and not negative");
}

bool MapChecker::isValid(const ob::State *state) const
{
    return si_->satisfiesBounds(state) && !findContact(nullptr, nullptr, state);
}

bool MapChecker::isStepValid(const ob::State *from, const oc::Control *control, const ob::State *to) const
{
    return isValid(to) && !(rules_.continuous && findContact(from, control, to));
}

std::string MapChecker::describeFault(const ob::State *from, const oc::Control *control, const ob::State *to) const
{
    if (!si_->satisfiesBounds(to))
        return "is outside its bounds";
    const auto cell = findContact(rules_.continuous ? from : nullptr, control, to);
    if (!cell)
        return {};
    return (rules_.clearance > 0 ? text("comes within ", rules_.clearance, " m of ") : "hits ") + map_->describe(*cell);
}

bool MapChecker::isBlocked(const Point &position, double radius) const
{
    // Nothing bounds how far a user's robot may leap between two steps.
    return rules_.continuous && map_->isNear(position, core_ + rules_.clearance - radius - PROOF_MARGIN);
}

std::optional<OccupancyMap::Cell> MapChecker::findContact(const ob::State *from, const oc::Control *control,
                                                          const ob::State *to) const
{
    thread_local std::vector<double> startScratch, endScratch, controlScratch;
    thread_local std::array<Shape, Body::MAX_PARTS> before, after;
    const bool moves = from && control;
    const double *const end = valuesIn(endScratch, *robot_.states, to);
    const double *const start = moves ? valuesIn(startScratch, *robot_.states, from) : end;
    const double travel = moves ? (robot_.position(end) - robot_.position(start)).norm() + robot_.sag : 0;
    if (map_->distanceBound(robot_.position(end)) > robot_.body.reach + travel + rules_.clearance)
        return std::nullopt;

    robot_.place(to, end, after.data());
    if (moves)
        robot_.place(from, start, before.data());
    for (unsigned part = 0; part < robot_.body.parts.size(); ++part)
    {
        const auto at = [&](double fraction)
        { return robot_.partAfter(start, valuesIn(controlScratch, *robot_.controls, control), fraction, part); };
        if (const auto cell = moves ? map_->findContact({before[part], after[part], robot_.sag, at}, rules_.clearance)
                                    : map_->findContact(after[part], rules_.clearance))
            return cell;
    }
    return std::nullopt;
}
}  // namespace kite
