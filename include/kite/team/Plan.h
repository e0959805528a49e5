#pragma once

/// @file
/// A team's plan, and its validator.

#include <kite/team/Team.h>

namespace kite
{
/// One track for each robot of a team, in its order.
struct KITE_EXPORT Plan
{
    /// The robots' tracks.
    std::vector<TrackPtr> tracks;

    /// The sum of the tracks' costs: by default the total path time, in seconds.
    double cost() const;
    /// When the last robot arrives, in seconds.
    double makespan() const;
    /// One robot's path, in its own space information.
    oc::PathControl path(unsigned robot) const { return tracks.at(robot)->toPath(); }
};

/// Why a plan is invalid.
struct KITE_EXPORT Fault
{
    unsigned robot;     ///< The robot's number.
    double time;        ///< In seconds.
    std::string cause;  ///< What is wrong, in words.
    /// The robot that it comes too close to, if that is the fault.
    std::optional<unsigned> other = std::nullopt;
    /// The robot's name, if it has one.
    std::string name = {};

    /// The fault in one line, such as "robot 2 at 3.1 s: hits obstacle 4".
    std::string describe() const;
};

/// Replays a plan and gives its earliest fault, if it has one. Each robot's own checker and goal judge static
/// obstacles, limits and arrival. `tolerance` allows for rounding: in states, in the bounds of controls, and in the
/// gaps between bodies. Throws Error if the plan is for another number of robots.
KITE_EXPORT std::optional<Fault> validate(const Team &team, const Plan &plan, double tolerance = 1e-6);
}  // namespace kite
