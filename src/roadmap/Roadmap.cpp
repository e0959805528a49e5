#include "roadmap/Roadmap.h"

namespace kite
{
Roadmap::Roadmap(ClearanceGrid grid, const Sizes &sizes)
  : grid_(std::move(grid)), sizes_(sizes),
    box_(grid_.centre(0), grid_.centre(static_cast<ClearanceGrid::Cell>(grid_.size() - 1))),
    index_(box_, 2 * sizes.separation, grid_.size() / 16)
{
}

std::optional<Vertex> Roadmap::nearest(const Point &position) const
{
    std::optional<Vertex> best;
    index_.forEachItem(boxAround(position, position, 2 * sizes_.separation),
                       [&](Vertex vertex)
                       {
                           if (!best ||
                               (points_[vertex] - position).squaredNorm() < (points_[*best] - position).squaredNorm())
                               best = vertex;
                       });
    return best;
}

std::size_t Roadmap::bytes() const
{
    return 2 * grid_.size() + size() * (sizeof(Point) + 2 * sizeof(std::vector<Edge>)) + edgeCount_ * sizeof(Edge);
}
}  // namespace kite
