#pragma once

#include "guidance/GoalProfile.h"
#include "lattice/Distances.h"

namespace kite
{
struct LatticeState
{
    Cell cell;
    unsigned mode;
};

/// How one robot gets from its start onto a lattice, and from there into its goal. Each way is a *ramp*: a manoeuvre of
/// the bundle that passes near, bent to begin or end in the right state. Ramps are made when they are first asked for.
/// A trip belongs to the thread that plans for its robot.
class Trip
{
public:
    struct Ramp
    {
        /// Its end on the lattice.
        LatticeState state;
        /// What is bent to make it, one after the other, and about how long it takes.
        std::vector<const Manoeuvre *> guess;
        int steps;
        bool isTried = false;
        /// Both lie where they are driven, not at the grid's origin. The second stands still at the goal.
        std::optional<Manoeuvre> manoeuvre = {}, wait = {};
    };

    /// The goal must have a target. All three must outlive it. It makes for `place`, if that is given.
    Trip(const MemberPtr &robot, const GoalProfile &goal, const ManoeuvreBundle &bundle,
         const std::optional<Point> &place = {});

    /// Null if there is no such ramp, or it hits an obstacle.
    const Manoeuvre *departure(std::size_t index, LatticeGraph &graph);
    const Manoeuvre *arrival(std::size_t index, LatticeGraph &graph);
    /// Whether the robot may finish in this state of the lattice.
    bool endsAt(const LatticeState &state);

    /// The places that it may begin at. Any graph of its bundle serves.
    std::vector<NearPlace> starts(LatticeGraph &graph) const;
    /// From the start with nobody about, as a greedy search finds them; infinite if the lattice has no way.
    float roughSteps(LatticeGraph &graph) const;
    /// Across a lane at top speed.
    double laneSteps() const { return bundle.grid.lane() / robot->stride; }

    const MemberPtr &robot;
    const ManoeuvreBundle &bundle;
    /// Of the body.
    Point startCentre, goalCentre;
    /// The body covers this radius around the goal's centre, wherever in the goal it ends.
    double goalCover;
    /// If its start is a state of the lattice, it needs no departures.
    std::optional<LatticeState> start;
    /// Standing still at the start; nothing if it moves there.
    std::optional<Manoeuvre> wait;
    std::vector<Ramp> departures, arrivals;

private:
    void findDepartures();
    void findArrivals();
    bool isAlong(const Manoeuvre &hop, const Point &way) const;
    Ramp rampOf(const LatticeState &state, std::vector<const Manoeuvre *> guess, const Point &end) const;
    std::vector<const Manoeuvre *> turnsBetween(unsigned from, unsigned to) const;
    std::optional<Manoeuvre> bend(const Ramp &ramp, const Steering::Problem &problem, LatticeGraph &graph) const;
    std::optional<Steering::Solution> steer(const Ramp &ramp, Steering::Problem problem, Steering &steering) const;
    Manoeuvre standing(const State &state) const;
    State stateOf(const LatticeState &state) const;
    State targetFor(unsigned mode) const;

    const GoalProfile &goal_;
    const Vehicle &vehicle_;
    State target_;
    bool heedsHeading_;
    OwnedState scratch_;
};
}  // namespace kite
