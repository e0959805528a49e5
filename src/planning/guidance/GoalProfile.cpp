#include "guidance/GoalProfile.h"

#include "bundle/FlatSystem.h"
#include "refine/TrajectoryOptimizer.h"
#include "repair/TangentSpace.h"
#include "team/Rest.h"

#include <algorithm>

namespace kite
{
namespace
{
/// The landing range, in longest edges or in reaches of the body, whichever is more.
constexpr double LANDING_EDGES = 2.5, LANDING_REACHES = 6;
/// A goal that extends for fewer strides than this is hard to hit.
constexpr double NARROW_GOAL = 2;

/// Brakes until the robot is at rest, and says how many steps that took. Gives nothing if it stops getting slower
/// first.
std::optional<unsigned> brakeToRest(const Member &robot, std::vector<double> &values)
{
    OwnedState state = newState(*robot.si), next = newState(*robot.si);
    const OwnedControl control = newControl(*robot.si);
    robot.states->write(values.data(), state.get());
    robot.states->write(values.data(), next.get());
    double lastSpeed = INFINITY;
    unsigned steps = 0;
    for (unsigned check = 128; !robot.atRest(state.get()); ++steps, state.swap(next))
    {
        robot.brake(state.get(), control.get());
        robot.si->propagate(state.get(), control.get(), 1, next.get());
        if (steps < check)
            continue;
        const double speed = (robot.position(robot.states->values(next.get()).data()) -
                              robot.position(robot.states->values(state.get()).data()))
                                 .norm();
        if (!(speed < 0.999 * std::exchange(lastSpeed, speed)) || (check *= 2) > 1 << 20)
            return std::nullopt;
    }
    robot.states->read(state.get(), values.data());
    return steps;
}

std::vector<double> drawInMiddle(const Member &robot, Random &random)
{
    std::vector<double> values(robot.states->size());
    drawState(robot.states->coordinates(), random, values.data());
    for (const unsigned axis : robot.pose->position)
        values[axis] = (*robot.states)[axis].middle();
    return values;
}

/// The most steps that braking takes, from a few random states.
unsigned brakingStepsOf(const Member &robot)
{
    Random random(1);
    unsigned most = 0;
    for (unsigned probe = 0; probe < 8 && robot.atRest && robot.brake; ++probe)
    {
        std::vector<double> values = drawInMiddle(robot, random);
        most = std::max(most, brakeToRest(robot, values).value_or(0));
    }
    return most;
}

/// Whether the robot comes to stand still within so many steps, by its brake or else by the null control.
bool halts(const Member &robot, const std::vector<double> &from, unsigned steps, bool brakes)
{
    FlatSystem system(*robot.si);
    const OwnedControl control = newControl(*robot.si);
    robot.si->nullControl(control.get());
    std::vector<double> state = from, next = from, values(robot.controls->size());
    for (unsigned step = 0; step < steps; ++step, state.swap(next))
    {
        if (brakes && robot.brake)
            robot.brake(system.asState(state.data()), control.get());
        robot.controls->read(control.get(), values.data());
        if (!system.step(state.data(), values.data(), next.data()))
            return false;
        if (isStill(*robot.states, state.data(), next.data()))
            return true;
    }
    return false;
}

double usualCostOf(const Member &robot)
{
    constexpr unsigned PROBES = 32;
    Random random(1);
    std::vector<double> state(robot.states->size()), control(robot.controls->size());
    double sum = 0;
    for (unsigned probe = 0; robot.runningCost && probe < PROBES; ++probe)
    {
        drawState(robot.states->coordinates(), random, state.data());
        drawState(robot.controls->coordinates(), random, control.data());
        sum += robot.costOf(state.data(), control.data(), 1);
    }
    return sum > 0 ? sum / PROBES : robot.si->getPropagationStepSize();
}
}  // namespace

GoalProfile::GoalProfile(const Member &robot)
  : survey(surveyGoal(*robot.si, *robot.states, *robot.goal)), usualCost(usualCostOf(robot)),
    positionWeights(robot.states->size())
{
    brakingSteps = brakingStepsOf(robot);
    mostBrakingSteps = 4 * brakingSteps + 10 * robot.si->getMaxControlDuration();
    isHeavy = brakingSteps > 2 * robot.si->getMaxControlDuration();
    stoppingDistance = brakingSteps * robot.stride;
    const StateLayout &layout = *robot.states;
    for (const std::vector<double> &target : survey.targets)
        positions.push_back(robot.position(target.data()));
    double narrowest = INFINITY;
    for (const unsigned axis : robot.pose->position)
    {
        if (!layout[axis].isBounded())
            throw Error("Coordinate ", axis, " of a robot's position is unbounded: give its state space finite bounds");
        positionWeights[axis] = 1;
        extent = std::max(extent, std::min(survey.slack[axis], layout[axis].high - layout[axis].low));
        narrowest = std::min({narrowest, survey.slack[axis], layout[axis].high - layout[axis].low});
    }
    goalWeights = positionWeights;
    for (unsigned i = 0; i < layout.size(); ++i)
        if (positionWeights[i] == 0 && survey.heeds(i))
        {
            // A goal may ask for an exact value, which must not drown the position.
            goalWeights[i] = narrowest / std::max(survey.slack[i],
                                                  layout[i].isBounded() ? (layout[i].high - layout[i].low) / 100 : 0);
            attitude.push_back(i);
        }
    landingRange =
        std::max(LANDING_EDGES * robot.si->getMaxControlDuration() * robot.stride, LANDING_REACHES * robot.body.reach);
    isHardToHit = !attitude.empty() || narrowest < NARROW_GOAL * robot.stride;
    canLand = !positions.empty() && canOptimize(robot);
    canRepair = !positions.empty() && isContinuous(layout, *robot.controls, robot.hasOwnSampler);
    if ((canLand || canRepair) && !findRestingTargets(robot))
        canLand = canRepair = false;
    Random random(1);
    needsRepair =
        canRepair && (robot.stride == 0 ||
                      (brakingSteps == 0 && !halts(robot, drawInMiddle(robot, random), mostBrakingSteps, true) &&
                       (isHardToHit || !halts(robot, robot.start, 1, false))));
}

/// Returns whether it knows a state of rest.
bool GoalProfile::findRestingTargets(const Member &robot)
{
    const StateLayout &layout = *robot.states;
    const OwnedState state = newState(*robot.si);
    const auto isAtRest = [&](const std::vector<double> &values)
    {
        layout.write(values.data(), state.get());
        return !robot.atRest || robot.atRest(state.get());
    };
    std::vector<double> resting = survey.targets[0];
    if (!isAtRest(resting) && !(robot.brake && brakeToRest(robot, resting)))
        resting = robot.start;
    scales = scalesOf(robot);
    restingTargets = survey.targets;
    for (unsigned i = 0; i < layout.size(); ++i)
    {
        std::vector<double> moved = resting;
        moved[i] = moved[i] > layout[i].middle() ? layout[i].low : layout[i].high;
        const bool isVelocity = layout[i].isBounded() && positionWeights[i] == 0 && !isAtRest(moved);
        isFixed.push_back(isVelocity || survey.heeds(i) ? 1 : 0);
        isFixedOnTheWay.push_back(layout[i].isBounded() ? 1 : 0);
        for (std::vector<double> &target : restingTargets)
            target[i] = isVelocity ? resting[i] : target[i];
    }
    return isAtRest(resting);
}

void GoalProfile::draw(Random &random, double *state) const
{
    const std::vector<double> &target = survey.targets[random.below(survey.targets.size())];
    for (unsigned i = 0; i < target.size(); ++i)
        state[i] = target[i] + (positionWeights[i] > 0 ? std::min(survey.slack[i], extent) * random.uniform(-1, 1) : 0);
}

const std::vector<double> &GoalProfile::targetNear(const Point &position) const
{
    const auto isNearer = [&](const Point &a, const Point &b)
    { return (a - position).squaredNorm() < (b - position).squaredNorm(); };
    return survey.targets[std::min_element(positions.begin(), positions.end(), isNearer) - positions.begin()];
}

bool GoalProfile::isNear(const Point &position) const
{
    // One target may be off the goal's centre, and several do not show all of it.
    const double near = (positions.size() > 1 ? 3 : 1.5) * extent + stoppingDistance;
    return positions.empty() ||
           std::any_of(positions.begin(), positions.end(),
                       [&](const Point &target) { return (target - position).squaredNorm() <= near * near; });
}
}  // namespace kite
