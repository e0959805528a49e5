#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

namespace kite::bench
{
/// One run of one planner on one problem: a row of the CSV.
struct Trial
{
    enum class Status
    {
        Solved,
        Timeout,
        GaveUp,   ///< The planner stopped by itself, or was stopped at the suite's memory limit.
        Invalid,  ///< Its plan failed the check.
        Error,    ///< It threw, as when it cannot take the problem.
        Crashed   ///< Its process died or hung.
    };
    static constexpr std::size_t SETUP_LENGTH = 13;

    std::string scene;
    unsigned robots = 0;
    std::string planner;
    unsigned seed = 0;
    Status status = Status::Crashed;
    /// In seconds. A solved trial has all of them.
    std::optional<double> planningTime, firstPlanTime, pathTime, makespan;
    std::optional<double> extensions;
    std::optional<double> peakMemory;  ///< In MB.
    std::string note;
    std::string started, host, processor;
    /// A digest of the scene, the planner, its parameters and the limits, which tells a stale trial.
    std::string setup;

    using Key = std::tuple<std::string, unsigned, std::string, unsigned>;
    Key key() const { return {scene, robots, planner, seed}; }
    /// Whether something is broken, and not merely unsolved.
    bool isFault() const { return status >= Status::Invalid; }
    /// "swap, 4 robots, KCBS, seed 2".
    std::string describe() const;
};

const std::string &nameOf(Trial::Status status);

/// "swap, 4 robots".
std::string describeProblem(const std::string &scene, unsigned robots);

/// As valid UTF-8 with no control characters and no white space around it: what the CSV gives back unchanged.
std::string oneLine(std::string text);

/// A line of the CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe.
std::string toCsvRow(const Trial &trial);
/// A whole file, with its header.
std::string toCsv(const std::vector<Trial> &trials);

/// Reads a CSV, also one that a spreadsheet has saved. Throws Error with the name, the line and the cause.
std::vector<Trial> parseCsv(std::string bytes, const std::string &name);

/// parseCsv for a file. A last line that a kill cut short is left out, with a warning.
std::vector<Trial> readCsv(const std::filesystem::path &path, std::vector<std::string> &warnings);
}  // namespace kite::bench
