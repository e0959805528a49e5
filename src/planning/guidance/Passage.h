#pragma once

#include <kite/support/Random.h>
#include <kite/team/Robot.h>

namespace kite
{
/// A straight way through a gap that is barely wider than the robot, which sampled motions would all but never hit.
struct Passage
{
    Point entry, exit;
    double heading;
};

/// Looks for one up to `range` ahead of a state, with the validity checker alone. It shifts and turns the line that the
/// robot points along for as long as that lets it slide further, and keeps a line that has obstacles close on both
/// sides, as in the bridge test of Hsu et al. (2003). The robot must have a heading.
std::optional<Passage> findPassage(const Member &robot, const double *state, double range, Random &random);
}  // namespace kite
