#include "guidance/GoalProfile.h"

#include "bundle/FlatSystem.h"

#include <algorithm>

namespace kite
{
namespace
{
/// The most steps that braking takes, from a few random states.
unsigned brakingSteps(const Member &robot)
{
    if (!robot.atRest || !robot.brake)
        return 0;
    OwnedState state = newState(*robot.si), next = newState(*robot.si);
    const OwnedControl control = newControl(*robot.si);
    std::vector<double> values(robot.states->size());
    Random random(1);
    unsigned most = 0;
    for (unsigned probe = 0; probe < 8; ++probe)
    {
        drawState(robot.states->coordinates(), random, values.data());
        for (const unsigned axis : robot.pose->position)
            values[axis] = (*robot.states)[axis].middle();
        robot.states->write(values.data(), state.get());
        robot.states->write(values.data(), next.get());
        unsigned steps = 0;
        for (; steps < MOST_BRAKING_STEPS && !robot.atRest(state.get()); ++steps)
        {
            robot.brake(state.get(), control.get());
            robot.si->propagate(state.get(), control.get(), 1, next.get());
            state.swap(next);
        }
        most = std::max(most, steps);
    }
    return most;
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
  : survey(surveyGoal(*robot.si, *robot.states, *robot.goal)), stoppingDistance(brakingSteps(robot) * robot.stride),
    usualCost(usualCostOf(robot)), positionWeights(robot.states->size())
{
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
}

void GoalProfile::draw(Random &random, double *state) const
{
    const std::vector<double> &target = survey.targets[random.below(survey.targets.size())];
    for (unsigned i = 0; i < target.size(); ++i)
        state[i] = target[i] + (positionWeights[i] > 0 ? std::min(survey.slack[i], extent) * random.uniform(-1, 1) : 0);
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
