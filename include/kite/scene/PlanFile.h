#pragma once

#include <kite/scene/SceneFile.h>

#include <cstdint>

namespace kite
{
/// How a plan was found. Its cost and makespan are written from the plan itself.
struct PlanStats
{
    std::string planner;
    std::uint64_t seed = 0;
    double planningTime = 0;  ///< In seconds.
    /// Of a shift that was simulated: how often it was replanned, and how many seconds that took.
    std::uint64_t replans = 0;
    double replanTimeMedian = 0, replanTimeMax = 0;
};

enum class PlanFormat
{
    Yaml,
    Json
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
        std::vector<double> values;
        std::size_t width = 0;
        unsigned line = 0;
    };
    struct Path
    {
        Rows states, actions;
        /// The robot's, if the file gives it.
        std::string name = {};
    };

    std::string name;
    /// As much of them as the file gives.
    PlanStats stats;
    std::vector<Path> paths;

    /// Gives the numbers to a plan, with angles wrapped. Throws Error, with the file and the line, if their counts do
    /// not fit the team, or if a path bears the name of another of its robots.
    Plan toPlan(const Team &team) &&;
};

/// Reads YAML or JSON. Throws Error with the file, the line and the cause.
KITE_EXPORT PlanFile readPlan(const std::filesystem::path &path, Warnings *warnings = nullptr);

/// readPlan for a file's content. `name` stands for the file in messages.
KITE_EXPORT PlanFile parsePlan(std::string bytes, const std::string &name = "plan", Warnings *warnings = nullptr);
}  // namespace kite
