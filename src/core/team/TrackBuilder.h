#pragma once

#include <kite/team/Track.h>

namespace kite
{
/// Collects a robot's steps into a track.
class TrackBuilder
{
public:
    TrackBuilder(MemberPtr robot, std::vector<double> start);

    unsigned steps() const { return static_cast<unsigned>(controls_.size() / robot_->controls->size()); }
    /// Good until it is changed.
    const double *last() const { return &states_[states_.size() - robot_->states->size()]; }

    /// One motion. With `checks`, it stops before the first step that is not valid, and then returns false.
    bool advance(const double *control, unsigned steps, bool checks = true);
    /// Brakes until the robot is at rest, whatever is in the way. Returns whether it came to rest, by valid steps.
    bool brake();
    /// A step that is known already.
    void append(const double *control, const double *state);
    /// The steps of a track between two instants, with the ends of its motions.
    void append(const Track &track, unsigned first, unsigned last);

    TrackPtr track() const { return track(steps()); }
    /// With its first steps only.
    TrackPtr track(unsigned steps) const;
    std::size_t bytes() const { return (states_.capacity() + controls_.capacity()) * sizeof(double); }

private:
    MemberPtr robot_;
    std::vector<double> states_, controls_;
    std::vector<unsigned> ends_;
    OwnedState at_, next_;
    OwnedControl control_;
};
}  // namespace kite
