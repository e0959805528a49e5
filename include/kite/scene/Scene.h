#pragma once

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

/// A robot makes it by staying at rest within its radius for `wait` seconds.
struct SceneStop
{
    std::vector<double> goal;  ///< A position, or a whole state.
    double wait = 0;
    /// The robot's own, if not given.
    std::optional<double> goalRadius = std::nullopt;
};

struct SceneRobot
{
    RobotModel model;
    std::vector<double> start;  ///< A whole state.
    std::vector<double> goal;   ///< A position, or a whole state.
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
    Rules rules;
    unsigned dimensions = 2;
    /// The workspace's corners. In a plane, z is zero.
    Point min = Point::Zero(), max = Point::Zero();
    /// Balls, boxes at any heading and, in a plane, polygons.
    std::vector<Shape> obstacles;
    std::vector<SceneRobot> robots;
    /// In a plane, cells that are obstacles too.
    OccupancyMapPtr map = nullptr;
    /// The file that the map is from, which toYaml names.
    std::filesystem::path mapFile = {};

    /// For a message: "robot tug_1", or "robot 3" if it has no name.
    std::string label(std::size_t robot) const
    {
        return "robot " + (robots[robot].name.empty() ? std::to_string(robot) : robots[robot].name);
    }
};

/// The scene's robots as OMPL systems. The team keeps all that it needs of the scene. `tolerance` is how far its
/// checkers and goals let a state be past a limit or the border, inside an obstacle, or outside a goal.
KITE_EXPORT Team makeTeam(const Scene &scene, double tolerance = 0);

/// The earliest fault of a plan under the scene's rules, if it has one.
KITE_EXPORT std::optional<Fault> checkPlan(const Scene &scene, const Plan &plan, double tolerance = 1e-6);
}  // namespace kite
