#pragma once

#include <kite/team/Track.h>

#include <algorithm>

namespace kite
{
/// A step of a fleet's clock.
using Time = std::int64_t;

/// A track, and when it begins. A robot's course ends at rest.
struct Course
{
    TrackPtr track;
    Time start = 0;

    Time end() const { return start + track->steps(); }
    unsigned stepAt(Time time) const { return static_cast<unsigned>(std::clamp(time, start, end()) - start); }
    const Point &position(Time time) const { return track->position(stepAt(time)); }
    std::vector<double> state(Time time) const { return {track->state(stepAt(time)), track->state(stepAt(time) + 1)}; }
    /// After the end, the control that holds the robot there.
    std::vector<double> control(Time time) const;
};

/// Collects a robot's steps into a track.
class TrackBuilder
{
public:
    TrackBuilder(MemberPtr robot, std::vector<double> start) : robot_(std::move(robot)), states_(std::move(start)) {}

    unsigned steps() const { return static_cast<unsigned>(controls_.size() / robot_->controls->size()); }
    /// The steps of a course from one time to another, standing still after its end.
    void follow(const Course &course, Time from, Time to);
    /// One step under a control, unless that is not valid.
    bool apply(const std::vector<double> &control);
    /// Brakes until the robot is at rest, whatever is in the way. Returns whether it came to rest, by valid steps.
    bool brake();

    TrackPtr track() const { return std::make_shared<Track>(robot_, states_, controls_); }
    /// With its first steps only.
    TrackPtr track(unsigned steps) const;
    std::size_t bytes() const { return (states_.capacity() + controls_.capacity()) * sizeof(double); }

private:
    OwnedState last() const;
    void add(const oc::Control *control, const ob::State *state);

    MemberPtr robot_;
    std::vector<double> states_, controls_;
};

/// The robot with the strict test of rest that a course needs: that its brake holds it in that very state. Its first
/// stop becomes its goal, and only one thread may use it at a time.
Robot restingExactly(Robot robot);
/// For such a robot.
bool isAtRest(const Member &robot, const std::vector<double> &state);
/// Whether the state is within the robot's bounds, and its checker takes it.
bool isValidState(const Member &robot, const std::vector<double> &state);
}  // namespace kite
