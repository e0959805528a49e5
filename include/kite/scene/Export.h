#pragma once

#include <kite/scene/SceneFile.h>

namespace kite
{
enum class ExportFormat
{
    Csv,        ///< The time, state and control at each step.
    Crazyswarm  ///< Up to 31 smooth polynomials, from rest to rest, within half the scene's clearance of the plan.
};

struct Exported
{
    /// One for each robot.
    std::vector<std::filesystem::path> files;
    /// For Crazyswarm, the greatest over all robots: pieces, distance from the plan, speed and acceleration.
    std::size_t pieces = 0;
    double deviation = 0, speed = 0, acceleration = 0;
};

/// "csv" or "crazyswarm", in any letter case. Throws Error for another name.
KITE_EXPORT ExportFormat exportFormatNamed(const std::string &name);

/// Writes NAME.csv for each robot of a valid plan for the scene, or NUMBER.csv where it has no name. A name that is no
/// plain file name, or that another robot has taken, is changed, with a warning. It makes the folder, and replaces each
/// file atomically. If the format cannot hold the plan, it writes nothing and throws an Error that says what to change.
KITE_EXPORT Exported exportPlan(const Scene &scene, const Plan &plan, ExportFormat format,
                                const std::filesystem::path &folder, Warnings *warnings = nullptr);
}  // namespace kite
