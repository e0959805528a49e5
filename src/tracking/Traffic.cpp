#include "tracking/Traffic.h"

#include <algorithm>

namespace kite
{
Traffic::Traffic(const Traffic &base, const std::vector<unsigned> &hidden, unsigned origin)
  : timeline_(base.timeline_, hidden, origin)
{
    for (const auto &[kind, reservations] : base.reservations_)
        reservations_.try_emplace(kind, reservations, hidden);
}

const Reservations *Traffic::reservations(const Roadmaps::Kind &kind) const
{
    const auto found = reservations_.find(kind.index);
    return found == reservations_.end() ? nullptr : &found->second;
}

void Traffic::cover(const Roadmaps::Kind &kind, const Team &team, double reach)
{
    for (unsigned robot = 0; robot < team.size(); ++robot)
        reach = std::max(reach, team[robot].body.reach);
    for (const TrackPtr &obstacle : team.obstacles())
        reach = std::max(reach, obstacle->reach());
    Reservations &reservations = reservations_
                                     .try_emplace(kind.index, *kind.map, kind.actuation->pace, reach,
                                                  team.rules().clearance / 2, timeline_.delay())
                                     .first->second;
    timeline_.forEachEntry(
        [&](unsigned owner, const Track &track, Interval steps, int start)
        { reservations.add(owner, reservations.entriesOf(track, start == 0 ? steps : Interval(), start)); });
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

void Traffic::addFrom(unsigned owner, const TrackPtr &track, int start)
{
    timeline_.add(owner, track, {}, start);
    for (auto &[kind, reservations] : reservations_)
        reservations.add(owner, reservations.entriesOf(*track, {}, start));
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
}  // namespace kite
