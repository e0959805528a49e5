#pragma once

/// @file
/// A team's problem as plain data, and the way from that to a Team.

#include <kite/geometry/OccupancyMap.h>
#include <kite/scene/RobotModel.h>
#include <kite/team/Plan.h>

#include <filesystem>

namespace kite
{
/// What makes a plan valid. The defaults give plans that real robots can drive.
struct Rules
{
    /// `arrive: at_rest`. Otherwise a robot freezes on entering its goal.
    bool arriveAtRest = true;
    /// `collisions: continuous`. Otherwise they are tested at whole steps only.
    bool continuous = true;
    /// `bounds: body`. Otherwise only a robot's position must stay in the workspace.
    bool bodyInBounds = false;
    /// The least gap from a body to an obstacle or another robot, in metres.
    double clearance = 0;
    /// Two robots keep their clearance while either runs up to this many seconds late.
    double delay = 0;

    /// The conventions of Gupta et al.
    static Rules paper() { return {false, false, true, 0}; }
};

/// A place to visit. A robot makes the stop by staying at rest within its radius for `wait` seconds.
struct SceneStop
{
    std::vector<double> goal;  ///< A position, or a whole state.
    double wait = 0;           ///< In seconds.
    /// The stop's radius. If not given, it is that of the robot's goal.
    std::optional<double> goalRadius = std::nullopt;
};

/// One robot of a scene.
struct SceneRobot
{
    RobotModel model;           ///< Its type, limits and body.
    std::vector<double> start;  ///< A whole state.
    std::vector<double> goal;   ///< A position, or a whole state.
    /// How near to the goal it must end.
    double goalRadius = 0.2;
    /// Stands for the robot in messages, pages and plans, in place of its number.
    std::string name = {};
    /// Visited in order, before the goal.
    std::vector<SceneStop> stops = {};

    /// The same robot with one of its stops as its goal, and no stops.
    SceneRobot boundFor(const SceneStop &stop) const
    {
        return {model, start, stop.goal, stop.goalRadius.value_or(goalRadius), name};
    }
};

/// A team's problem, as plain data.
struct Scene
{
    /// What makes a plan valid.
    Rules rules;
    /// 2 or 3.
    unsigned dimensions = 2;
    /// The workspace's lowest corner. In a plane, z is zero.
    Point min = Point::Zero();
    /// The workspace's highest corner.
    Point max = Point::Zero();
    /// Balls, boxes at any heading and, in a plane, polygons.
    std::vector<Shape> obstacles;
    /// The team.
    std::vector<SceneRobot> robots;
    /// An optional floor plan, whose blocked cells are obstacles too. It needs two dimensions.
    OccupancyMapPtr map = nullptr;
    /// The file that the map is from, which toYaml names.
    std::filesystem::path mapFile = {};
    /// The places among which an endless shift sends its robots. Planners ignore them.
    std::vector<SceneStop> stations = {};

    /// For a message: "robot tug_1", or "robot 3" if it has no name.
    std::string label(std::size_t robot) const
    {
        return "robot " + (robots[robot].name.empty() ? std::to_string(robot) : robots[robot].name);
    }
    /// The length of a step of its robots, in seconds.
    double step() const { return robots.empty() ? STEP : robots.front().model.step; }
};

/// Turns the scene's robots into OMPL systems. The team does not refer to the scene afterwards. Its checkers and goals
/// let a state be wrong by `tolerance`: past a limit or the border, inside an obstacle, or outside a goal.
KITE_EXPORT Team makeTeam(const Scene &scene, double tolerance = 0);

/// The team for validating a plan from any planner. It asks only what the scene's rules do. makeTeam asks more: in a
/// team, a rotor whose goal is a hover must end in an exact one.
KITE_EXPORT Team makeTeamToCheck(const Scene &scene, double tolerance);

/// The earliest fault of a plan under the scene's rules, if it has one.
KITE_EXPORT std::optional<Fault> checkPlan(const Scene &scene, const Plan &plan, double tolerance = 1e-6);
}  // namespace kite
