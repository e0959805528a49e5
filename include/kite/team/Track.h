#pragma once

/// @file
/// The timed path of one robot or moving obstacle.

#include <kite/team/Robot.h>
#include <ompl/control/PathControl.h>

namespace kite
{
/// Where a moving obstacle is at a time, in seconds from the start of the plan.
struct Waypoint
{
    double time;         ///< In seconds.
    Point position;      ///< In the workspace.
    double heading = 0;  ///< About z, in radians.
};

/// A body's place at each step. After the last step it stays there for ever. Immutable.
class KITE_EXPORT Track
{
public:
    /// A robot's path, from flat rows with one state more than controls. Only their counts are checked. `ends` may
    /// list, in ascending order, the steps at which motions end; that matters where two motions in a row have the same
    /// control.
    Track(MemberPtr robot, std::vector<double> states, std::vector<double> controls, std::vector<unsigned> ends = {});
    /// An obstacle that moves evenly from each waypoint to the next. `shape` is in its own frame. If `swept`, a step
    /// that holds a waypoint gets a larger shape, which covers the whole motion.
    Track(const Shape &shape, const std::vector<Waypoint> &waypoints, double stepSize, bool swept = true);

    /// A robot that stays at its start.
    static std::shared_ptr<const Track> standing(const MemberPtr &robot)
    {
        return std::make_shared<Track>(robot, robot->start, std::vector<double>());
    }

    /// The robot. Null for an obstacle, which has no states or controls either.
    const Member *robot() const { return robot_.get(); }
    /// The number of steps. There is one more state.
    unsigned steps() const { return static_cast<unsigned>(positions_.size() - 1); }
    /// The state's coordinates after this many steps, in the order of StateLayout.
    const double *state(unsigned step) const { return states_.data() + std::size_t{step} * robot_->states->size(); }
    /// The control that leads from `step` to the next.
    const double *control(unsigned step) const
    {
        return controls_.data() + std::size_t{step} * robot_->controls->size();
    }
    /// For how many steps the control at `step` is held: to the end of its motion, if the track knows that, and
    /// otherwise up to the robot's greatest control duration.
    unsigned stepsHeld(unsigned step) const;
    /// The integral of the robot's running cost: by default its path time, in seconds.
    double cost() const { return cost_; }

    /// Where the body is after this many steps. After the last step it stays there.
    const Point &position(unsigned step) const { return positions_[std::min(step, steps())]; }
    /// The furthest that the position moves in one step.
    double longestStep() const { return longestStep_; }
    /// How far the body extends from its position.
    double reach() const { return reach_; }
    /// The number of shapes in the body.
    unsigned parts() const { return parts_; }
    /// One of the body's shapes after this many steps.
    Shape part(unsigned step, unsigned part) const;
    /// A part at a fraction of the way from `step` to the next.
    Shape partAfter(unsigned step, double fraction, unsigned part) const;
    /// How far a point of the body may stray from its chord between `step` and the next: see Sweep::sag.
    double sag(unsigned step) const;
    /// The greatest sag of any step.
    double maxSag() const { return sag_; }

    /// The path as OMPL holds one, in the robot's own space information.
    oc::PathControl toPath() const;
    /// The memory that it takes.
    std::size_t bytes() const;

private:
    /// An obstacle's motion from one step to the next.
    struct Passage
    {
        double growth, sag;
        std::optional<Shape> box;  ///< Stands still, in place of the moving shape.
    };
    Shape obstacleAfter(unsigned step, double fraction) const;
    double findLongestStep() const;

    MemberPtr robot_;
    std::vector<double> states_, controls_;
    std::vector<Point> positions_;
    std::vector<double> headings_;  ///< Of an obstacle.
    Shape local_;                   ///< An obstacle's shape in its own frame.
    std::vector<Shape> shapes_;     ///< Empty where the body is one ball on its position.
    std::vector<unsigned> ends_;
    std::vector<Passage> passages_;
    std::vector<unsigned> passageOf_;  ///< For each step. A run of steps that are alike shares one.
    unsigned parts_ = 1;
    double reach_ = 0, sag_ = 0, cost_ = 0, longestStep_ = 0;
};
/// A shared track.
using TrackPtr = std::shared_ptr<const Track>;
}  // namespace kite
