#include "samplers/RouteGrid.h"

#include <queue>

namespace kite
{
RouteGrid::RouteGrid(const Eigen::AlignedBox3d &box, std::size_t cells, FunctionRef<bool(const Point &)> isFree,
                     const std::vector<Point> &goals, double margin)
  : box_(box), border_((box.sizes().array() > 0).cast<int>())
{
    const Eigen::Array3d widths = (border_ > 0).select(box.sizes().array(), 1);
    // An axis too thin for one whole cell leaves fewer cells to the others.
    side_ = std::pow(widths.prod() / static_cast<double>(cells), 1.0 / border_.sum());
    const auto countsNow = [&] { return Eigen::Array3d((box.sizes().array() / side_).round().max(1)); };
    while (countsNow().prod() > 1.5 * static_cast<double>(cells))
        side_ *= 1.1;
    spacing_ = widths / countsNow();
    counts_ = countsNow().cast<int>() + 2 * border_;
    strides_ = {1, counts_[0], counts_[0] * counts_[1]};

    for (int a = 0; a < 3; ++a)
        for (const int along : {-strides_[a], strides_[a]})
            for (int b = a; b < 3 && border_[a] > 0; ++b)
                if (b == a)
                    moves_.push_back({along, {along, along}, static_cast<float>(spacing_[a])});
                else if (border_[b] > 0)
                    for (const int across : {-strides_[b], strides_[b]})
                        moves_.push_back({along + across,
                                          {along, across},
                                          static_cast<float>(std::hypot(spacing_[a], spacing_[b]))});

    cells_.resize(static_cast<std::size_t>(counts_.prod()));
    for (int z = border_[2]; z < counts_[2] - border_[2]; ++z)
        for (int y = border_[1]; y < counts_[1] - border_[1]; ++y)
            for (int x = border_[0]; x < counts_[0] - border_[0]; ++x)
            {
                const int cell = (Index(x, y, z) * strides_).sum();
                cells_[cell].isFree = isFree(centre(cell));
            }
    findRoutes(goals, costsNearObstacles(margin));
}

int RouteGrid::cellAt(const Point &point) const
{
    const Eigen::Array3d last = (counts_ - 2 * border_ - 1).cast<double>();
    return ((((point - box_.min()).array() / spacing_).max(0).min(last).cast<int>() + border_) * strides_).sum();
}

Point RouteGrid::centre(int cell) const
{
    const Index index(cell % counts_[0], cell / strides_[1] % counts_[1], cell / strides_[2]);
    return box_.min().array() + (index.cast<double>() - 0.5 * border_.cast<double>()) * spacing_;
}

/// The cost of a metre in each cell, which rises within the margin. Two sweeps give the distances to obstacles.
std::vector<float> RouteGrid::costsNearObstacles(double margin) const
{
    constexpr double AT_OBSTACLE = 3;  // Times the usual cost, on top of it.
    const auto size = static_cast<int>(cells_.size());
    std::vector<float> values(cells_.size());
    for (int cell = 0; cell < size; ++cell)
        values[cell] = cells_[cell].isFree ? static_cast<float>(margin + side_) : 0;
    for (const int sign : {1, -1})
        for (int cell = sign > 0 ? 0 : size - 1; cell >= 0 && cell < size; cell += sign)
            for (auto move = moves_.begin(); move != moves_.end() && values[cell] > 0; ++move)
                if (sign * move->offset < 0)
                    values[cell] = std::min(values[cell], values[cell + move->offset] + move->length);
    for (float &value : values)
        value = static_cast<float>(1 + AT_OBSTACLE * (1 - value / (margin + side_)));
    return values;
}

/// Dijkstra's algorithm, from the goals.
void RouteGrid::findRoutes(const std::vector<Point> &goals, const std::vector<float> &costs)
{
    using Entry = std::pair<float, int>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
    std::vector<float> toGo(cells_.size(), INFINITY);
    for (const Point &goal : goals)
    {
        const int cell = cellAt(goal);
        cells_[cell] = {true, cell, UNKNOWN};
        open.emplace(toGo[cell] = 0, cell);
    }
    while (!open.empty())
    {
        const auto [cost, cell] = open.top();
        open.pop();
        if (cost > toGo[cell])
            continue;
        for (const Move &move : moves_)
        {
            const int other = cell + move.offset;
            const float through = cost + move.length * costs[other];
            if (through < toGo[other] && cells_[other].isFree && cells_[cell + move.besides[0]].isFree &&
                cells_[cell + move.besides[1]].isFree)
            {
                cells_[other].next = cell;
                open.emplace(toGo[other] = through, other);
            }
        }
    }
}

/// The point's own cell or, where that is blocked, the nearest free one beside it.
int RouteGrid::entryOf(const Point &point) const
{
    const int own = cellAt(point);
    int entry = own;
    double least = INFINITY;
    for (auto move = moves_.begin(); move != moves_.end() && !cells_[own].isFree; ++move)
        if (const int other = own + move->offset; cells_[other].isFree)
            if (const double distance = (centre(other) - point).squaredNorm(); distance < least)
                std::tie(least, entry) = std::tie(distance, other);
    return entry;
}

bool RouteGrid::isInSight(int from, int to) const
{
    const Point start = centre(from), way = centre(to) - start;
    const int steps = static_cast<int>(1.5 * way.norm() / side_) + 1;
    for (int step = 1; step < steps; ++step)
        if (!cells_[cellAt(start + way * step / steps)].isFree)
            return false;
    return true;
}

/// The last cell of the route, within the lookahead, up to which all are in sight.
int RouteGrid::lookAhead(int cell, double lookahead) const
{
    int goal = cell;
    while (cells_[goal].next != goal)
        goal = cells_[goal].next;
    if (isInSight(cell, goal))
        return NONE;
    const Point start = centre(cell);
    int ahead = cells_[cell].next;
    while (ahead != goal && (centre(ahead) - start).norm() < lookahead && isInSight(cell, cells_[ahead].next))
        ahead = cells_[ahead].next;
    return ahead;
}

std::vector<Point> RouteGrid::route(const Point &from) const
{
    constexpr unsigned CELLS_APART = 3;
    std::vector<Point> points;
    unsigned count = 0;
    for (int cell = entryOf(from); cells_[cell].next != NONE && cells_[cell].next != cell; cell = cells_[cell].next)
        if (++count % CELLS_APART == 0)
            points.push_back(centre(cell));
    return points;
}

std::optional<Point> RouteGrid::waypoint(const Point &from, double lookahead)
{
    if (!box_.contains(from))
        return std::nullopt;
    const int entry = entryOf(from);
    Cell &cell = cells_[entry];
    if (cell.waypoint == UNKNOWN)
        cell.waypoint = cell.next == NONE ? NONE : lookAhead(entry, lookahead);
    return cell.waypoint == NONE ? std::nullopt : std::optional(centre(cell.waypoint));
}
}  // namespace kite
