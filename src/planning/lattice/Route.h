#pragma once

#include "lattice/ManoeuvreBundle.h"

namespace kite
{
/// A manoeuvre, the place that it is moved to, and the step at which it begins.
struct Move
{
    const Manoeuvre *manoeuvre;
    Cell cell;
    int departure;
};
/// The robot stands still between its moves.
using Route = std::vector<Move>;

/// What a robot covers on a route, in steps from `start.departure`. `start` is how it stands before its first move; it
/// has no manoeuvre if the robot moves there. After its last move it stands for ever.
Footprint footprintOf(const Grid &grid, const Move &start, const Route &route);
}  // namespace kite
