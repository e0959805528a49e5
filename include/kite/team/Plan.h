#pragma once

#include <kite/team/Team.h>

namespace kite
{
/// One track for each robot of a team, in its order.
struct KITE_EXPORT Plan
{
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
    unsigned robot;
    double time;  ///< In seconds.
    std::string cause;
    /// The robot that it comes too close to, if that is the fault.
    std::optional<unsigned> other = std::nullopt;
    /// The robot's name, if it has one.
    std::string name = {};

    /// "robot 2 at 3.1 s: hits obstacle 4", or "robot tug_1 at ..." if it has a name.
    std::string describe() const;
};

/// Replays a plan and gives its earliest fault, if it has one. `tolerance` is how far a state may be from the start
/// or from the propagator's, a control outside its bounds, and two bodies too close. Static obstacles, limits and
/// goals are judged by each robot's own checker and goal. Throws Error if the plan has another number of robots.
KITE_EXPORT std::optional<Fault> validate(const Team &team, const Plan &plan, double tolerance = 1e-6);
}  // namespace kite
