#pragma once

#include "roadmap/ClearanceGrid.h"

namespace kite
{
using Vertex = std::uint32_t;

/// Places where one kind of robot can stand, and the straight lines between them that it can drive. Vertices lie about
/// a robot apart near walls and further apart in the open. They follow the middle of a narrow aisle, and the walls of a
/// wide one, at whatever angle those run. Once RoadmapBuilder has finished it, only its spare trip changes.
class Roadmap
{
public:
    struct Edge
    {
        Vertex to;
        float length;
        /// The same edge the other way has this number with its last bit flipped.
        std::uint32_t id;
    };
    /// A robot's start and goal.
    using Trip = std::array<Point, 2>;
    struct Sizes
    {
        /// The least distance between the positions of two such robots, and what each needs to spare beside a line.
        double separation, tolerance;
        /// A factor on the usual distance between vertices.
        double spacing = 1;
        /// A factor on the vertices that each robot gets in the open.
        double density = 1;
    };

    std::size_t size() const { return points_.size(); }
    const Point &operator[](Vertex vertex) const { return points_[vertex]; }
    const std::vector<Edge> &edges(Vertex vertex) const { return edges_[vertex]; }
    /// Both ways of each edge count.
    std::size_t edgeCount() const { return edgeCount_; }
    /// Whether it is a start or goal that lies too close to other vertices to be of use to any robot but its own.
    bool isPrivate(Vertex vertex) const { return vertex >= firstPrivate_; }

    /// By the order of the trips.
    Vertex start(unsigned trip) const { return ends_[trip][0]; }
    Vertex goal(unsigned trip) const { return ends_[trip][1]; }
    bool connects(unsigned trip) const { return isConnected_[trip]; }
    /// A vertex that is near a position and is not private, if there is one.
    std::optional<Vertex> nearest(const Point &position) const;

    /// Those around a position that are not private and that the robot can drive straight to, the nearest first.
    std::vector<Vertex> inSight(const Point &position, StaticProbe &probe) const;

    /// Adds a last trip whose ends can be moved. Do so before any Reservations are made.
    void addSpareTrip();
    unsigned spareTrip() const { return static_cast<unsigned>(ends_.size() - 1); }
    /// Links its ends to the vertices in sight. It does not find out whether they are connected.
    void moveSpareTrip(const Trip &trip, StaticProbe &probe);

    const Sizes &sizes() const { return sizes_; }
    const Box &box() const { return box_; }
    const ClearanceGrid &grid() const { return grid_; }
    std::size_t bytes() const;

private:
    friend class RoadmapBuilder;
    Roadmap(ClearanceGrid grid, const Sizes &sizes);

    ClearanceGrid grid_;
    Sizes sizes_;
    Box box_;
    std::vector<Point> points_;
    std::vector<std::vector<Edge>> edges_;
    std::uint32_t edgeCount_ = 0;
    Vertex firstPrivate_ = 0;
    BucketGrid<Vertex> index_;  ///< Without the private ones.
    std::vector<std::array<Vertex, 2>> ends_;
    std::vector<char> isConnected_;
};
}  // namespace kite
