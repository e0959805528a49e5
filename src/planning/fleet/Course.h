#pragma once

#include "lattice/Trip.h"
#include "team/TrackBuilder.h"

#include <algorithm>

namespace kite
{
/// A step of a fleet's clock.
using Time = std::int64_t;
constexpr Time NEVER = Time{1} << 60;

/// A state of the lattice that a robot is in from one time to another. A new route can begin there.
struct Visit
{
    LatticeState state;
    Time first, last;
};

/// A track, and when it begins. A robot's course ends at rest.
struct Course
{
    TrackPtr track;
    Time start = 0;
    /// In steps from the start. If it is empty, a timetable draws it from the track.
    Footprint footprint = {};
    std::vector<Visit> visits = {};
    /// The owners that it is too close to already, and drives clear of.
    std::vector<unsigned> excused = {};
    /// From when on the robot's checker takes all of its steps.
    Time validFrom = 0;

    Time end() const { return start + track->steps(); }
    unsigned stepAt(Time time) const { return static_cast<unsigned>(std::clamp(time, start, end()) - start); }
    const Point &position(Time time) const { return track->position(stepAt(time)); }
    std::vector<double> state(Time time) const { return {track->state(stepAt(time)), track->state(stepAt(time) + 1)}; }
    /// After the end, the control that holds the robot there.
    std::vector<double> control(Time time) const;
    /// Its steps from one time to another, standing still after its end.
    void appendTo(TrackBuilder &builder, Time from, Time to) const;
    /// The time after which its body stays clear of a place.
    Time leaves(const Point &place) const;
    /// This course from about the time `since` until `next` begins, and then that.
    Course followedBy(const MemberPtr &robot, Time since, const Course &next) const;
};

inline bool contains(const std::vector<unsigned> &owners, unsigned owner)
{
    return std::find(owners.begin(), owners.end(), owner) != owners.end();
}

/// A course whose steps need not be valid.
Course checkedCourse(const TrackPtr &track, Time start);

/// The robot with the strict test of rest that a course needs: that its brake holds it in that very state. Its first
/// stop becomes its goal, and only one thread may use it at a time.
Robot restingExactly(Robot robot);
/// For such a robot.
bool isAtRest(const Member &robot, const std::vector<double> &state);
bool mayFinish(const Member &robot, const std::vector<double> &state);
/// Whether the state is within the robot's bounds, and its checker takes it.
bool isValidState(const Member &robot, const std::vector<double> &state);
}  // namespace kite
