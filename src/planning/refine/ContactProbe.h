#pragma once

#include "team/Timeline.h"

namespace kite
{
/// A robot's size: its reach, or some strides where that is more, as for a point.
double armOf(const Member &robot);
/// The metres that a unit of each coordinate stands for.
std::vector<double> scalesOf(const Member &robot);

/// A validity checker and a timeline say only yes or no. This finds the plane that parts a state in contact from the
/// free ones nearby, by bisection, so that an optimizer has a constraint to work with. It holds scratch, so each thread
/// needs its own, and the timeline must not change while it lives.
class ContactProbe
{
public:
    /// States are free where normal'(state - point) >= 0, which is in metres.
    struct Plane
    {
        Eigen::VectorXd normal, point;
    };

    ContactProbe(const Member &robot, const Timeline &timeline);

    /// Whether the robot could stand there during a step. Limits that are bounds of the state do not count.
    bool isFree(const double *state, unsigned time);
    /// The same for static obstacles throughout a step between two free states.
    bool isStepFree(const double *from, const double *control, const double *to);
    /// For a state that is not free. Nothing if none is free within `depth` metres.
    std::optional<Plane> planeFor(const double *state, unsigned time, double depth);

    /// The states that it has tested: a measure of its cost.
    std::size_t work() const { return work_; }

private:
    void write(const double *values, ob::State *state);
    bool isFreeAt(const Eigen::VectorXd &state, const Eigen::VectorXd &direction, double distance, unsigned time);
    double boundary(const Eigen::VectorXd &state, const Eigen::VectorXd &direction, double blocked, double free,
                    unsigned time);

    const Member &robot_;
    const Timeline &timeline_;
    Timeline::Cursor cursor_;
    const std::vector<double> scales_;
    std::vector<char> isClamped_;
    std::size_t work_ = 0;

    OwnedState state_, other_;
    OwnedControl control_;
    std::vector<double> values_;
    Eigen::VectorXd moved_;
    std::vector<Shape> shapes_;
};
}  // namespace kite
