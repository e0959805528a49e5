#include "models/ModelGoal.h"

#include <kite/support/Random.h>

namespace kite
{
namespace
{
constexpr double ANGLE_WEIGHT = 0.5;
/// Of each velocity of a wheeled robot, and of the norm of an integrator's.
constexpr double WHEELED_WEIGHT = 0.25, INTEGRATOR_WEIGHT = 0.5;
constexpr unsigned FREE_SPOT_TRIES = 2000;
}  // namespace

GoalMetric::GoalMetric(const SceneRobot &robot)
  : position_(positionOf(robot.goal.data(), robot.model.dimensions())), dimensions_(robot.model.dimensions()),
    angles_(equationsOf(robot.model).angles), isWhole_(robot.goal.size() > dimensions_),
    velocities_(velocitiesOf(robot.model))
{
    std::copy(robot.goal.begin(), robot.goal.end(), goal_.begin());
}

double GoalMetric::distance(const double *state) const
{
    double sum = std::sqrt(squaredPositionDistance(state));
    if (!isWhole_)
        return sum;
    for (unsigned index = 2; index < 2 + angles_; ++index)
        sum += ANGLE_WEIGHT * std::abs(wrapAngle(state[index] - goal_[index]));
    double errors = 0, squares = 0;
    for (unsigned index = velocities_.first; index < velocities_.first + velocities_.count; ++index)
    {
        const double error = state[index] - goal_[index];
        errors += std::abs(error);
        squares += error * error;
    }
    return sum + (angles_ > 0 ? WHEELED_WEIGHT * errors : INTEGRATOR_WEIGHT * std::sqrt(squares));
}

std::array<double, MAX_STATE_SIZE> goalStateOf(const SceneRobot &robot)
{
    std::array<double, MAX_STATE_SIZE> state{};
    for (unsigned index = 0; index < robot.model.state.size(); ++index)
    {
        const double value = index < robot.goal.size() ? robot.goal[index] : 0;
        const Component &limit = robot.model.state[index];
        state[index] = robot.model.isAngle(index) ? wrapAngle(value) : std::clamp(value, limit.low, limit.high);
    }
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

/// Tries states ever further from the goal's own.
void ModelGoal::moveToFreeSpot(const ModelChecker &checker, const SceneRobot &robot)
{
    const RobotModel &model = robot.model;
    Random random(1);
    for (unsigned tries = 1; tries <= FREE_SPOT_TRIES; ++tries)
    {
        const double spread = robot.goalRadius * std::min(1.0, 2.0 * tries / FREE_SPOT_TRIES);
        const double turn = random.uniform(-1, 1) * (robot.goal.size() > model.dimensions() ? spread : PI);
        auto state = sample_;
        for (unsigned index = 0; index < model.state.size(); ++index)
            if (index < model.dimensions())
                state[index] += random.uniform(-spread, spread);
            else if (model.isAngle(index))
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
