#include "fleet/Timetable.h"

namespace kite
{
void Timetable::index(const Team &team, const Grid *grid)
{
    team_ = &team;
    grid_ = grid;
    for (auto &[owner, course] : courses_)
        std::tie(course.footprint, course.visits) = std::pair(Footprint(), std::vector<Visit>());
    rebuild();
}

void Timetable::advanceTo(Time now)
{
    // Searches rank by steps as floats, which up to here are good to a thirtieth of one.
    constexpr Time LONGEST_EPOCH = 1 << 18;
    const Time first = now - traffic_->timeline().delay() - 1;
    if (first - epoch_ < LONGEST_EPOCH)
        return;
    epoch_ = first;
    rebuild();
}

void Timetable::rebuild()
{
    traffic_.emplace(*team_, grid_);
    for (auto &[owner, course] : courses_)
        enter(owner, course);
}

void Timetable::enter(unsigned owner, Course &course)
{
    if (course.footprint.empty())
        course.footprint = traffic_->prepare(*course.track);
    const Time longOver = -Time{course.track->steps()} - traffic_->timeline().delay() - 1;
    traffic_->add(owner, course.track, {}, static_cast<int>(std::max(course.start - epoch_, longOver)),
                  course.footprint);
}

Course Timetable::set(unsigned owner, Course course)
{
    if (traffic_)
        traffic_->remove(owner);
    Course &slot = courses_[owner];
    std::swap(slot, course);
    if (!slot.track)
        courses_.erase(owner);
    else if (traffic_)
        enter(owner, slot);
    return course;
}

std::vector<Conflict> Timetable::conflicts(const MemberPtr &member, unsigned robot, Time after) const
{
    const Course &course = courses_.at(robot);
    TrackBuilder rest(member, course.state(after));
    course.appendTo(rest, after, std::max(after, course.end()));
    return conflicts({rest.track(), after}, robot);
}

std::vector<Conflict> Timetable::conflicts(const Course &course, unsigned robot) const
{
    return Timeline(traffic_->timeline(), {}, stepOf(course.start)).conflicts(*course.track, robot);
}

std::optional<unsigned> Timetable::parkedAt(const Track &track, unsigned self) const
{
    const Timeline atLast(traffic_->timeline(), {self}, traffic_->timeline().horizon() + 1);
    Timeline::Cursor cursor;
    return withStep(track, track.steps() + 1, [&](const Step &step) { return atLast.blocker(step, cursor); });
}
}  // namespace kite
