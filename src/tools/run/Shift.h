#pragma once

#include <kite/planners/Fleet.h>
#include <kite/team/Plan.h>

namespace kite::run
{
/// What the robots did, and what planning for them cost.
struct Shift
{
    /// Unless it failed. It has not been checked.
    std::optional<Plan> plan;
    std::string failure;
    /// In seconds: when each errand was done, and the longest that one took or has taken so far.
    std::vector<double> errands;
    double longestErrand = 0;
    /// The errands that the fleet refused.
    std::size_t refusals = 0;
    /// The seconds for which robots with an errand stood still, in each square of the floor of that side.
    std::map<std::array<long, 2>, double> waits;
    double side = 0;
    /// In seconds: for making the fleet, for all calls, and for each call that searched, the shortest first.
    double setupTime = 0, callTime = 0;
    std::vector<double> replanTimes;
};

/// A shift that lasts for some seconds, in which each idle robot is sent to a random station other than its last.
struct Endless
{
    double seconds;
    std::size_t stations;
    std::function<Stop(unsigned robot, std::size_t station)> stopAt;
};

/// Runs a team's stops on a Fleet. A robot learns its next stop only when it is ready to leave the last, where it stays
/// up to `overstay` seconds longer than planned. A call takes no simulated time but the fleet's latency.
Shift simulate(const Team &team, const FleetOptions &options, double overstay,
               const std::optional<Endless> &endless = std::nullopt);
}  // namespace kite::run
