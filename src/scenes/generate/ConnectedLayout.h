#pragma once

#include <kite/scene/Scene.h>

#include <array>
#include <map>

namespace kite
{
/// Places obstacles and parked robots so that a lane always leads from any free place to any other.
///
/// Two things less than a lane apart are linked, and so are a thing and a side of the border. Only a ring of links can
/// enclose anything, so a thing that would close one is refused.
class ConnectedLayout
{
public:
    /// No side of a thing may be longer than `largest`.
    ConnectedLayout(const Scene &scene, double lane, double largest);

    /// Adds a ball or a box along the axes, unless that closes a ring or it is less than `least` from anything.
    bool tryAdd(const Shape &shape, double least);

private:
    using Cell = std::array<int, 2>;

    Cell cellOf(const Shape &shape) const;
    /// Group 0 is the border's, and group n + 1 begins as that of shape n.
    std::size_t rootOf(std::size_t group) const;

    unsigned dimensions_;
    Point min_, max_;
    double lane_, cellSide_;
    std::vector<Shape> shapes_;
    std::vector<std::size_t> parents_ = {0};
    std::map<Cell, std::vector<std::size_t>> cells_;
};
}  // namespace kite
