#pragma once

#include "lattice/Footprint.h"
#include "lattice/Steering.h"
#include "support/StopCondition.h"

#include <deque>

namespace kite
{
/// An edge of several controls from one state of a lattice to another. It is stored for the grid's origin, and is the
/// same from every place.
struct Manoeuvre
{
    /// Propagates the schedule. `padding` is as in footprintOf.
    Manoeuvre(const Vehicle &vehicle, const Grid &grid, State start, State target, Schedule schedule, double padding);

    bool isWait() const { return wait == this; }

    State start, target;
    Schedule schedule;
    int steps;
    TrackPtr track;
    Footprint footprint;
    /// Its place in its bundle, its modes, and the places that it moves by.
    unsigned number = 0, from = 0, to = 0;
    Cell shift = Cell::Zero();
    /// One step of standing still where it ends. Null if it ends cruising.
    const Manoeuvre *wait = nullptr;
};

/// A state of a vehicle at a place: at rest with one of the grid's headings, or cruising along one of its directions.
struct Mode
{
    State state;  ///< At the grid's origin.
    /// One step of standing still. Null for a mode that cruises.
    const Manoeuvre *wait = nullptr;
    std::vector<const Manoeuvre *> out = {}, in = {};
};

/// The modes of one kind of vehicle on a grid, and the manoeuvres between them: straight on, round a corner, into the
/// next lane, and turning where it stands, which a car does by shuffling. Once it is built it is immutable.
class ManoeuvreBundle
{
public:
    /// A way that the vehicle can move steadily from each place to the next.
    struct Gait
    {
        Cell direction;
        /// The modes in which it stands, and moves. They are the same if its controls set its speed.
        unsigned rest, cruise;
        int steps;
        State control;
    };

    /// Finds the gaits, which is quick. The vehicle must outlive it.
    ManoeuvreBundle(const Vehicle &vehicle, const Grid &grid, double padding);
    ManoeuvreBundle(const ManoeuvreBundle &) = delete;
    ManoeuvreBundle &operator=(const ManoeuvreBundle &) = delete;
    /// Makes the manoeuvres, until the stop condition holds. Returns whether they are all made.
    bool build(StopCondition &stop);

    const std::vector<Gait> &gaits() const { return gaits_; }
    const std::vector<Mode> &modes() const { return modes_; }
    /// Those from rest to rest that go straight along an axis, by one lane.
    const std::vector<const Manoeuvre *> &hops() const { return hops_; }
    /// What the vehicle covers at the grid's origin, whatever its heading.
    const Footprint &core() const { return core_; }
    /// The steps of the slowest turn on the spot.
    int slowestTurn() const { return slowestTurn_; }
    const Manoeuvre &operator[](std::size_t number) const { return manoeuvres_[number]; }
    std::size_t size() const { return manoeuvres_.size(); }

    const Vehicle &vehicle;
    const Grid grid;
    const double padding;

private:
    /// A manoeuvre to be made: so many places along one gait, and then along another.
    struct Request
    {
        unsigned from, to;
        const Gait *first, *second;
        int size;
    };
    /// What the manoeuvres that may be mirror images of each other have in common.
    using Signature = std::array<int, 6>;

    void findGaits();
    void requestCurves();
    void make(const Request &request);
    void makeTurns(unsigned from);
    const Manoeuvre *makeTurn(unsigned from, int eighths, const Cell &shift);
    std::optional<Steering::Solution> shuffle(const Steering::Problem &problem, double angle, bool staysPut);
    std::optional<Schedule> solve(const Steering::Problem &problem, const Request &request, const Signature &signature);
    std::optional<Schedule> findImage(const Steering::Problem &problem, const Signature &signature);
    Steering::Problem problemOf(unsigned from, unsigned to, const Cell &corner, const Cell &shift) const;
    Manoeuvre &add(unsigned from, unsigned to, const Cell &shift, Schedule schedule);

    std::vector<Gait> gaits_;
    std::vector<Mode> modes_;
    std::deque<Manoeuvre> manoeuvres_;
    /// Owns the pixels' times. The manoeuvres only point at them, so threads that copy their patches share no count.
    std::vector<std::shared_ptr<const PixelTimes>> times_;
    std::vector<const Manoeuvre *> hops_;
    Footprint core_;
    int slowestTurn_ = 0;

    /// These serve the building.
    Steering steering_;
    Random random_{1};
    unsigned rests_ = 0, turnsMade_ = 0;
    /// Whether it turns about its centre or its position, and whether it can turn within one lane at all.
    bool pivots_ = true, turnsInLane_ = true;
    std::deque<Request> requests_;
    std::map<Signature, std::vector<Schedule>> solved_;
    std::map<std::pair<Signature, int>, unsigned> failures_;
};
}  // namespace kite
