#include "models/SceneSystems.h"

#include "models/ModelSpace.h"

namespace kite
{
namespace
{
void checkCounts(const Scene &scene, std::size_t number)
{
    const SceneRobot &robot = scene.robots[number];
    const std::size_t size = robot.model.state.size();
    if (robot.model.dimensions() != scene.dimensions || size < scene.dimensions || size > MAX_STATE_SIZE)
        throw Error(scene.label(number), " needs a model of ", scene.dimensions, " dimensions, like the workspace");
    if (robot.start.size() != size || (robot.goal.size() != size && robot.goal.size() != scene.dimensions))
        throw Error(scene.label(number), " needs a start of ", size, " numbers, and a goal of ", scene.dimensions,
                    " or ", size);
    for (const SceneStop &stop : robot.stops)
        if (stop.goal.size() != size && stop.goal.size() != scene.dimensions)
            throw Error(scene.label(number), " needs stops of ", scene.dimensions, " or ", size, " numbers");
    if (scene.dimensions == 3 && !robot.model.footprint.empty())
        throw Error(scene.label(number), " has a footprint, which needs a workspace of 2 dimensions");
}

oc::SpaceInformationPtr makeSystem(const RobotModel &model, const Scene &scene, double tolerance)
{
    ModelSpace::Angles angles;
    for (unsigned index = 0; index < model.state.size(); ++index)
        angles[index] = model.isAngle(index);
    auto si = makeSpaces(std::make_shared<ModelSpace>(model.state, angles, scene, LIMIT_SLACK + tolerance),
                         model.control, equationsOf(model).longestEdge);
    si->setStatePropagator(stepperOf(model).makePropagator(si.get(), model.wheelbase));
    return si;
}
}  // namespace

bool canWait(const RobotModel &model)
{
    const auto allowsZero = [](const Component &limit) { return limit.low <= 0 && limit.high >= 0; };
    const auto [first, count] = velocitiesOf(model);
    return std::all_of(model.control.begin(), model.control.end() - equationsOf(model).steersByControl, allowsZero) &&
           std::all_of(model.state.begin() + first, model.state.begin() + first + count, allowsZero);
}

SceneSystems::SceneSystems(const Scene &scene, double tolerance)
{
    if (scene.dimensions == 3 && (scene.map || std::any_of(scene.obstacles.begin(), scene.obstacles.end(),
                                                           [](const Shape &shape) { return shape.outline; })))
        throw Error("maps and polygons need a workspace of 2 dimensions");
    double margin = 0;
    for (const SceneRobot &robot : scene.robots)
    {
        checkCounts(scene, systemOf_.size());
        const auto alike = std::find_if(systems_.begin(), systems_.end(),
                                        [&](const System &system) { return system.model->isLike(robot.model); });
        systemOf_.push_back(alike - systems_.begin());
        if (alike != systems_.end())
            continue;
        systems_.push_back({&robot.model, makeSystem(robot.model, scene, tolerance), nullptr});
        margin = std::max(margin, ModelChecker::marginFor(robot.model, scene.rules, tolerance));
    }
    obstacles_ = std::make_shared<const ObstacleGrid>(scene.obstacles, scene.min, scene.max, margin);
    for (System &system : systems_)
    {
        system.checker = std::make_shared<ModelChecker>(system.si.get(), *system.model, scene, obstacles_, tolerance);
        system.si->setStateValidityChecker(system.checker);
    }
}
}  // namespace kite
