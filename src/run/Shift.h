#pragma once

#include <kite/planners/Fleet.h>
#include <kite/team/Plan.h>

namespace kite::run
{
/// What the robots did, and what planning for them cost.
struct Shift
{
    /// Only if every robot made its stops and reached its goal. It has not been checked.
    std::optional<Plan> plan;
    std::string failure;
    /// The stops made, and the time of the last in seconds.
    std::size_t errands = 0;
    double lastErrand = 0;
    /// In seconds: for making the fleet, and for each call that searched, the shortest first.
    double setupTime = 0;
    std::vector<double> replanTimes;
};

/// Runs a team's stops on a Fleet. A robot learns its next stop only when it is ready to leave the last, where it stays
/// up to `overstay` seconds longer than planned. A call takes no simulated time but the fleet's latency.
Shift simulate(const Team &team, const FleetOptions &options, double overstay);
}  // namespace kite::run
