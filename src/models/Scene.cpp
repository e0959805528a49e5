#include <kite/scene/Scene.h>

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
    if (model.dimensions() == 3)
        return {{0, 1, 2}, std::nullopt};
    return {{0, 1}, model.hasHeading() ? std::optional(2U) : std::nullopt};
}

class Brake
{
public:
    explicit Brake(const RobotModel &model) : velocities_(velocitiesOf(model)), controls_(model.control.size())
    {
        for (std::size_t index = 0; index < controls_; ++index)
            limits_.at(index) = {model.control[index].low, model.control[index].high};
    }

    void operator()(const ob::State *state, oc::Control *control) const
    {
        for (std::size_t index = 0; index < controls_; ++index)
        {
            const double velocity = index < velocities_.count ? valuesOf(state)[velocities_.first + index] : 0;
            valuesOf(control)[index] = std::clamp(0 - velocity / STEP, limits_[index][0], limits_[index][1]);
        }
    }

private:
    Velocities velocities_;
    std::size_t controls_;
    std::array<std::array<double, 2>, 3> limits_{};
};

Robot makeRobot(const SceneRobot &from, const SceneSystems::System &system, const Rules &rules, double tolerance)
{
    const RobotModel &model = from.model;
    Robot robot(system.si, from.start, std::make_shared<ModelGoal>(system.si, *system.checker, from, tolerance),
                bodyOf(model));
    for (unsigned index = 0; index < robot.start.size(); ++index)
        if (model.isAngle(index))
            robot.start[index] = wrapAngle(robot.start[index]);
    robot.pose = poseOf(model);
    robot.acceleration = accelerationBound(model);
    if (canWait(model))
        robot.brake = Brake(model);
    if (const Velocities velocities = velocitiesOf(model); rules.arriveAtRest && velocities.count > 0)
        robot.atRest = [velocities, most = std::max(REST_SPEED, tolerance)](const ob::State *state)
        {
            const double *const first = valuesOf(state) + velocities.first;
            return std::all_of(first, first + velocities.count, [&](double value) { return std::abs(value) <= most; });
        };
    if (const auto chooseBundle = equationsOf(model).chooseBundle)
        chooseBundle(robot.bundle);
    robot.name = from.name;
    for (const SceneStop &stop : from.stops)
        robot.stops.push_back(
            {std::make_shared<ModelGoal>(system.si, *system.checker, from.boundFor(stop), tolerance), stop.wait});
    return robot;
}
}  // namespace

Team makeTeam(const Scene &scene, double tolerance)
{
    const SceneSystems systems(scene, tolerance);
    Team team({scene.rules.continuous, scene.rules.clearance, scene.rules.delay});
    for (std::size_t robot = 0; robot < scene.robots.size(); ++robot)
        team.add(makeRobot(scene.robots[robot], systems.of(robot), scene.rules, tolerance));
    return team;
}

std::optional<Fault> checkPlan(const Scene &scene, const Plan &plan, double tolerance)
{
    return validate(makeTeam(scene, tolerance), plan, tolerance);
}
}  // namespace kite
