#pragma once

#include <kite/app/Robots.h>
#include <kite/team/Plan.h>

#include <array>
#include <filesystem>

namespace kite::app
{
struct Mesh
{
    std::vector<Point> vertices;
    std::vector<std::array<unsigned, 3>> triangles;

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
    unsigned runCount = 10;
    /// As the file gives them; empty if it does not.
    std::string output, savePaths;
};

/// One planner of the [planner] section.
struct PlannerEntry
{
    /// For loadPlanner: OMPL.app's `rrt` is control::RRT. Other names stand as they are in the file.
    std::string planner;
    /// What `name=` calls it; else the same as `planner`.
    std::string label;
    /// Each KEY=VALUE, in order.
    std::vector<std::string> settings;
};

/// An OMPL.app problem with controls, as plain data.
struct Problem
{
    std::string name;
    Vehicle vehicle = Vehicle::KinematicCar;
    /// The robot is in its own frame: poseOf places it.
    Mesh robot, world;
    /// Where the robot's position may be. For a planar vehicle, z is zero.
    Eigen::AlignedBox3d volume;
    /// Whole states.
    std::vector<double> start, goal;
    /// How near the goal a path must end, by the state space's distance.
    double threshold = 1;
    double stepSize = 0.2;
    unsigned minSteps = 1, maxSteps = 20;

    BenchmarkSection benchmark;
    std::vector<PlannerEntry> planners;
};

/// Whether the name ends in `.cfg`.
KITE_EXPORT bool isProblemFile(const std::filesystem::path &path);

/// Reads a .cfg file and its meshes. Throws Error with the file, the line and the cause, and also where the package
/// was built without mesh support. `warnings` gets what was passed over.
KITE_EXPORT Problem readProblem(const std::filesystem::path &path, std::vector<std::string> *warnings = nullptr);

/// The problem as a team of one, whose validity checker tests mesh against mesh.
KITE_EXPORT Team makeTeam(const Problem &problem);

/// The text of a .path file: a row for each step, with the state, the control that led there, and its duration.
KITE_EXPORT std::string formatPath(const Plan &plan, double stepSize);

/// Reads a .path file for the team that makeTeam gave. The propagator fills in the states within a row of several
/// steps. Throws Error with the file, the line and the cause. Whether the path is valid is for `validate` to say.
KITE_EXPORT Plan readPath(const std::filesystem::path &path, const Team &team);
}  // namespace kite::app
