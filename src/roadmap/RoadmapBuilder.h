#pragma once

#include "roadmap/Roadmap.h"

namespace kite
{
/// Makes a roadmap from a robot's validity checker alone. It probes a fine grid for clearances, places vertices
/// wherever no other is near, and links those that see each other.
class RoadmapBuilder
{
public:
    /// `side` is that of the grid's cells. If it `threadsDoors`, it also looks for straight ways through gaps where the
    /// probe says that the robot cannot turn.
    RoadmapBuilder(StaticProbe probe, const Box &box, double side, const Roadmap::Sizes &sizes,
                   std::vector<Roadmap::Trip> trips, StopCondition &stop, bool threadsDoors = false);
    RoadmapBuilder(const RoadmapBuilder &) = delete;
    RoadmapBuilder &operator=(const RoadmapBuilder &) = delete;

    /// Goes on until the stop condition holds. Returns whether the roadmap is finished.
    bool run();
    Roadmap take() { return std::move(map_); }

private:
    using Cell = ClearanceGrid::Cell;

    void addToLayer(Cell cell);
    void findNarrows();
    double spacingAt(const Point &position) const;
    const std::vector<std::pair<double, Vertex>> &near(const Point &position, double radius);
    Vertex add(const Point &position);
    Vertex place(const Point &position);
    Point centreOf(Cell cell);
    void placeIfRoom(Cell cell);
    void placeEnds();
    bool isClear(const Point &from, const Point &to, double share = 1);
    void link(Vertex a, Vertex b);
    bool areLinked(Vertex a, Vertex b, unsigned edges) const;
    void linkIfUseful(Vertex a, Vertex b);
    void renumber();
    void renumberEdges();
    void findPairs(Vertex a);
    void bridge(Cell cell);
    void threadDoor(Cell cell, double share);
    void deepenDeadEnd(Vertex vertex);
    void attachPrivateEnds();
    void findConnectedTrips();

    Roadmap map_;
    const ClearanceGrid &grid_ = map_.grid_;
    StaticProbe probe_;
    const std::vector<Roadmap::Trip> trips_;
    ResumableLoops loops_;
    const double spacing_, margin_;
    const bool threadsDoors_;
    std::size_t linked_ = 0;  ///< The vertices that there were before dead ends were deepened.
    double widest_ = 0;       ///< The greatest spacing.

    std::vector<char> isCovered_;
    std::vector<Cell> narrows_;
    std::vector<std::vector<Cell>> layers_;
    std::array<std::vector<std::array<Vertex, 2>>, 64> pairs_;  ///< By length.
    std::vector<std::pair<double, Vertex>> near_;
};
}  // namespace kite
