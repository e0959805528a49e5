#pragma once

#include "lattice/Drive.h"
#include "lattice/Lacam.h"
#include "lattice/Lattice.h"
#include "lattice/Sipp.h"
#include "lattice/Traffic.h"

namespace kite
{
using RobotTracks = std::vector<std::pair<unsigned, Booking>>;

/// Plans for some robots all at once, as if there were no others. LaCAM settles who passes which crossing in what
/// order. Then each robot in turn goes as far as that order lets it, by the quickest manoeuvres that are clear of the
/// legs so far, and stands there until its next turn. It can be paused by the stop condition.
class JointRoute
{
public:
    /// Each of the robots must have a trip. LaCAM gets rounds in proportion to `effort`.
    JointRoute(SearchContext &context, Lattice &lattice, const std::vector<unsigned> &robots, double effort,
               std::uint64_t seed);

    /// Goes on until the stop condition holds. Returns whether it is over.
    bool run();
    /// For those that it has brought to their goals.
    const RobotTracks &tracks() const { return tracks_; }

private:
    struct Driver
    {
        unsigned robot;
        Trip &trip;
        LatticeGraph &graph;
        /// Its first and last crossing.
        std::array<Cell, 2> ends;
        /// Its hops by their places in the order, and how many it has made.
        std::vector<std::size_t> hops = {};
        std::size_t made = 0;
        /// How it stands at its start, and its moves so far.
        Move start = {nullptr, Cell::Zero(), 0};
        Route route = {};
        /// Where it stands, once it is on the lattice, and since when.
        std::optional<LatticeState> state = {};
        int time = 0;
        bool hasArrived = false, isLost = false;
    };

    void chooseCrossings(unsigned end);
    bool findOrder();
    bool driveEnds(bool arrives);
    bool driveHops();
    bool driveLeg(unsigned agent, const std::optional<Sipp::Berth> &to);
    Sipp::Berth berthOf(const Driver &driver, std::size_t made) const;
    void reserve(unsigned agent, const Move &standing, const Route &leg);
    void lose(unsigned agent);

    SearchContext &context_;
    const Grid &grid_;
    const std::uint64_t seed_;
    const double effort_;
    std::map<const ManoeuvreBundle *, Lattice::GraphLease> graphs_;
    std::vector<Driver> drivers_;
    std::vector<Agent> agents_;
    std::optional<Lacam> lacam_;
    double roundsLeft_ = 0;

    bool hasOrder_ = false;
    std::vector<Hop> order_;
    /// For each hop, the one by which the last agent left the crossing that it enters.
    std::vector<std::size_t> waitsFor_;
    std::vector<char> isMade_;
    std::size_t next_ = 0, driven_ = 0;
    Reservations reservations_;
    const Timeline obstacles_{context_.team};
    RobotTracks tracks_;
    MemoryLease lease_;
};
}  // namespace kite
