#pragma once

/// @file
/// Writing files that robots read.

#include <kite/scene/SceneFile.h>

namespace kite
{
/// The kinds of file that exportPlan writes.
enum class ExportFormat
{
    Csv,        ///< The time, state and control at each step.
    Crazyswarm  ///< Up to 31 smooth polynomials, from rest to rest, within half the scene's clearance of the plan.
};

/// The limits that a drone's polynomials keep at every instant. Whatever you set, a drone never falls at more than 8.8
/// m/s^2.
struct FlightLimits
{
    double speed = 4;         ///< In m/s.
    double acceleration = 5;  ///< In m/s^2, without gravity.
};

/// What exportPlan wrote. The figures are for Crazyswarm, and are the greatest over all robots.
struct Exported
{
    /// One for each robot.
    std::vector<std::filesystem::path> files;
    /// The number of polynomials.
    std::size_t pieces = 0;
    /// The distance from the plan, in metres.
    double deviation = 0;
    /// The speed, in m/s.
    double speed = 0;
    /// The acceleration, in m/s^2.
    double acceleration = 0;
    /// The factor by which every flight was slowed down to keep the limits.
    double slowdown = 1;
};

/// The format called "csv" or "crazyswarm", in any letter case. Throws Error for another name.
KITE_EXPORT ExportFormat exportFormatNamed(const std::string &name);

/// Writes NAME.csv for each robot of a valid plan, or NUMBER.csv for a robot without a name. A name that is unsafe as a
/// file name, or is used twice, is changed with a warning. It makes the folder, and replaces each file atomically. If
/// the format cannot hold the plan, it writes nothing and throws an Error that says what to change.
KITE_EXPORT Exported exportPlan(const Scene &scene, const Plan &plan, ExportFormat format,
                                const std::filesystem::path &folder, Warnings *warnings = nullptr);
/// The same with other limits for Crazyswarm. If a drone would break one, all are slowed down alike, with a warning.
KITE_EXPORT Exported exportPlan(const Scene &scene, const Plan &plan, ExportFormat format,
                                const std::filesystem::path &folder, Warnings *warnings, const FlightLimits &limits);
}  // namespace kite
