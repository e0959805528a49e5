#pragma once

#include "geometry/Segment.h"
#include "tracking/VelocityController.h"

namespace kite
{
/// Steers a robot along straight lines by pure pursuit, as fast as it can within its tolerance, and no further than it
/// is allowed. At the end it stops, and turns to a heading if it is given one. It tests nothing.
class PathFollower
{
public:
    /// The first corner is where the robot is in `state`. It stops within `precision` of the last. If it is
    /// `careful`, it uses only a little of its tolerance, and so takes corners slowly.
    PathFollower(const Member &robot, const Actuation &actuation, const std::vector<Point> &corners,
                 const double *state, std::optional<double> lastHeading, double precision, bool careful = false);

    /// The control for the next period, with which the robot can still stop at the distance `limit` along the path.
    /// Call it once for each state that the robot reaches.
    const double *control(const double *state, double limit, FlatSystem &system);

    /// As of the last call: the leg that the robot is on, and its distance along the whole path.
    std::size_t leg() const { return leg_; }
    double progress() const { return progress_; }
    /// Whether it has reached the last corner, and whether it has also stopped and turned there.
    bool isAtEnd() const { return isAtEnd_; }
    bool hasFinished() const { return hasFinished_; }

    std::size_t legs() const { return legs_.size(); }
    const Segment &line(std::size_t leg) const { return legs_[leg].line; }
    /// The distance along the path at which a leg begins.
    double startOf(std::size_t leg) const { return legs_[leg].start; }
    /// How far ahead a limit can matter.
    double horizon() const { return horizon_; }

private:
    struct Leg
    {
        Segment line;
        double start;
        /// The heading on it, and 1 or -1 for driving forwards or in reverse.
        double heading, gear;
        Pace::Corner end;
    };

    void updateProgress(const Point &position);
    bool shouldTurnIn(const Point &position, double speed, double limit) const;
    Twist pursue(const double *state, const Twist &coasting, double limit) const;
    double speedFor(std::size_t leg, double speed, double limit) const;
    double approach(double distance, double speed, double endSpeed, double acceleration) const;
    double turnTowards(double error, const Twist &coasting) const;

    const Member &robot_;
    const Actuation &actuation_;
    const Pace pace_;
    VelocityController controller_;
    std::vector<Leg> legs_;
    const std::optional<double> lastHeading_;
    const double precision_, lookAhead_, horizon_;

    std::size_t leg_ = 0;
    double progress_ = 0, lastSpeed_ = 0;
    bool isTurningIn_ = false, isAtEnd_ = false, hasFinished_ = false;
};
}  // namespace kite
