#include "planners/PartialPlan.h"

#include <algorithm>

namespace kite
{
std::vector<Conflict> PartialPlan::conflicts(const Track &track, unsigned robot) const
{
    std::vector<Conflict> found = timeline().conflicts(track, robot);
    const auto isObstacle = [this](const Conflict &conflict) { return conflict.other >= tracks_.size(); };
    found.erase(std::remove_if(found.begin(), found.end(), isObstacle), found.end());
    return found;
}

void PartialPlan::set(unsigned robot, TrackPtr track, const Footprint &footprint)
{
    const TrackPtr &old = tracks_[robot];
    placed_ += (track ? 1 : 0) - (old ? 1 : 0);
    trackBytes_ += (track ? track->bytes() : 0) - (old ? old->bytes() : 0);
    traffic_.remove(robot);
    if (track)
        traffic_.add(robot, track, {}, 0, footprint);
    tracks_[robot] = std::move(track);
    footprints_[robot] = footprint;
    lease_.set(trackBytes_ + traffic_.bytes());
}

void PartialPlan::setAll(const Tracks &tracks)
{
    for (unsigned robot = 0; robot < tracks.size(); ++robot)
        if (tracks_[robot] != tracks[robot])
            set(robot, tracks[robot]);
}

void PartialPlan::reserveStart(const MemberPtr &member, unsigned robot, unsigned steps)
{
    set(robot, nullptr);
    if (steps > 0)
        traffic_.add(robot, Track::standing(member), {1, steps + timeline().delay()});
}
}  // namespace kite
