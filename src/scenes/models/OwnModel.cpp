#include "models/OwnModel.h"

#include "models/Arrival.h"
#include "models/ModelGoal.h"
#include "models/ModelSpace.h"
#include "models/OwnChecker.h"
#include "team/Margin.h"

#include <kite/support/Angle.h>
#include <ompl/base/goals/GoalSampleableRegion.h>

#include <Eigen/Cholesky>

#include <set>

namespace kite
{
namespace
{
using OwnModelPtr = std::shared_ptr<const OwnModel>;
using OwnValues = std::array<double, OwnModel::MAX_SIZE>;

constexpr unsigned OWN_LONGEST_EDGE = 15;
/// The share of its range by which a control is changed to find what it does.
constexpr double NUDGE = 1e-3;

class OwnPropagator final : public oc::StatePropagator
{
public:
    OwnPropagator(oc::SpaceInformation *si, OwnModelPtr model) : StatePropagator(si), model_(std::move(model)) {}

    void propagate(const ob::State *state, const oc::Control *control, double duration,
                   ob::State *result) const override
    {
        for (const double step = model_->stepSize; duration > step + 1e-9; duration -= step, state = result)
            propagate(state, control, step, result);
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
        for (const auto &velocity : model.velocities)
            sample_[velocity.first] = 0;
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

/// Where no control is named for a velocity: one step of Gauss and Newton from `control`, towards the control that
/// leaves the least of all of them. In a hover, that is the one that holds it.
void brakeTogether(const OwnModel &model, const double *state, double *control)
{
    const auto rows = static_cast<Eigen::Index>(model.velocities.size()),
               columns = static_cast<Eigen::Index>(model.control.size());
    const auto velocitiesAfter = [&](const double *applied)
    {
        OwnValues next;
        model.step(state, applied, model.stepSize, next.data());
        Eigen::VectorXd velocities(rows);
        for (Eigen::Index row = 0; row < rows; ++row)
            velocities[row] = next[model.velocities[row].first];
        return velocities;
    };
    const Eigen::VectorXd coasting = velocitiesAfter(control);
    Eigen::MatrixXd gains(rows, columns);
    for (Eigen::Index by = 0; by < columns; ++by)
    {
        const Component &limit = model.control[by];
        Eigen::VectorXd nudged = Eigen::VectorXd::Map(control, columns);
        nudged[by] += std::copysign(NUDGE * (limit.high - limit.low), (limit.low + limit.high) / 2 - control[by]);
        gains.col(by) = (velocitiesAfter(nudged.data()) - coasting) / (nudged[by] - control[by]);
    }
    Eigen::MatrixXd normal = gains.transpose().lazyProduct(gains);
    // A little damping shares the work among controls that do the same.
    normal.diagonal() *= 1 + 1e-12;
    const Eigen::VectorXd change = normal.ldlt().solve(gains.transpose().lazyProduct(coasting).eval());
    for (Eigen::Index by = 0; by < columns && change.allFinite(); ++by)
        control[by] = std::clamp(control[by] - change[by], model.control[by].low, model.control[by].high);
}

/// One step of Newton's method for each velocity, so that a control may be a force, and there may be drag.
void brakeOwn(const OwnModel &model, const double *state, double *control)
{
    OwnValues nudged, coasting, pushed;
    for (std::size_t index = 0; index < model.control.size(); ++index)
        nudged[index] = control[index] = std::clamp(0.0, model.control[index].low, model.control[index].high);
    if (!model.velocities.empty() && !model.velocities[0].second)
        return brakeTogether(model, state, control);
    const auto isStill = [state](const auto &velocity) { return std::abs(state[velocity.first]) < 1e-12; };
    if (std::all_of(model.velocities.begin(), model.velocities.end(), isStill))
        return;
    for (const auto &[velocity, by] : model.velocities)
        nudged[*by] -= std::copysign(NUDGE * (model.control[*by].high - model.control[*by].low), state[velocity]);
    model.step(state, control, model.stepSize, coasting.data());
    model.step(state, nudged.data(), model.stepSize, pushed.data());
    for (const auto &[velocity, by] : model.velocities)
        if (const double gain = (pushed[velocity] - coasting[velocity]) / (nudged[*by] - control[*by]);
            std::isnormal(gain))
            control[*by] =
                std::clamp(control[*by] - coasting[velocity] / gain, model.control[*by].low, model.control[*by].high);
}

oc::SpaceInformationPtr makeOwnSpaces(const OwnModelPtr &model, const Scene &scene, double tolerance)
{
    ModelSpace::Angles angles;
    for (const unsigned index : model->angles)
        angles.set(index);
    auto si = makeSpaces(std::make_shared<ModelSpace>(model->state, ModelSpace::Form{scene.dimensions, angles}, scene,
                                                      LIMIT_SLACK + tolerance),
                         model->control, model->stepSize, OWN_LONGEST_EDGE);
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
    robot.acceleration = 8 * probed.sag / (model->stepSize * model->stepSize);
    robot.si->setStateValidityChecker(std::make_shared<OwnChecker>(probed, model, scene, tolerance));
    return robot;
}
}  // namespace

Team RobotMaker::makeTeam(const std::map<unsigned, OwnRobot> &own)
{
    Team standIns = isToCheck_ ? makeTeamToCheck(scene_, tolerance_) : kite::makeTeam(scene_);
    std::set<const oc::SpaceInformation *> systems;
    for (unsigned number = 0; number < standIns.size(); ++number)
        if (systems.insert(standIns[number].si.get()).second)
            builtIn_.emplace_back(scene_.robots[number].model, standIns.member(number));
    if (own.empty())
        return standIns;

    Team team(standIns.rules());
    for (unsigned number = 0; number < standIns.size(); ++number)
    {
        team.add(own.count(number) ? makeRobot(scene_.robots[number], own.at(number))
                                   : static_cast<const Robot &>(standIns[number]));
        if (own.count(number) == 0 || mayStart(team.member(number)))
            continue;
        ob::ScopedState<> start(team[number].si);
        start = team[number].start;
        const auto &checker = static_cast<const OwnChecker &>(*team[number].stepChecker);
        const std::string fault = checker.describeOtherFault(nullptr, nullptr, start.get());
        throw Error("at its start, ", scene_.label(number), " ",
                    fault.empty() ? checker.describeFault(nullptr, nullptr, start.get()) : fault);
    }
    return team;
}

Robot RobotMaker::makeRobot(const SceneRobot &robot, const OwnRobot &own)
{
    const Member &builtIn = builtInLike(robot);
    if (own.model && own_.count(own.model) == 0)
        own_.emplace(own.model, makeOwnKind(own, builtIn, scene_, tolerance_));
    Robot made = own.model ? own_.at(own.model) : static_cast<const Robot &>(builtIn);
    made.name = robot.name;
    made.start = own.model ? own.start : robot.start;
    for (const unsigned index : own.model ? own.model->angles : std::vector<unsigned>())
        made.start.at(index) = wrapAngle(made.start.at(index));
    made.goal = makeGoal(robot, own.model);
    if (!own.model)
        made.atRest = restTestOf(robot, made.goal, scene_.rules, canHoverAtGoal(robot), tolerance_);
    made.stops.clear();
    for (const SceneStop &stop : robot.stops)
        made.stops.push_back({makeGoal(robot.boundFor(stop), own.model), stop.wait});
    return made;
}

ob::GoalPtr RobotMaker::makeGoal(const SceneRobot &robot, const OwnModelPtr &model)
{
    const Member &builtIn = builtInLike(robot);
    ob::GoalPtr goal = std::make_shared<ModelGoal>(builtIn.si, static_cast<const ModelChecker &>(*builtIn.stepChecker),
                                                   robot, tolerance_);
    if (!model)
        return goal;
    const std::size_t poseSize = scene_.dimensions + (builtIn.pose->heading ? 1 : 0);
    if (robot.goal.size() > poseSize)
        throw Error("a goal for a model of your own is a position or, in a plane, a position and a heading");
    return std::make_shared<OwnGoal>(own_.at(model).si, *model, poseSize, goal);
}

const Member &RobotMaker::builtInLike(const SceneRobot &robot)
{
    for (const auto &[model, member] : builtIn_)
        if (model.isLike(robot.model))
            return *member;
    Scene alone = scene_;
    alone.robots = {robot};
    return *builtIn_.emplace_back(robot.model, kite::makeTeam(alone, tolerance_).member(0)).second;
}
}  // namespace kite
