#pragma once

#include "lattice/LatticeGraph.h"
#include "lattice/Route.h"

namespace kite
{
struct DrivenRoute
{
    /// As far as its steps are valid.
    TrackPtr track;
    /// The move that hit an obstacle, if one did.
    const Move *failure;
    /// Whether the robot may finish where it ends.
    bool arrives;
};

/// Propagates a route from a state, in which the robot is at the step `departure`. A manoeuvre that begins off its
/// stored start is corrected first, so that no error adds up, and the last is always if the route `finishes`. Each step
/// is tested with the robot's checker, but not against other robots.
DrivenRoute drive(const MemberPtr &robot, const State &start, const Route &route, int departure, LatticeGraph &graph,
                  bool finishes);
/// From the robot's start to its goal.
inline DrivenRoute drive(const MemberPtr &robot, const Route &route, int departure, LatticeGraph &graph)
{
    return drive(robot, robot->start, route, departure, graph, true);
}
}  // namespace kite
