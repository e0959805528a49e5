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
    const unsigned positions = positionsOf(robot.model);
    const auto isGoal = [&](const std::vector<double> &goal)
    { return goal.size() == size || (positions > 0 && goal.size() == positions); };
    const std::string goalSizes = positions > 0 ? text(positions, " or ", size) : text(size);
    if (robot.start.size() != size || !isGoal(robot.goal))
        throw Error(scene.label(number), " needs a start of ", size, " numbers, and a goal of ", goalSizes);
    for (const SceneStop &stop : robot.stops)
        if (!isGoal(stop.goal))
            throw Error(scene.label(number), " needs stops of ", goalSizes, " numbers");
    if (!(robot.model.step > 0 && std::isfinite(robot.model.step)))
        throw Error(scene.label(number), " needs a step that is finite and above 0, not ", robot.model.step);
    if (scene.dimensions == 3 && !robot.model.footprint.empty())
        throw Error(scene.label(number), " has a footprint, which needs a workspace of 2 dimensions");
    if (const std::string fault = faultOfBody(robot.model); !fault.empty())
        throw Error(scene.label(number), ' ', fault);
}

oc::SpaceInformationPtr makeSystem(const RobotModel &model, const Scene &scene, double tolerance)
{
    const Equations &equations = equationsOf(model);
    ModelSpace::Form form{equations.positions, {}, equations.hasAttitude};
    for (unsigned index = 0; index < model.state.size(); ++index)
        form.angles[index] = model.isAngle(index);
    auto si = makeSpaces(std::make_shared<ModelSpace>(model.state, form, scene, LIMIT_SLACK + tolerance), model.control,
                         model.step, equations.longestEdge);
    si->setStatePropagator(stepperOf(model).makePropagator(si.get(), model));
    return si;
}
}  // namespace

bool canWait(const RobotModel &model)
{
    const auto allowsZero = [](const Component &limit) { return limit.low <= 0 && limit.high >= 0; };
    if (const Hover &hover = equationsOf(model).hover; equationsOf(model).isUnderactuated)
        return hover &&
               std::equal(hover.control.begin(), hover.control.end(), model.control.begin(),
                          [](double value, const Component &limit)
                          { return limit.low <= value && value <= limit.high; }) &&
               std::all_of(hover.zeros.begin(), hover.zeros.end(),
                           [&](unsigned index) { return allowsZero(model.state[index]); });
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
    Point min = scene.min, max = scene.max;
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
        if (!robot.model.hasPosition())  // It is at the origin, wherever the workspace is.
        {
            min = min.cwiseMin(0);
            max = max.cwiseMax(0);
        }
    }
    obstacles_ = std::make_shared<const ObstacleGrid>(scene.obstacles, min, max, margin);
    for (System &system : systems_)
    {
        system.checker = std::make_shared<ModelChecker>(system.si.get(), *system.model, scene, obstacles_, tolerance);
        system.si->setStateValidityChecker(system.checker);
    }
}
}  // namespace kite
