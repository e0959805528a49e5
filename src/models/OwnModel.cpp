#include "models/OwnModel.h"

#include "models/ModelSpace.h"
#include "models/OwnChecker.h"

#include <kite/support/Angle.h>
#include <ompl/base/goals/GoalSampleableRegion.h>

namespace kite
{
namespace
{
using OwnModelPtr = std::shared_ptr<const OwnModel>;
using OwnValues = std::array<double, OwnModel::MAX_SIZE>;

constexpr unsigned OWN_LONGEST_EDGE = 15;

class OwnPropagator final : public oc::StatePropagator
{
public:
    OwnPropagator(oc::SpaceInformation *si, OwnModelPtr model) : StatePropagator(si), model_(std::move(model)) {}

    void propagate(const ob::State *state, const oc::Control *control, double duration,
                   ob::State *result) const override
    {
        for (; duration > STEP + 1e-9; duration -= STEP, state = result)
            propagate(state, control, STEP, result);
        OwnValues next;
        model_->step(valuesOf(state), valuesOf(control), duration, next.data());
        for (const unsigned index : model_->angles)
            next[index] = wrapAngle(next[index]);
        std::copy_n(next.begin(), model_->state.size(), valuesOf(result));
    }

    bool canPropagateBackward() const override { return false; }

private:
    OwnModelPtr model_;
};

/// A stand-in's goal, which reads only the pose that both states begin with.
class OwnGoal final : public ob::GoalSampleableRegion
{
public:
    OwnGoal(const ob::SpaceInformationPtr &si, const OwnModel &model, std::size_t poseSize, const ob::GoalPtr &goal)
      : GoalSampleableRegion(si), goal_(std::static_pointer_cast<ob::GoalSampleableRegion>(goal))
    {
        threshold_ = goal_->getThreshold();
        ob::ScopedState<> sample(goal->getSpaceInformation());
        goal_->sampleGoal(sample.get());
        sample_.assign(valuesOf(sample.get()), valuesOf(sample.get()) + poseSize);
        for (std::size_t index = poseSize; index < model.state.size(); ++index)
            sample_.push_back(std::clamp(0.0, model.state[index].low, model.state[index].high));
    }

    double distanceGoal(const ob::State *state) const override { return goal_->distanceGoal(state); }
    bool isSatisfied(const ob::State *state) const override { return goal_->isSatisfied(state); }
    bool isSatisfied(const ob::State *state, double *distance) const override
    {
        return goal_->isSatisfied(state, distance);
    }
    void sampleGoal(ob::State *state) const override { std::copy(sample_.begin(), sample_.end(), valuesOf(state)); }
    unsigned maxSampleCount() const override { return 1; }

private:
    std::shared_ptr<ob::GoalSampleableRegion> goal_;
    std::vector<double> sample_;
};

/// One step of Newton's method for each velocity, so that a control may be a force, and there may be drag.
void brakeOwn(const OwnModel &model, const double *state, double *control)
{
    constexpr double NUDGE = 1e-3;
    OwnValues nudged, coasting, pushed;
    for (std::size_t index = 0; index < model.control.size(); ++index)
        nudged[index] = control[index] = std::clamp(0.0, model.control[index].low, model.control[index].high);
    const auto isStill = [state](const auto &velocity) { return std::abs(state[velocity.first]) < 1e-12; };
    if (std::all_of(model.velocities.begin(), model.velocities.end(), isStill))
        return;
    for (const auto &[velocity, by] : model.velocities)
        nudged[by] -= std::copysign(NUDGE * (model.control[by].high - model.control[by].low), state[velocity]);
    model.step(state, control, STEP, coasting.data());
    model.step(state, nudged.data(), STEP, pushed.data());
    for (const auto &[velocity, by] : model.velocities)
        if (const double gain = (pushed[velocity] - coasting[velocity]) / (nudged[by] - control[by]);
            std::isnormal(gain))
            control[by] =
                std::clamp(control[by] - coasting[velocity] / gain, model.control[by].low, model.control[by].high);
}

oc::SpaceInformationPtr makeOwnSpaces(const OwnModelPtr &model, const Scene &scene, double tolerance)
{
    ModelSpace::Angles angles;
    for (const unsigned index : model->angles)
        angles.set(index);
    auto si = makeSpaces(std::make_shared<ModelSpace>(model->state, angles, scene, LIMIT_SLACK + tolerance),
                         model->control, OWN_LONGEST_EDGE);
    si->setStatePropagator(std::make_shared<OwnPropagator>(si.get(), model));
    si->getStateSpace()->setup();
    si->getControlSpace()->setup();
    return si;
}

/// The first robot of a model, with its start and goal yet to be set.
Robot makeOwnKind(const OwnRobot &own, const Member &standIn, const Scene &scene, double tolerance)
{
    const OwnModelPtr &model = own.model;
    Robot robot(makeOwnSpaces(model, scene, tolerance), own.start, nullptr, standIn.body);
    robot.pose = {standIn.pose->position, model->hasHeading ? std::optional(scene.dimensions) : std::nullopt};
    robot.acceleration = model->acceleration;
    robot.bundle.edges = model->edges;
    robot.brake = [model](const ob::State *state, oc::Control *control)
    { brakeOwn(*model, valuesOf(state), valuesOf(control)); };
    if (scene.rules.arriveAtRest && !model->velocities.empty())
        robot.atRest = [model, most = std::max(REST_SPEED, tolerance)](const ob::State *state)
        {
            return std::all_of(model->velocities.begin(), model->velocities.end(),
                               [&](const auto &velocity) { return std::abs(valuesOf(state)[velocity.first]) <= most; });
        };
    const Member probed(robot, nullptr);
    robot.acceleration = 8 * probed.sag / (STEP * STEP);
    robot.si->setStateValidityChecker(std::make_shared<OwnChecker>(probed, model, scene, tolerance));
    return robot;
}
}  // namespace

Team makeTeam(const Scene &scene, const std::map<unsigned, OwnRobot> &own, double tolerance)
{
    Team standIns = makeTeam(scene, tolerance);
    if (own.empty())
        return standIns;
    Team team(standIns.rules());
    std::map<OwnModelPtr, Robot> kinds;
    for (unsigned number = 0; number < standIns.size(); ++number)
    {
        const Member &standIn = standIns[number];
        if (own.count(number) == 0)
        {
            team.add(standIn);
            continue;
        }
        const auto &[model, start] = own.at(number);
        if (kinds.count(model) == 0)
            kinds.emplace(model, makeOwnKind(own.at(number), standIn, scene, tolerance));
        Robot robot = kinds.at(model);
        robot.name = standIn.name;
        robot.start = start;
        for (const unsigned index : model->angles)
            robot.start.at(index) = wrapAngle(start.at(index));
        const std::size_t poseSize = scene.dimensions + (standIn.pose->heading ? 1 : 0);
        robot.goal = std::make_shared<OwnGoal>(robot.si, *model, poseSize, standIn.goal);

        ob::ScopedState<> state(robot.si);
        state = robot.start;
        const auto &checker = static_cast<const OwnChecker &>(*robot.si->getStateValidityChecker());
        if (!checker.isValid(state.get()))
            throw Error("at its start, ", scene.label(number), " ",
                        checker.describeFault(nullptr, nullptr, state.get()));
        team.add(std::move(robot));
    }
    return team;
}
}  // namespace kite
