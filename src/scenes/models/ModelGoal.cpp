#include "models/ModelGoal.h"

#include <kite/support/Random.h>

namespace kite
{
namespace
{
/// Of each angle that wraps, and of an attitude.
constexpr double ANGLE_WEIGHT = 0.5;
constexpr unsigned FREE_SPOT_TRIES = 2000;
}  // namespace

GoalMetric::GoalMetric(const SceneRobot &robot)
  : equations_(equationsOf(robot.model)), position_(positionOf(robot.goal.data(), equations_.positions)),
    positions_(equations_.positions), isWhole_(hasWholeGoal(robot))
{
    std::copy(robot.goal.begin(), robot.goal.end(), goal_.begin());
}

double GoalMetric::distance(const double *state) const
{
    double pose = std::sqrt(squaredPositionDistance(state));
    if (!isWhole_)
        return pose;
    for (unsigned index = equations_.angles.first; index < equations_.angles.end(); ++index)
        pose += ANGLE_WEIGHT * std::abs(wrapAngle(state[index] - goal_[index]));
    if (equations_.hasAttitude)
        pose += ANGLE_WEIGHT * attitudeDistance(state + ATTITUDE.first, &goal_[ATTITUDE.first]);
    double rest = 0;
    for (const auto &[weight, span] : equations_.goalTerms)
    {
        double squares = 0;
        for (unsigned index = span.first; index < span.end(); ++index)
            squares += (state[index] - goal_[index]) * (state[index] - goal_[index]);
        rest += weight * (span.count == 1 ? std::abs(state[span.first] - goal_[span.first]) : std::sqrt(squares));
    }
    return pose + rest;
}

std::array<double, MAX_STATE_SIZE> goalStateOf(const SceneRobot &robot)
{
    const RobotModel &model = robot.model;
    std::vector<double> values =
        hasWholeGoal(robot) ? robot.goal : model.restingAt(positionOf(robot.goal.data(), positionsOf(model)));
    normalise(model, values);
    std::array<double, MAX_STATE_SIZE> state{};
    for (unsigned index = 0; index < values.size(); ++index)
        state[index] = model.isAngle(index)
                           ? values[index]
                           : std::clamp(values[index], model.state[index].low, model.state[index].high);
    return state;
}

ModelGoal::ModelGoal(const ob::SpaceInformationPtr &si, const ModelChecker &checker, const SceneRobot &robot,
                     double tolerance)
  : GoalSampleableRegion(si), metric_(robot), sample_(goalStateOf(robot))
{
    threshold_ = robot.goalRadius + tolerance;
    if (!checker.accepts(sample_.data()))
        moveToFreeSpot(checker, robot);
}

/// Tries states ever further from the goal's own. A rotor is not tilted, so that a hover stays one.
void ModelGoal::moveToFreeSpot(const ModelChecker &checker, const SceneRobot &robot)
{
    const RobotModel &model = robot.model;
    Random random(1);
    for (unsigned tries = 1; tries <= FREE_SPOT_TRIES; ++tries)
    {
        const double spread = robot.goalRadius * std::min(1.0, 2.0 * tries / FREE_SPOT_TRIES);
        const double turn = random.uniform(-1, 1) * (hasWholeGoal(robot) ? spread : PI);
        auto state = sample_;
        for (unsigned index = 0; index < model.state.size(); ++index)
            if (index < positionsOf(model))
                state[index] += random.uniform(-spread, spread);
            else if (model.isAngle(index) && !model.isRotor())
                state[index] = wrapAngle(state[index] + turn);
        if (metric_.distance(state.data()) <= robot.goalRadius && checker.accepts(state.data()))
        {
            sample_ = state;
            return;
        }
    }
}

bool ModelGoal::isSatisfied(const ob::State *state) const
{
    // The first test is a little wide, so that rounding never makes it disagree with the second.
    return metric_.squaredPositionDistance(valuesOf(state)) <= 1.001 * threshold_ * threshold_ &&
           distanceGoal(state) <= threshold_;
}

bool ModelGoal::isSatisfied(const ob::State *state, double *distance) const
{
    if (distance)
        *distance = distanceGoal(state);
    return isSatisfied(state);
}

void ModelGoal::sampleGoal(ob::State *state) const
{
    std::copy_n(sample_.begin(), si_->getStateDimension(), valuesOf(state));
}
}  // namespace kite
