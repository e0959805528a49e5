#pragma once

#include "lattice/Grid.h"
#include "lattice/Vehicle.h"
#include "refine/LeastSquares.h"
#include "refine/Schedule.h"

#include <kite/support/Random.h>

#include <Eigen/Geometry>

namespace kite
{
/// Finds controls that take a vehicle from one state to another in open space, through its propagator alone. It never
/// asks the validity checker. It holds scratch, so each thread needs its own.
class Steering
{
public:
    /// The motions that a manoeuvre usually needs.
    static constexpr unsigned MOTIONS = 6;

    /// Where the body should stay, in metres along the grid's axes: within a box, and clear of a corner of that.
    struct Room
    {
        Eigen::AlignedBox3d box;
        std::optional<Shape> corner = {};
    };
    struct Problem
    {
        State from, to;
        Room room;
        /// Whether it may end with any heading.
        bool isHeadingFree = false;
    };
    struct Solution
    {
        Schedule schedule;
        /// How far the body leaves the room, in lanes.
        double excess;
    };
    /// Steady motion along a straight line.
    struct Trim
    {
        State state, control;
        double stride;  ///< In metres a step.
    };

    /// Both must outlive it.
    Steering(const Vehicle &vehicle, const Grid &grid);

    /// The quickest schedule near a guess that ends on the target, in whole steps.
    std::optional<Solution> connect(const Problem &problem, Schedule guess);
    /// The same from a guess that has the right shape, for less work.
    std::optional<Solution> bend(const Problem &problem, Schedule guess);
    /// The same where keeping within the room matters far more than time. It costs several times as much.
    std::optional<Solution> squeeze(const Problem &problem, Schedule guess);
    /// Changes a schedule's controls a little, and not its timing, so that it ends on the target or as near as it can.
    void correct(const Problem &problem, Schedule &schedule);
    /// With the heading of `rest`, along a unit direction, at that stride or else the greatest below it.
    Trim trim(const State &rest, const Point &direction, double stride);

    /// That of a schedule which ends on the target, and keeps the vehicle's limits at every step.
    std::optional<double> excessOf(const Problem &problem, const Schedule &schedule);
    /// How near its target a schedule must end, in metres.
    double tolerance() const;
    /// A guess of that many motions and steps. `spread` is the share of their range that its controls vary by.
    Schedule draw(const State &around, double spread, unsigned motions, double steps, Random &random) const;

private:
    /// The weights of one stage of a solve. Durations change only in a stage that counts the time.
    struct Stage
    {
        double position, attitude, room, smoothness, time;
        unsigned iterations;
        double leastGain;
    };

    std::optional<Solution> round(const Problem &problem, const Schedule &guess);
    std::optional<Solution> settle(const Problem &problem, const Schedule &rounded, const Stage &stage);
    void optimize(const Problem &problem, Schedule &schedule, const Stage &stage);
    void evaluate(const Problem &problem, const Schedule &schedule, const Stage &stage,
                  std::optional<std::size_t> nudged, Eigen::VectorXd &values);
    void findSlopes(const Schedule &schedule);
    void carryOver(std::size_t motion);
    void substitute(const Problem &problem, Schedule &schedule);
    void advance(const double *control, double steps, double *result);
    void startAt(const double *state);
    double missOf(const Problem &problem, unsigned coordinate, const double *end) const;
    double missOf(const Problem &problem, const double *end) const;
    Eigen::Array4d excessOf(const Room &room, const double *state);
    double slackOf(const Vehicle::Limit &limit, const double *state, bool isLow) const;
    State end(const State &from, const Schedule &schedule);

    const Vehicle &vehicle_;
    const Member &robot_;
    const Grid &grid_;
    const double lane_;
    const unsigned size_, width_;
    LeastSquares solver_;
    double usualSteps_ = 1;
    std::vector<State> starts_;  ///< Of the motions.
    std::vector<double> durations_, slopes_;
    State before_, after_;
    std::vector<Shape> shapes_;
    OwnedState at_, next_;
    OwnedControl control_;
};
}  // namespace kite
