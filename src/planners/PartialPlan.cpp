#include "planners/PartialPlan.h"

#include <algorithm>

namespace kite
{
Traffic::Traffic(const Traffic &base, const std::vector<unsigned> &hidden) : timeline_(base.timeline_, hidden)
{
    for (const auto &[kind, reservations] : base.reservations_)
        reservations_.try_emplace(kind, reservations, hidden);
}

const Reservations *Traffic::reservations(const Roadmaps::Kind &kind) const
{
    const auto found = reservations_.find(kind.index);
    return found == reservations_.end() ? nullptr : &found->second;
}

void Traffic::cover(const Roadmaps::Kind &kind, const Team &team)
{
    double reach = 0;
    for (unsigned robot = 0; robot < team.size(); ++robot)
        reach = std::max(reach, team[robot].body.reach);
    for (const TrackPtr &obstacle : team.obstacles())
        reach = std::max(reach, obstacle->reach());
    Reservations &reservations = reservations_
                                     .try_emplace(kind.index, *kind.map, kind.actuation->pace, reach,
                                                  team.rules().clearance / 2, timeline_.delay())
                                     .first->second;
    timeline_.forEachEntry([&](unsigned owner, const Track &track, Interval steps)
                           { reservations.add(owner, reservations.entriesOf(track, steps)); });
}

Traffic::Prepared Traffic::prepare(const Track &track, Interval steps) const
{
    Prepared prepared;
    for (const auto &[kind, reservations] : reservations_)
        prepared.push_back(reservations.entriesOf(track, steps));
    return prepared;
}

void Traffic::add(unsigned owner, const TrackPtr &track, Interval steps, const Prepared &prepared)
{
    if (prepared.size() != reservations_.size())
        return add(owner, track, steps, prepare(*track, steps));
    timeline_.add(owner, track, steps);
    auto entries = prepared.begin();
    for (auto &[kind, reservations] : reservations_)
        reservations.add(owner, *entries++);
}

void Traffic::remove(unsigned owner)
{
    timeline_.remove(owner);
    for (auto &[kind, reservations] : reservations_)
        reservations.remove(owner);
}

std::size_t Traffic::bytes() const
{
    std::size_t sum = timeline_.bytes();
    for (const auto &[kind, reservations] : reservations_)
        sum += reservations.bytes();
    return sum;
}

std::vector<Conflict> PartialPlan::conflicts(const Track &track, unsigned robot) const
{
    std::vector<Conflict> found = timeline().conflicts(track, robot);
    const auto isObstacle = [this](const Conflict &conflict) { return conflict.other >= tracks_.size(); };
    found.erase(std::remove_if(found.begin(), found.end(), isObstacle), found.end());
    return found;
}

void PartialPlan::set(unsigned robot, TrackPtr track, const Traffic::Prepared &prepared)
{
    const TrackPtr &old = tracks_[robot];
    placed_ += (track ? 1 : 0) - (old ? 1 : 0);
    trackBytes_ += (track ? track->bytes() : 0) - (old ? old->bytes() : 0);
    traffic_.remove(robot);
    if (track)
        traffic_.add(robot, track, {}, prepared);
    tracks_[robot] = std::move(track);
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

void PartialPlan::cover(const Roadmaps &roadmaps, unsigned robot)
{
    if (roadmaps.serves(robot) && !traffic_.reservations(roadmaps.kind(robot)))
        traffic_.cover(roadmaps.kind(robot), team_);
}
}  // namespace kite
