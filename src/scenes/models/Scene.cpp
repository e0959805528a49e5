#include <kite/scene/Scene.h>

#include "models/Arrival.h"
#include "models/ModelGoal.h"
#include "models/SceneSystems.h"

namespace kite
{
namespace
{
Body bodyOf(const RobotModel &model)
{
    const ModelBody body(model);
    if (body.parts() == 1)
        return Body::rigid({body.own()});
    // A track holds a placed polygon to the reach by the box around it.
    const double boxReach = (body.own().centre.cwiseAbs() + body.own().half).norm();
    return Body::placedBy([body](const ob::State *state, Shape *shapes) { body.place(valuesOf(state), shapes); },
                          body.parts(), std::max(body.reach(), boxReach));
}

Pose poseOf(const RobotModel &model)
{
    if (!model.hasPosition())
        return {};
    if (model.dimensions() == 3)
        return {{0, 1, 2}, std::nullopt};
    return {{0, 1}, model.hasHeading() ? std::optional(2U) : std::nullopt};
}

class Brake
{
public:
    explicit Brake(const RobotModel &model)
      : velocities_(velocitiesOf(model)), controls_(model.control.size()), step_(model.step)
    {
        for (std::size_t index = 0; index < controls_; ++index)
            limits_.at(index) = {model.control[index].low, model.control[index].high};
    }

    void operator()(const ob::State *state, oc::Control *control) const
    {
        for (std::size_t index = 0; index < controls_; ++index)
        {
            const double velocity = index < velocities_.count ? valuesOf(state)[velocities_.first + index] : 0;
            valuesOf(control)[index] = std::clamp(0 - velocity / step_, limits_[index][0], limits_[index][1]);
        }
    }

private:
    Span velocities_;
    std::size_t controls_;
    double step_;
    std::array<std::array<double, 2>, 3> limits_{};
};

Robot makeRobot(const SceneRobot &from, const SceneSystems::System &system, const Rules &rules, bool mustHover,
                double tolerance)
{
    const RobotModel &model = from.model;
    Robot robot(system.si, from.start, std::make_shared<ModelGoal>(system.si, *system.checker, from, tolerance),
                bodyOf(model));
    normalise(model, robot.start);
    robot.pose = poseOf(model);
    robot.acceleration = accelerationBound(model);
    if (const Hover &hover = equationsOf(model).hover; hover && canWait(model))
        robot.brake = [&hover](const ob::State *, oc::Control *control)
        { std::copy(hover.control.begin(), hover.control.end(), valuesOf(control)); };
    else if (canWait(model))
        robot.brake = Brake(model);
    robot.atRest = restTestOf(from, robot.goal, rules, mustHover, tolerance);
    if (const auto chooseBundle = equationsOf(model).chooseBundle)
        chooseBundle(model, robot.bundle);
    robot.name = from.name;
    for (const SceneStop &stop : from.stops)
        robot.stops.push_back(
            {std::make_shared<ModelGoal>(system.si, *system.checker, from.boundFor(stop), tolerance), stop.wait});
    return robot;
}

/// A rotor of a team that is planned for stays at its goal while others fly, and one with stops is planned for as
/// one of a fleet. Both end in an exact hover if they can.
Team teamOf(const Scene &scene, bool isPlannedFor, double tolerance)
{
    const SceneSystems systems(scene, tolerance);
    Team team({scene.rules.continuous, scene.rules.clearance, scene.rules.delay});
    for (const SceneRobot &robot : scene.robots)
    {
        const bool mustHover =
            isPlannedFor && (scene.robots.size() > 1 || !robot.stops.empty()) && canHoverAtGoal(robot);
        team.add(makeRobot(robot, systems.of(team.size()), scene.rules, mustHover, tolerance));
    }
    return team;
}
}  // namespace

Team makeTeam(const Scene &scene, double tolerance)
{
    return teamOf(scene, true, tolerance);
}

Team makeTeamToCheck(const Scene &scene, double tolerance)
{
    return teamOf(scene, false, tolerance);
}

std::optional<Fault> checkPlan(const Scene &scene, const Plan &plan, double tolerance)
{
    return validate(makeTeamToCheck(scene, tolerance), plan, tolerance);
}
}  // namespace kite
