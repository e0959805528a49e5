#pragma once

#include "run/Run.h"
#include "soak/RandomScene.h"

namespace kite::soak
{
/// This many seeds in a row share their kinds of robot, since each kind costs a bundle.
constexpr unsigned SEEDS_PER_FLEET = 40;

/// A scene that the reader accepts, though it may have no solution, and a planner for it.
struct Case
{
    Scene scene;
    /// It has no cache folder, and its time limit is the caller's to set.
    run::Request request;
    bool plansTeams = true;
    /// A crowd jams in doors or aisles, and needs more time than the other scenes.
    bool isCrowd = false;

    run::Outcome solve() const
    {
        return run::solve([this] { return makeTeam(scene); }, request);
    }
    /// The arguments of `kite plan` that ask for the same run.
    std::string arguments() const;
    /// For some time, or for some rounds.
    bool improves() const;
    /// The names of what it has that not every case has, such as "map" or "stops".
    std::vector<std::string> features() const;
};

Case drawCase(std::uint64_t seed);
}  // namespace kite::soak
