#pragma once

/// @file
/// Reading and writing plan files.

#include <kite/scene/SceneFile.h>

#include <cstdint>

namespace kite
{
/// How a plan was found. Its cost and makespan are written from the plan itself.
struct PlanStats
{
    std::string planner;      ///< The planner's name.
    std::uint64_t seed = 0;   ///< The planner's seed.
    double planningTime = 0;  ///< In seconds.
    /// For a simulated shift: how often it was replanned.
    std::uint64_t replans = 0;
    /// The median time of a replan, in seconds.
    double replanTimeMedian = 0;
    /// The longest time of a replan, in seconds.
    double replanTimeMax = 0;
};

/// The syntax of a plan file.
enum class PlanFormat
{
    Yaml,  ///< YAML.
    Json   ///< JSON.
};

/// The text of a plan file. Every number reads back exactly.
KITE_EXPORT std::string formatPlan(const Plan &plan, const PlanStats &stats, PlanFormat format = PlanFormat::Yaml);

/// Replaces the file atomically: with JSON if its name ends in `.json`, else with YAML.
KITE_EXPORT void writePlan(const std::filesystem::path &path, const Plan &plan, const PlanStats &stats);

/// A plan file's numbers, before they are matched to a team.
struct KITE_EXPORT PlanFile
{
    /// Rows of one length, end to end.
    struct Rows
    {
        std::vector<double> values;  ///< Row after row.
        std::size_t width = 0;       ///< The numbers in a row.
        unsigned line = 0;           ///< Where the rows begin in the file.
    };
    /// One robot's entry.
    struct Path
    {
        /// One row more than `actions`.
        Rows states;
        /// The control of each step.
        Rows actions;
        /// The robot's name, if the file gives it.
        std::string name = {};
    };

    /// What messages call the file.
    std::string name;
    /// The statistics that the file gives.
    PlanStats stats;
    /// One for each robot.
    std::vector<Path> paths;

    /// Moves the numbers into a plan, and wraps its angles. Throws Error, with the file and the line, if the counts do
    /// not fit the team, or if a path has another robot's name.
    Plan toPlan(const Team &team) &&;
};

/// Reads YAML or JSON. Throws Error with the file, the line and the cause.
KITE_EXPORT PlanFile readPlan(const std::filesystem::path &path, Warnings *warnings = nullptr);

/// Like readPlan, but from the bytes of a file. Messages call it `name`.
KITE_EXPORT PlanFile parsePlan(std::string bytes, const std::string &name = "plan", Warnings *warnings = nullptr);
}  // namespace kite
