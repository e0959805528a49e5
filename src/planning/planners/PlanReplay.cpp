#include "planners/PlanReplay.h"

namespace kite
{
PlanReplay::PlanReplay(const Team &team, Plan first) : team_(team), last_(std::move(first)), timeline_(team)
{
    for (unsigned robot = 0; robot < team.size(); ++robot)
        timeline_.add(robot, last_.tracks[robot]);
}

std::optional<Fault> PlanReplay::faultOf(const Plan &next)
{
    std::vector<unsigned> changed;
    for (unsigned robot = 0; robot < team_.size(); ++robot)
        if (next.tracks[robot] != last_.tracks[robot])
        {
            changed.push_back(robot);
            timeline_.remove(robot);
        }
    for (const unsigned robot : changed)
    {
        const TrackPtr &track = last_.tracks[robot] = next.tracks[robot];
        if (const std::optional<Fault> fault = validate(team_.alone(robot), Plan{{track}}))
            return Fault{robot, fault->time, fault->cause};
        if (const std::vector<Conflict> conflicts = timeline_.conflicts(*track, robot); !conflicts.empty())
            return Fault{robot, conflicts[0].steps.first * team_.stepSize(),
                         "comes too close to " + team_.label(conflicts[0].other)};
        timeline_.add(robot, track);
    }
    return std::nullopt;
}
}  // namespace kite
