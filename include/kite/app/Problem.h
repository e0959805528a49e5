#pragma once

/// @file
/// OMPL.app's problem files and path files.

#include <kite/app/Robots.h>
#include <kite/team/Plan.h>

#include <array>
#include <filesystem>

namespace kite::app
{
/// A surface made of triangles.
struct Mesh
{
    std::vector<Point> vertices;                     ///< The corners.
    std::vector<std::array<unsigned, 3>> triangles;  ///< Three indices into `vertices` each.

    /// The smallest box along the axes that holds every vertex.
    Eigen::AlignedBox3d bounds() const
    {
        Eigen::AlignedBox3d box;
        for (const Point &vertex : vertices)
            box.extend(vertex);
        return box;
    }
};

/// The [benchmark] section.
struct BenchmarkSection
{
    double timeLimit = 10;      ///< In seconds.
    double memoryLimit = 4096;  ///< In MB.
    unsigned runCount = 10;     ///< Runs for each planner.
    /// As the file gives them; empty if it does not.
    std::string output;     ///< As the file gives it, or empty.
    std::string savePaths;  ///< As the file gives it, or empty.
};

/// One planner of the [planner] section.
struct PlannerEntry
{
    /// The name for loadPlanner. OMPL.app's `rrt` becomes `control::RRT`; other names are as in the file.
    std::string planner;
    /// The name in the results: the file's `name=`, or else the same as `planner`.
    std::string label;
    /// Each KEY=VALUE, in order.
    std::vector<std::string> settings;
};

/// An OMPL.app problem with controls, as plain data.
struct Problem
{
    /// The name in the results.
    std::string name;
    /// The kind of robot.
    Vehicle vehicle = Vehicle::KinematicCar;
    /// The robot in its own frame. Use poseOf to place it.
    Mesh robot;
    /// The obstacles.
    Mesh world;
    /// Where the robot's position may be. For a planar vehicle, z is zero.
    Eigen::AlignedBox3d volume;
    /// The start, as a whole state.
    std::vector<double> start;
    /// The goal, as a whole state.
    std::vector<double> goal;
    /// How near the goal a path must end, by the state space's distance.
    double threshold = 1;
    /// The propagation step, in seconds.
    double stepSize = 0.2;
    /// The least control duration, in steps.
    unsigned minSteps = 1;
    /// The greatest control duration, in steps.
    unsigned maxSteps = 20;

    /// The [benchmark] section.
    BenchmarkSection benchmark;
    /// The [planner] section.
    std::vector<PlannerEntry> planners;
};

/// Whether the name ends in `.cfg`.
KITE_EXPORT bool isProblemFile(const std::filesystem::path &path);

/// Reads a .cfg file and its meshes. Throws Error with the file, the line and the cause. It also throws if the package
/// was built without mesh support. Unknown keys are reported in `warnings`.
KITE_EXPORT Problem readProblem(const std::filesystem::path &path, std::vector<std::string> *warnings = nullptr);

/// The problem as a team of one, whose validity checker tests mesh against mesh.
KITE_EXPORT Team makeTeam(const Problem &problem);

/// The text of a .path file: a row for each step, with the state, the control that led there, and its duration.
KITE_EXPORT std::string formatPath(const Plan &plan, double stepSize);

/// Reads a .path file for the team that makeTeam gave. The propagator fills in the states within a row of several
/// steps. Throws Error with the file, the line and the cause. Whether the path is valid is for `validate` to say.
KITE_EXPORT Plan readPath(const std::filesystem::path &path, const Team &team);
}  // namespace kite::app
