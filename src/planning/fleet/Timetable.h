#pragma once

#include "fleet/Course.h"
#include "lattice/Traffic.h"

namespace kite
{
/// The courses in force, of robots and obstacles, and the traffic that they make. The traffic counts its steps from an
/// epoch that follows the clock, so that they stay small however long it runs.
class Timetable
{
public:
    /// Obstacles have the numbers from this one on.
    static constexpr unsigned FIRST_OBSTACLE = 1U << 30;

    /// Indexes the courses for a team with robots of every kind, and its grid if it has one. Call it before any
    /// question. Both must outlive it, or the next call.
    void index(const Team &team, const Grid *grid);
    /// No later question is about a time before this one, less the delay.
    void advanceTo(Time now);

    const std::map<unsigned, Course> &courses() const { return courses_; }
    const Course &operator[](unsigned owner) const { return courses_.at(owner); }
    /// A course with no track takes the owner out. Gives the course that it had.
    Course set(unsigned owner, Course course);

    const Traffic &traffic() const { return *traffic_; }
    /// The traffic's number for a time.
    unsigned stepOf(Time time) const { return static_cast<unsigned>(time - epoch_); }
    /// The conflicts of a robot's course after a time, in steps from then.
    std::vector<Conflict> conflicts(const MemberPtr &member, unsigned robot, Time after) const;
    /// The same for a course that is not in force, from its start.
    std::vector<Conflict> conflicts(const Course &course, unsigned robot) const;
    /// Another owner whose course ends in contact with the end of this track.
    std::optional<unsigned> parkedAt(const Track &track, unsigned self) const;

private:
    void rebuild();
    void enter(unsigned owner, Course &course);

    std::map<unsigned, Course> courses_;
    const Team *team_ = nullptr;
    const Grid *grid_ = nullptr;
    std::optional<Traffic> traffic_;
    Time epoch_ = 0;
};
}  // namespace kite
