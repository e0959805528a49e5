#include "fleet/Timetable.h"

namespace kite
{
void Timetable::index(const Team &team, const Roadmaps &roadmaps)
{
    team_ = &team;
    roadmaps_ = &roadmaps;
    rebuild();
}

void Timetable::advanceTo(Time now)
{
    // Reservations hold steps as floats, which up to here are good to a thirtieth of one.
    constexpr Time LONGEST_EPOCH = 1 << 18;
    if (now - epoch_ < LONGEST_EPOCH)
        return;
    epoch_ = now - 1;
    rebuild();
}

void Timetable::rebuild()
{
    double reach = 0;
    for (const auto &[owner, course] : courses_)
        reach = std::max(reach, course.track->steps() > 0 ? course.track->reach() : 0);
    traffic_.emplace(*team_);
    for (unsigned robot = 0; robot < team_->size(); ++robot)
        if (const Roadmaps::Kind &kind = roadmaps_->kind(robot); kind.map && kind.robots.front() == robot)
            traffic_->cover(kind, *team_, reach);
    for (const auto &[owner, course] : courses_)
        enter(owner, course);
}

void Timetable::enter(unsigned owner, const Course &course)
{
    const Time longOver = -Time{course.track->steps()} - traffic_->timeline().delay() - 1;
    traffic_->addFrom(owner, course.track, static_cast<int>(std::max(course.start - epoch_, longOver)));
}

void Timetable::set(unsigned owner, const Course &course)
{
    if (traffic_)
        traffic_->remove(owner);
    if (!course.track)
        courses_.erase(owner);
    else if (courses_[owner] = course; traffic_)
        enter(owner, course);
}

std::vector<Conflict> Timetable::conflicts(const MemberPtr &member, unsigned robot, Time after) const
{
    const Course &course = courses_.at(robot);
    TrackBuilder rest(member, course.state(after));
    rest.follow(course, after, std::max(after, course.end()));
    return Timeline(traffic_->timeline(), {}, stepOf(after)).conflicts(*rest.track(), robot);
}

std::optional<unsigned> Timetable::parkedAt(const Track &track, unsigned self) const
{
    const Timeline atLast(traffic_->timeline(), {self}, traffic_->timeline().horizon() + 1);
    Timeline::Cursor cursor;
    return withStep(track, track.steps() + 1, [&](const Step &step) { return atLast.blocker(step, cursor); });
}
}  // namespace kite
