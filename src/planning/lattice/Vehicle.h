#pragma once

#include <kite/team/Track.h>

namespace kite
{
using State = std::vector<double>;

/// What probing shows of one kind of robot that can stand still: how it stands, and what its motion depends on.
/// A lattice places the *centre* of its body, which need not be its position. Immutable.
struct Vehicle
{
    /// Nothing for a robot that cannot stand still, or whose sampler ties controls or durations in a way that no stored
    /// motion can follow. `places` are a few positions where it has room.
    static std::optional<Vehicle> of(const MemberPtr &robot, const std::vector<Point> &places);

    /// With its wheels straight and any trailer in line.
    State restAt(const Point &centre, double heading) const;
    void move(double *state, const Point &way) const;
    double headingOf(const double *state) const { return robot->pose->heading ? state[*robot->pose->heading] : 0; }
    Point centreOf(const double *state) const;
    /// In metres, over the coordinates that matter: without the position, and with it.
    double attitudeError(const double *a, const double *b) const;
    double error(const double *a, const double *b) const;

    MemberPtr robot;
    /// A state of rest, and the control that holds it.
    State rest, hold;
    /// The centre and the half sides of the box around its body, in its own frame, and how far the body extends from
    /// that centre in the plane.
    Point centre, half;
    double radius;
    /// The heading, and the angles that turn with it.
    std::vector<unsigned> angles;
    /// The coordinates besides the position that its motion or its body depends on. A battery's charge is not one.
    std::vector<unsigned> attitude;
    /// The metres that a unit of each coordinate stands for.
    std::vector<double> scales;

    /// The range of a coordinate that the bounds and the checker allow. That of a trailer's angle is from the heading.
    struct Limit
    {
        unsigned coordinate;
        double low, high;
        bool isFromHeading;
    };
    std::vector<Limit> limits;
    /// If it cannot take just any control within its bounds, some that it can. It then follows a manoeuvre only
    /// roughly.
    std::vector<State> palette;
};

/// Asks a robot's validity checker where it fits. It holds scratch, so each thread needs its own.
class Probe
{
public:
    explicit Probe(const Member &robot)
      : robot_(robot), values_(robot.start), state_(newState(*robot.si)), next_(newState(*robot.si)),
        control_(newControl(*robot.si))
    {
    }

    bool fits(const double *state, const Point &shift = Point::Zero());
    /// Whether one in so many steps of a track is valid, when it is moved by `shift`.
    bool fits(const Track &track, const Point &shift, unsigned every);

private:
    bool write(const double *values, const Point &shift, ob::State *state);

    const Member &robot_;
    State values_;
    OwnedState state_, next_;
    OwnedControl control_;
};
}  // namespace kite
