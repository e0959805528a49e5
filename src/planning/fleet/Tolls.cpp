#include "fleet/Tolls.h"

namespace kite
{
namespace
{
/// The lanes that a robot loses to another that is expected in its own: at least, and more if that one crosses. One
/// that comes the other way costs twice that more.
constexpr float ANY_ROBOT = 1.5F, CROSSING_ROBOT = 8;
/// What a lane costs on an empty floor, so that of two routes that take the same time the shorter is cheaper.
constexpr float LENGTH = 0.05F;
/// A robot is expected mostly on the next few lanes of its route, and for the rest anywhere along it.
constexpr float NEAR_SHARE = 0.8F, NEAR_LANES = 6, FAR_SHARE = 0.3F;
}  // namespace

Tolls::Tolls(LatticeGraph &graph, const std::vector<std::vector<Cell>> &routes, std::vector<Closure> closures)
  : graph_(graph), placeSteps_(graph.placeSteps()), closures_(std::move(closures))
{
    std::size_t places = 0;
    for (const std::vector<Cell> &route : routes)
        places += route.size();
    const auto span = static_cast<float>(graph.bundle.grid.span);
    const float meanLanes = static_cast<float>(places) / static_cast<float>(routes.size() + 1) / span;
    const float far = FAR_SHARE / std::max(meanLanes, 2 * NEAR_LANES);
    for (const std::vector<Cell> &route : routes)
        for (std::size_t i = 0; i + 1 < route.size(); ++i)
        {
            const float part = far + NEAR_SHARE / NEAR_LANES * std::exp(-static_cast<float>(i) / NEAR_LANES / span);
            expect(route[i], {part, part * (route[i + 1] - route[i]).cast<float>().matrix().normalized()});
        }
}

/// On a fine grid, a robot is in the way at the places beside its own too.
void Tolls::expect(const Cell &cell, const Load &load)
{
    const Grid &grid = graph_.bundle.grid;
    const int reach = grid.span - 1, height = grid.axes == 3 ? reach : 0;
    const float share = 1 / static_cast<float>(2 * reach + 1);
    for (int z = -height; z <= height; ++z)
        for (int y = -reach; y <= reach; ++y)
            for (int x = -reach; x <= reach; ++x)
            {
                const Vertex vertex = graph_.at(cell + Cell(x, y, z));
                if (vertex >= loads_.size())
                    loads_.resize(graph_.size());
                loads_[vertex].robots += share * load.robots;
                loads_[vertex].flow += share * load.flow;
            }
}

float Tolls::operator()(Vertex from, Vertex to) const
{
    const Load none, &a = from < loads_.size() ? loads_[from] : none, &b = to < loads_.size() ? loads_[to] : none;
    const Eigen::Vector3f way = (graph_.cell(to) - graph_.cell(from)).cast<float>();
    return placeSteps_ / 2 *
           (((ANY_ROBOT + CROSSING_ROBOT) * (a.robots + b.robots) + 2 * LENGTH) * way.norm() -
            CROSSING_ROBOT * (a.flow + b.flow).dot(way));
}

float Tolls::closedFor(Vertex vertex)
{
    if (closures_.empty())
        return 0;
    if (vertex >= closedFor_.size())
        closedFor_.resize(graph_.size(), -1);
    float &steps = closedFor_[vertex];
    if (steps >= 0)
        return steps;
    // No closure is so thin that it passes between two places.
    const ManoeuvreBundle &bundle = graph_.bundle;
    const Shape body =
        Shape::ball(bundle.grid.centre(graph_.cell(vertex)),
                    std::max(bundle.vehicle.half.head<2>().minCoeff() + 2 * bundle.padding, bundle.grid.pitch.x() / 2));
    steps = 0;
    for (const Closure &closure : closures_)
        if (closure.steps > steps && !areApart(body, closure.shape, 0))
            steps = closure.steps;
    return steps;
}
}  // namespace kite
