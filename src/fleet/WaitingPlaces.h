#pragma once

#include "fleet/LegPlanner.h"

namespace kite
{
/// A goal for a leg, and where in it to make for.
struct Destination
{
    ob::GoalPtr goal;
    std::optional<Point> target;
};

struct WaitingQuery
{
    /// As in Leg.
    const MemberPtr &member;
    unsigned robot, kind;
    Time departure;
    /// The places lie near this one.
    Point anchor;
    /// Balls at the goals that robots want, and along ways that must be left free.
    const std::vector<Shape> &goals, &ways;
    std::uint64_t seed;
    /// Whether to leave out those that parked robots cut it off from, which takes longer.
    bool isWithinReach = false;
};

/// A few places where a robot could stand for ever, the best first. A good one is near by the way there, has little
/// traffic, and leaves others room to pass.
std::vector<Destination> findWaitingPlaces(const WaitingQuery &query, const LegPlanner &planner,
                                           const Timetable &timetable);
}  // namespace kite
