#include "generate/ConnectedLayout.h"

#include <algorithm>

namespace kite
{
ConnectedLayout::ConnectedLayout(const Scene &scene, double lane, double largest)
  : dimensions_(scene.dimensions), min_(scene.min), max_(scene.max), lane_(lane), cellSide_(largest + lane)
{
}

ConnectedLayout::Cell ConnectedLayout::cellOf(const Shape &shape) const
{
    return {static_cast<int>(shape.centre.x() / cellSide_), static_cast<int>(shape.centre.y() / cellSide_)};
}

std::size_t ConnectedLayout::rootOf(std::size_t group) const
{
    while (parents_[group] != group)
        group = parents_[group];
    return group;
}

bool ConnectedLayout::tryAdd(const Shape &shape, double least)
{
    std::vector<std::size_t> roots;
    const auto link = [&](double distance, std::size_t group)
    {
        if (distance >= lane_)
            return true;
        roots.push_back(rootOf(group));
        return distance >= least && std::count(roots.begin(), roots.end(), roots.back()) == 1;
    };
    for (unsigned axis = 0; axis < dimensions_; ++axis)
    {
        const double extent = shape.half[axis] + shape.radius;
        if (!link(shape.centre[axis] - extent - min_[axis], 0) || !link(max_[axis] - shape.centre[axis] - extent, 0))
            return false;
    }
    const auto [column, row] = cellOf(shape);
    for (int x = column - 1; x <= column + 1; ++x)
        for (auto cell = cells_.lower_bound({x, row - 1}); cell != cells_.end() && cell->first <= Cell{x, row + 1};
             ++cell)
            for (const std::size_t other : cell->second)
                if (!link(gap(shape, shapes_[other]), other + 1))
                    return false;

    roots.push_back(parents_.size());
    parents_.push_back(parents_.size());
    const std::size_t oldest = *std::min_element(roots.begin(), roots.end());
    for (const std::size_t root : roots)
        parents_[root] = oldest;
    cells_[{column, row}].push_back(shapes_.size());
    shapes_.push_back(shape);
    return true;
}
}  // namespace kite
