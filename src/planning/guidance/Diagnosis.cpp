#include "guidance/Diagnosis.h"

#include "bundle/FlatSystem.h"
#include "guidance/FreeSpace.h"
#include "support/CellTable.h"

#include <ompl/base/goals/GoalSampleableRegion.h>

namespace kite
{
namespace
{
/// A flood's cells are this share of the robot's reach wide, and it first looks at this many.
constexpr double FLOOD_CELL = 0.25, FLOOD_CELLS = 50000;
/// A start is doomed if none of this many random motions lasts for this many of the robot's longest edges.
constexpr unsigned ESCAPE_TRIES = 300, ESCAPE_EDGES = 3;

/// Floods the cells that are not wholly blocked, from those that meet one box. Returns whether it runs dry without
/// meeting the other.
bool runsDry(const Member &robot, const Box &from, const Box &to, double side, double mostCells, StopCondition &stop)
{
    const std::size_t axes = robot.pose->position.size();
    const Box workspace = workspaceOf(robot);
    Point half = Point::Zero();
    for (std::size_t axis = 0; axis < axes; ++axis)
        half[static_cast<Eigen::Index>(axis)] = side / 2;

    CellTable isSeen;
    std::vector<Eigen::Vector3i> open{Eigen::Vector3i::Zero()};
    for (std::size_t cells = 0; !open.empty(); ++cells)
    {
        const Eigen::Vector3i cell = open.back();
        open.pop_back();
        const Point centre = from.center() + side * cell.cast<double>();
        const Box box(centre - 1.001 * half, centre + 1.001 * half);
        if (!box.intersects(from) && (!box.intersects(workspace) || robot.stepChecker->isBlocked(centre, half.norm())))
            continue;
        if (box.intersects(to) || static_cast<double>(cells) > mostCells || (cells % 4096 == 0 && stop()))
            return false;
        for (std::size_t neighbour = 0; neighbour < 2 * axes; ++neighbour)
        {
            const Eigen::Vector3i next =
                cell + (neighbour % 2 == 0 ? 1 : -1) * Eigen::Vector3i::Unit(static_cast<Eigen::Index>(neighbour / 2));
            if (std::exchange(isSeen[mix(mix(mix(0, next.x()), next.y()), next.z())], 1) == 0)
                open.push_back(next);
        }
    }
    return true;
}
}  // namespace

bool isWalledOff(const Member &robot, const GoalProfile &goal, unsigned effort, StopCondition &stop)
{
    const auto *region = dynamic_cast<const ob::GoalSampleableRegion *>(robot.goal.get());
    if (!robot.stepChecker || robot.body.reach == 0 || goal.positions.size() != 1 || !region ||
        region->maxSampleCount() != 1)
        return false;
    // The sample may lie at one edge of the goal, and the extent is measured only roughly.
    const Box start(robot.position(robot.start.data())),
        end = boxAround(goal.positions[0], goal.positions[0], 2.5 * std::max(goal.extent, region->getThreshold()));
    const double side = std::ldexp(FLOOD_CELL * robot.body.reach, -static_cast<int>(effort / 2));
    const double cells = std::ldexp(FLOOD_CELLS, 2 * static_cast<int>(effort));
    return runsDry(robot, end, start, side, cells, stop) || runsDry(robot, start, end, side, cells, stop);
}

std::optional<std::string> findDoomedStart(const Member &robot)
{
    const oc::SpaceInformation &si = *robot.si;
    OwnedState from = newState(si), to = newState(si);
    const OwnedControl control = newControl(si);
    std::vector<double> values(robot.controls->size());
    Random random(1);
    std::string cause;
    for (unsigned tries = 0; tries < ESCAPE_TRIES; ++tries)
    {
        robot.states->write(robot.start.data(), from.get());
        robot.states->write(robot.start.data(), to.get());
        bool isValid = true;
        for (unsigned step = 0; isValid; ++step, from.swap(to))
        {
            if (step == ESCAPE_EDGES * si.getMaxControlDuration())
                return std::nullopt;
            if (tries == 0)
                robot.brake ? robot.brake(from.get(), control.get()) : si.nullControl(control.get());
            else if (step == 0 || random.chance(0.2))
            {
                drawState(robot.controls->coordinates(), random, values.data());
                robot.controls->write(values.data(), control.get());
            }
            si.propagate(from.get(), control.get(), 1, to.get());
            isValid = robot.isStepValid(from.get(), control.get(), to.get());
            if (!isValid && tries == 0 && robot.stepChecker)
                cause = robot.stepChecker->describeFault(from.get(), control.get(), to.get());
        }
    }
    return "cannot leave its start: all motions tried from there fail" +
           (cause.empty() ? "" : ", and even braking it " + cause);
}
}  // namespace kite
