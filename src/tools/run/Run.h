#pragma once

#include <kite/planners/TeamPlanner.h>

#include <atomic>

/// One run of one planner on one problem: what `kite plan` and `kite bench` share.
namespace kite::run
{
/// Where the command keeps bundles: under XDG_CACHE_HOME, else ~/.cache. Empty if neither is set.
std::string cacheFolder();

struct Request
{
    /// As loadPlanner takes it.
    std::string planner = "kite::LNS";
    /// The planner's parameters, each KEY=VALUE. They override the fields below.
    std::vector<std::string> settings;
    std::uint64_t seed = 1;
    /// In seconds: for a first plan, and for shortening it after that.
    double time = 60, improve = 0;
    unsigned threads = 1;
    std::string cacheFolder = run::cacheFolder();

    /// Once it is set, the run ends with the best plan so far.
    const std::atomic<bool> *interrupt = nullptr;
    /// Called often, from one thread at a time.
    std::function<void(const Progress &)> onProgress;
};

struct Outcome
{
    enum class Status
    {
        Solved,
        OutOfTime,
        Interrupted,
        GaveUp,  ///< The planner stopped by itself, as at its memory limit.
        Invalid  ///< The planner's plan failed the check.
    };
    Status status = Status::GaveUp;
    /// The planner's full name, and the seed that it had.
    std::string planner;
    std::uint64_t seed = 0;
    /// Only if solved, and then it has passed the validator.
    std::optional<Plan> plan;
    /// Otherwise, why there is none, in a line.
    std::string failure;
    std::vector<Unplaced> unplaced;
    /// In seconds, from before the team was made. Loading the planner and its bundles, and the check, are left out.
    double planningTime = 0, firstPlanTime = 0;
    Counters counters;
};

/// Throws Error if the planner or one of the settings is unknown, or a value is out of range. Gives the full name.
std::string checkRequest(const Request &request);

/// Plans for the team that `makeTeam` gives, such as `[&] { return makeTeam(scene); }`; that call is timed too.
/// Throws Error for a bad request, and for a problem that the planner cannot take. It seeds OMPL's process-wide
/// generator for a planner that is no TeamPlanner, so such runs are repeatable only one at a time.
Outcome solve(const std::function<Team()> &makeTeam, const Request &request);
}  // namespace kite::run
