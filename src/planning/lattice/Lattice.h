#pragma once

#include "lattice/GridFit.h"
#include "lattice/Trip.h"
#include "search/SearchContext.h"

#include <mutex>

namespace kite
{
/// A state lattice for a team: one grid, and a bundle of manoeuvres on it for each kind of robot that can stand still.
/// Robots are of one kind if they share a space information and a body. Each part is made when it is first asked for.
class Lattice
{
    struct Kind;

public:
    /// A graph that one search has to itself, and hands back with all that it has probed.
    using GraphLease = std::unique_ptr<LatticeGraph, std::function<void(LatticeGraph *)>>;

    /// With `anyTrip`, the grid is fitted to all of the workspace, and not only around the team's trips.
    Lattice(SearchContext &context, std::uint64_t seed, bool anyTrip = false);

    /// Fits the grid, and makes the manoeuvres of this robot's kind. Returns false if the stop condition held first;
    /// another call goes on from there. No other thread may use the lattice meanwhile.
    bool build(unsigned robot);
    /// What the cost of building grows with. For each kind of robot, that is the coordinates of its state beyond the
    /// first two, times the steps that it takes to drive its own length.
    double complexity() const;
    /// Null until a robot that can stand still is built.
    const Grid *grid() const { return grid_ ? &*grid_ : nullptr; }
    /// Null unless its kind has been built, and can stand still.
    const ManoeuvreBundle *bundle(unsigned robot) const;

    /// For one of its bundles. Any thread may ask.
    GraphLease graph(const ManoeuvreBundle &bundle) const;
    /// Null if the robot has no bundle, or no state of its goal is known.
    Trip *trip(unsigned robot);

private:
    struct Kind
    {
        explicit Kind(MemoryBudget &memory) : lease(memory) {}

        std::vector<unsigned> robots;
        std::optional<Vehicle> vehicle;
        std::unique_ptr<ManoeuvreBundle> bundle;
        bool isBuilt = false;
        mutable std::vector<std::unique_ptr<LatticeGraph>> idleGraphs;
        mutable MemoryLease lease;
    };

    void survey();
    bool chooseGrid();
    unsigned connectedTrips(const Kind &kind, const Grid &grid);
    std::array<Point, 2> endsOf(unsigned robot, const Vehicle *vehicle);

    SearchContext &context_;
    const std::uint64_t seed_;
    const bool anyTrip_;
    std::deque<Kind> kinds_;
    std::vector<unsigned> kindOf_;
    std::vector<std::unique_ptr<Trip>> trips_;
    mutable std::mutex graphsMutex_;

    bool isSurveyed_ = false;
    std::optional<GridFit> fit_;
    /// The next span to try, the best so far, and the trips that that connects.
    int span_ = 1, bestSpan_ = 0;
    unsigned mostConnected_ = 0;
    std::optional<Grid> grid_;
};
}  // namespace kite
