#pragma once

#include <kite/geometry/OccupancyMap.h>
#include <kite/support/Random.h>

namespace kite
{
/// The places of a map where a disc fits, on a lattice of its cells' centres, and the moves between them. It keeps the
/// largest part that is connected.
class Lattice
{
public:
    using Node = std::uint32_t;

    Lattice(const OccupancyMap &map, double radius);

    const std::vector<Node> &nodes() const { return nodes_; }
    /// One more than any node.
    std::size_t size() const { return moves_.size(); }
    Point placeOf(Node node) const;

    template <class Visit>
    void forEachNeighbour(Node node, const Visit &visit) const
    {
        const Node neighbours[] = {node + 1, node + columns_, node - 1, node - columns_};
        for (unsigned way = 0; way < 4; ++way)
            if (moves_[node] >> way & 1)
                visit(neighbours[way]);
    }
    /// The points of the lattice less than `distance` from a node, whether or not the disc fits there.
    std::vector<Node> around(Node node, double distance) const;

private:
    Point first_;
    double spacing_;
    Node columns_;
    /// For each point, a bit for each neighbour that the disc can move to.
    std::vector<std::uint8_t> moves_;
    std::vector<Node> nodes_;
};

/// Up to `count` random places, `apart` metres or more from each other. First come as many as can be found with which
/// robots parked at all of them shut nobody in; `open` is their number.
std::vector<Point> parkOn(const Lattice &lattice, std::size_t count, double apart, Random &random, std::size_t &open);
}  // namespace kite
