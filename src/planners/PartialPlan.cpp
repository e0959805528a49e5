#include "planners/PartialPlan.h"

#include <algorithm>

namespace kite
{
std::vector<Conflict> PartialPlan::conflicts(const Track &track, unsigned robot) const
{
    std::vector<Conflict> found = timeline_.conflicts(track, robot);
    const auto isObstacle = [this](const Conflict &conflict) { return conflict.other >= tracks_.size(); };
    found.erase(std::remove_if(found.begin(), found.end(), isObstacle), found.end());
    return found;
}

void PartialPlan::set(unsigned robot, TrackPtr track)
{
    const TrackPtr &old = tracks_[robot];
    placed_ += (track ? 1 : 0) - (old ? 1 : 0);
    lease_.set(lease_.bytes() + (track ? track->bytes() : 0) - (old ? old->bytes() : 0));
    timeline_.remove(robot);
    if (track)
        timeline_.add(robot, track);
    tracks_[robot] = std::move(track);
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
        timeline_.add(robot, Track::standing(member), {1, steps});
}
}  // namespace kite
