#include "models/Feasibility.h"

#include "models/ModelGoal.h"
#include "models/SceneSystems.h"
#include "team/Proof.h"

#include <kite/bundle/Layout.h>

#include <Eigen/Geometry>

#include <cstring>
#include <deque>

namespace kite
{
namespace
{
using Box = Eigen::AlignedBox3d;

constexpr unsigned MAX_PIECES = 20'000;

/// The first pair of balls less than `clearance` apart that `clash` confirms; the later one is first.
template <class Clash>
std::optional<std::pair<std::size_t, std::size_t>> findPair(const Scene &scene, const std::vector<Shape> &balls,
                                                            const Clash &clash)
{
    double largest = 0;
    for (const Shape &ball : balls)
        largest = std::max(largest, ball.radius);
    const ObstacleGrid grid(balls, scene.min, scene.max, largest + scene.rules.clearance);
    for (std::size_t one = 0; one < balls.size(); ++one)
        for (const std::size_t other : grid.near(balls[one].centre))
            if (other < one && isWithin(balls[one].centre, balls[other], balls[one].radius + scene.rules.clearance) &&
                clash(one, other))
                return {{one, other}};
    return std::nullopt;
}

/// What to add to a message about a shape, if it touches an unknown cell.
std::string adviceOnUnknown(const Scene &scene, const Shape &shape)
{
    const auto cell = scene.map ? scene.map->findContact(shape, scene.rules.clearance) : std::nullopt;
    if (!cell || scene.map->at(*cell) != OccupancyMap::Occupancy::Unknown)
        return {};
    return text("; the unknown cells of ", scene.mapFile.filename().string(),
                " are blocked unless the environment has 'unknown: free'");
}

std::optional<Impossibility> checkSteps(const Scene &scene)
{
    for (std::size_t number = 0; number < scene.robots.size(); ++number)
        if (const double step = scene.robots[number].model.step; step != scene.step())
            return {{number, "type",
                     text(scene.label(number), " has a step of ", step, " s, but ", scene.label(0), " has one of ",
                          scene.step(), " s; a team shares one clock, so its robots need the same step")}};
    return std::nullopt;
}

std::optional<Impossibility> checkStarts(const Scene &scene, const SceneSystems &systems)
{
    std::vector<Shape> balls;
    for (const SceneRobot &robot : scene.robots)
    {
        const std::size_t number = balls.size();
        const SceneSystems::System &system = systems.of(number);
        const OwnedState start = newState(*system.si);
        std::copy(robot.start.begin(), robot.start.end(), valuesOf(start.get()));
        if (!system.checker->isValid(start.get()))
            return {{number, "start",
                     text("at its start, ", scene.label(number), ' ',
                          system.checker->describeFault(nullptr, nullptr, start.get()),
                          adviceOnUnknown(scene, robot.model.shapesAt(robot.start.data())[0]))}};
        balls.push_back(
            Shape::ball(positionOf(robot.start.data(), positionsOf(robot.model)), ModelBody(robot.model).reach()));
    }
    const auto overlap = [&](std::size_t one, std::size_t other)
    {
        for (const Shape &a : scene.robots[one].model.shapesAt(scene.robots[one].start.data()))
            for (const Shape &b : scene.robots[other].model.shapesAt(scene.robots[other].start.data()))
                if (!areApart(a, b, scene.rules.clearance))
                    return true;
        return false;
    };
    if (const auto pair = findPair(scene, balls, overlap))
        return {{pair->first, "start",
                 text("at its start, ", scene.label(pair->first),
                      scene.rules.clearance > 0 ? " is within the clearance of " : " overlaps ",
                      scene.label(pair->second))}};
    return std::nullopt;
}

/// How far from its goal's position a robot may finish: the radius, less what its limits and the rules cost it.
double leewayOf(const SceneRobot &robot, bool atRest)
{
    auto nearest = goalStateOf(robot);
    std::copy_n(robot.goal.begin(), positionsOf(robot.model), nearest.begin());
    const auto [first, count] = velocitiesOf(robot.model);
    for (unsigned index = first; atRest && index < first + count; ++index)
        nearest[index] = std::clamp(nearest[index], -REST_SPEED, REST_SPEED);
    if (robot.model.hasTrailer())
        nearest[3] = nearest[2] +
                     std::clamp(wrapAngle(nearest[3] - nearest[2]), -robot.model.hitchAngle, robot.model.hitchAngle);
    return robot.goalRadius - GoalMetric(robot).distance(nearest.data()) + PROOF_MARGIN;
}

/// Whether all of a box is less than `distance` from one obstacle. That set is convex, so the corners decide.
bool isNearObstacle(const Box &box, const ObstacleGrid &obstacles, double distance)
{
    const auto covers = [&](std::uint32_t number)
    {
        const Shape &obstacle = obstacles[number];
        for (int index = 0; index < 8; ++index)
            if (const Point corner = box.corner(static_cast<Box::CornerType>(index));
                !isWithin(corner, obstacle, distance) || (obstacle.outline && gap({corner}, obstacle) >= distance))
                return false;
        return distance + obstacle.radius > 0;
    };
    const ObstacleGrid::Range near = obstacles.near(box.center());
    return std::any_of(near.begin(), near.end(), covers);
}

/// Whether every position of `room` in the goal's ball is less than `distance` from an obstacle.
bool isBlocked(const Shape &goal, const Box &room, const ObstacleGrid &obstacles, const OccupancyMap *map,
               double distance)
{
    const auto isCovered = [&](const Box &box)
    {
        return isNearObstacle(box, obstacles, distance) ||
               (map && map->isNear(box.center(), distance - box.sizes().head<2>().norm() / 2));
    };
    const Point reach = Point::Constant(goal.radius);
    std::deque<Box> pieces = {room.intersection(Box(goal.centre - reach, goal.centre + reach))};
    for (unsigned count = 0; !pieces.empty(); pieces.pop_front(), ++count)
    {
        Box piece = pieces.front();
        if (piece.exteriorDistance(goal.centre) > goal.radius || isCovered(piece))
            continue;
        const Point middle = piece.center();
        if (count > MAX_PIECES || (isWithin(middle, goal, 0) && !isCovered(Box(middle))))
            return false;
        Eigen::Index axis = 0;
        piece.sizes().maxCoeff(&axis);
        pieces.emplace_back(piece).max()[axis] = middle[axis];
        pieces.emplace_back(piece).min()[axis] = middle[axis];
    }
    return true;
}

/// Whatever its heading, a body holds the ball of its core. What rules that ball out rules the body out.
std::optional<std::string> faultOfGoal(const Scene &scene, const SceneRobot &robot, bool isStop,
                                       const ObstacleGrid &obstacles)
{
    const Rules &rules = scene.rules;
    const bool atRest = isStop || mustArriveAtRest(robot, rules);
    if (isStop && !canWait(robot.model))
        return robot.model.hasPosition() ? " cannot be made, as its limits do not let it stand still"
                                         : " cannot be made, as it has no way to stand still";
    const auto [first, count] = velocitiesOf(robot.model);
    for (unsigned index = first; atRest && index < first + count; ++index)
        if (robot.model.state[index].low > REST_SPEED + PROOF_MARGIN ||
            robot.model.state[index].high < -REST_SPEED - PROOF_MARGIN)
            return " cannot be reached at rest within its limits; widen them, or set the rule 'arrive: moving'";

    const Shape goal = Shape::ball(positionOf(robot.goal.data(), positionsOf(robot.model)), leewayOf(robot, atRest));
    if (goal.radius < 0)
        return leewayOf(robot, false) < 0 ? " is a state beyond its limits"
               : isStop                   ? " is a moving state, but a stop is made at rest"
                                          : " is a moving state, which needs the rule 'arrive: moving'";
    if (!robot.model.hasPosition())
        return std::nullopt;

    const double core = ModelBody(robot.model).core();
    const Point inset = alongAxes((rules.bodyInBounds ? core : 0) - PROOF_MARGIN, scene.dimensions);
    const Box room(scene.min + inset, scene.max - inset);
    if (room.exteriorDistance(goal.centre) > goal.radius)
        return Box(scene.min, scene.max).contains(goal.centre) ? " leaves no room for its body in the workspace"
                                                               : " is outside the workspace";
    if (isBlocked(goal, room, obstacles, scene.map.get(), core + rules.clearance - PROOF_MARGIN))
        return " is wholly blocked by obstacles" +
               adviceOnUnknown(scene, Shape::ball(goal.centre, std::max(core, 0.0)));
    return std::nullopt;
}

std::optional<Impossibility> checkGoalAndStops(const Scene &scene, std::size_t number, const ObstacleGrid &obstacles)
{
    const SceneRobot &robot = scene.robots[number];
    for (std::size_t stop = 0; stop < robot.stops.size(); ++stop)
        if (const auto fault = faultOfGoal(scene, robot.boundFor(robot.stops[stop]), true, obstacles))
            return {{number, "stops", text("stop ", stop, " of ", scene.label(number), *fault)}};
    if (const auto fault = faultOfGoal(scene, robot, false, obstacles))
        return {{number, "goal", "the goal of " + scene.label(number) + *fault}};
    return std::nullopt;
}

std::optional<Impossibility> checkGoalPairs(const Scene &scene)
{
    // Wherever in its goal a robot finishes, it covers this radius around the goal. That may be negative.
    std::vector<double> covers;
    std::vector<Shape> balls;
    for (const SceneRobot &robot : scene.robots)
    {
        covers.push_back(ModelBody(robot.model).core() - leewayOf(robot, mustArriveAtRest(robot, scene.rules)));
        balls.push_back(
            Shape::ball(positionOf(robot.goal.data(), positionsOf(robot.model)), std::max(covers.back(), 0.0)));
    }
    const auto clash = [&](std::size_t one, std::size_t other)
    { return (balls[one].centre - balls[other].centre).norm() < covers[one] + covers[other] + scene.rules.clearance; };
    const auto nameOf = [&](std::size_t robot) { return scene.label(robot).substr(std::strlen("robot ")); };
    if (const auto pair = findPair(scene, balls, clash))
        return {{pair->first, "goal",
                 text("the goals of robots ", nameOf(pair->second), " and ", nameOf(pair->first),
                      " are too close for both to be occupied")}};
    return std::nullopt;
}
}  // namespace

std::optional<Impossibility> findImpossibility(const Scene &scene, std::optional<Impossibility> &closeStart)
{
    if (auto found = checkSteps(scene))
        return found;
    const SceneSystems systems(scene, 0);
    if ((closeStart = checkStarts(scene, systems)))
    {
        Scene bare = scene;
        bare.rules.clearance = 0;
        if (auto found = checkStarts(bare, SceneSystems(bare, 0)))
            return found;
    }
    for (std::size_t number = 0; number < scene.robots.size(); ++number)
        if (auto found = checkGoalAndStops(scene, number, systems.obstacles()))
            return found;
    return checkGoalPairs(scene);
}
}  // namespace kite
