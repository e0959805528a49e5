#pragma once

#include "geometry/Segment.h"

#include <kite/team/Robot.h>

namespace kite
{
/// Asks a robot's validity checker where the robot fits. It holds scratch, so each thread needs its own.
class StaticProbe
{
public:
    /// `rest` is a state in which the robot stands still. With `turning`, a place counts only if the robot can turn
    /// round there; otherwise any heading will do.
    StaticProbe(const Member &robot, std::vector<double> rest, bool turning);

    unsigned axes() const { return static_cast<unsigned>(robot_.pose->position.size()); }
    bool fits(const Point &position);
    /// Whether it fits, facing along the line, at `along` and `margin` to each side of there.
    bool fitsBeside(const Segment &line, double along, double margin);
    /// Moves a place where it fits towards the middle of its gap, until it has `margin` on each side.
    Point centred(Point position, double margin);
    /// How far it can go from a place where it fits, up to `most`, which should be no more than its size.
    double room(const Point &from, const Point &direction, double most);

private:
    bool fitsAt(const Point &position, double heading);

    const Member &robot_;
    std::vector<double> values_;
    OwnedState state_;
    bool isRound_, turning_;
};
}  // namespace kite
