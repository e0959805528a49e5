#include "team/Departure.h"

#include "team/TrackBuilder.h"
#include "team/WayOut.h"

namespace kite
{
namespace
{
constexpr unsigned MOST_DEPARTURE_EFFORT = 16;
/// The most room that a robot makes for another, in its own reaches.
constexpr unsigned MOST_ROOM = 4;
}  // namespace

Departure::Departure(Team team, std::uint64_t seed) : team_(std::move(team)), random_(seed)
{
    begin();
    if (unplaced().empty())
    {
        departed_ = team_;
        tracks_.clear();
    }
}

void Departure::begin()
{
    tracks_.clear();
    isAtWall_.clear();
    neighbours_.assign(team_.size(), {});
    Timeline timeline(team_, {team_.rules().continuous, team_.rules().clearance});
    for (unsigned robot = 0; robot < team_.size(); ++robot)
    {
        const TrackPtr &standing = tracks_.emplace_back(Track::standing(team_.member(robot)));
        isAtWall_.push_back(WallMargin(*standing).isInside() ? 1 : 0);
        if (team_.rules().clearance == 0)
            continue;
        for (const Conflict &conflict : timeline.conflicts(*standing, robot))
            if (conflict.other < robot)
            {
                neighbours_[robot].push_back(conflict.other);
                neighbours_[conflict.other].push_back(robot);
            }
        timeline.add(robot, standing, {0, 0});
    }
}

bool Departure::isClear(unsigned robot) const
{
    const auto isNear = [&](unsigned other)
    { return gapBetween(*tracks_[robot], FOREVER, *tracks_[other], FOREVER) < team_.rules().clearance - TOUCH; };
    return isAtWall_[robot] == 0 && std::none_of(neighbours_[robot].begin(), neighbours_[robot].end(), isNear);
}

/// After this many steps even a robot that runs late has done all that it has to so far.
unsigned Departure::length() const
{
    unsigned most = 0;
    for (const TrackPtr &track : tracks_)
        most = std::max(most, track->steps());
    return most + team_.delaySteps();
}

/// Makes one robot's track longer, among those of the others, so that it ends `room` away from some of them.
bool Departure::search(unsigned robot, const std::vector<unsigned> &from, double room, std::optional<unsigned> length,
                       Timeline &timeline, const ob::PlannerTerminationCondition &ptc)
{
    const auto firstMeeting = [&](const Track &track, unsigned first)
    {
        const std::optional<Conflict> conflict =
            firstConflict(timeline, tracks_, track, robot, team_.rules(), 0, first);
        return conflict ? conflict->steps.first : FOREVER;
    };
    WayOutSearch::Others others{firstMeeting, {}, room};
    for (const unsigned other : from)
        others.neighbours.push_back(tracks_[other]);
    WayOutSearch wayOut(team_.member(robot), tracks_[robot], std::move(others), length);
    if (!length && effort_ > 1)
        wayOut.allowWait(this->length());
    const TrackPtr track = wayOut.run(effort_, random_, [&] { return ptc(); });
    if (!track)
        return false;
    timeline.remove(robot);
    timeline.add(robot, tracks_[robot] = track);
    isAtWall_[robot] = 0;
    return true;
}

/// Those that are clear, but stand near one that is not, move further off.
void Departure::makeRoom(Timeline &timeline, const ob::PlannerTerminationCondition &ptc)
{
    const auto shutIn = unplaced();
    for (unsigned robot = 0; robot < team_.size() && !ptc(); ++robot)
    {
        const double room = team_.rules().clearance + std::min(effort_, MOST_ROOM) * team_[robot].body.reach;
        std::vector<unsigned> near;
        for (const auto &[other, reason] : shutIn)
            if (gapBetween(*tracks_[robot], FOREVER, *tracks_[other], FOREVER) < room)
                near.push_back(other);
        if (!near.empty() && isClear(robot))
            search(robot, near, room, std::nullopt, timeline, ptc);
    }
}

/// Each robot that is not clear gets a try, and the one with the fewest others too close goes first. Returns whether
/// all are clear then.
bool Departure::takeTurns(Timeline &timeline, const ob::PlannerTerminationCondition &ptc)
{
    std::vector<unsigned> left;
    for (const auto &[robot, reason] : unplaced())
        left.push_back(robot);
    std::stable_sort(left.begin(), left.end(),
                     [&](unsigned a, unsigned b) { return neighbours_[a].size() < neighbours_[b].size(); });
    for (const unsigned robot : left)
        if (!isClear(robot))
            search(robot, neighbours_[robot], team_.rules().clearance, std::nullopt, timeline, ptc);
    return unplaced().empty();
}

bool Departure::find(const ob::PlannerTerminationCondition &ptc)
{
    for (; !departed_ && !ptc(); effort_ = std::min(effort_ + 1, MOST_DEPARTURE_EFFORT))
    {
        Timeline timeline(team_);
        for (unsigned robot = 0; robot < team_.size(); ++robot)
            timeline.add(robot, tracks_[robot]);
        if (!std::exchange(restless_, std::nullopt) && effort_ > 1)
            makeRoom(timeline, ptc);
        if (!takeTurns(timeline, ptc))
            continue;

        const unsigned steps = length();
        Team departed = team_;
        for (unsigned robot = 0; robot < team_.size() && !restless_; ++robot)
            if (tracks_[robot]->steps() == steps || search(robot, {}, 0, steps, timeline, ptc))
                departed.setStart(robot, {tracks_[robot]->state(steps), tracks_[robot]->state(steps + 1)});
            else
                restless_ = robot;
        if (restless_)
            begin();
        else
            departed_ = std::move(departed);
    }
    return isFound();
}

std::vector<std::pair<unsigned, std::string>> Departure::unplaced() const
{
    if (restless_)
        return {{*restless_, "found no way to keep clear while others leave the clearance that they start in"}};
    std::vector<std::pair<unsigned, std::string>> robots;
    for (unsigned robot = 0; robot < tracks_.size(); ++robot)
        if (!isClear(robot))
            robots.emplace_back(robot, "starts inside the clearance, and found no way out that comes no nearer");
    return robots;
}

Plan Departure::followedBy(const Plan &rest) const
{
    Plan plan = rest;
    for (unsigned robot = 0; robot < tracks_.size(); ++robot)
    {
        TrackBuilder whole(team_.member(robot), team_[robot].start);
        for (const TrackPtr &part : {tracks_[robot], rest.tracks[robot]})
            whole.append(*part, 0, part->steps());
        plan.tracks[robot] = whole.track();
    }
    return plan;
}
}  // namespace kite
