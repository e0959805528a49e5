#include "generate/Parking.h"

#include <algorithm>
#include <numeric>

namespace kite
{
namespace
{
using Node = Lattice::Node;

constexpr double MOST_NODES = 4e6;
/// A detour that takes a longer search than this to find counts as none.
constexpr std::size_t LONGEST_SEARCH = 20'000;

/// Breadth-first searches that share their marks.
class Flood
{
public:
    explicit Flood(const Lattice &lattice) : lattice_(lattice), marks_(lattice.size()), parents_(lattice.size()) {}

    /// Spreads over the nodes that `mayEnter` allows, until `isDone` with one of them. Gives the nodes reached.
    template <class MayEnter, class IsDone>
    const std::vector<Node> &from(Node source, const MayEnter &mayEnter, const IsDone &isDone)
    {
        marks_[source] = ++search_;
        parents_[source] = source;
        reached_ = {source};
        for (std::size_t next = 0; next < reached_.size(); ++next)
        {
            const Node node = reached_[next];
            if (isDone(node))
            {
                reached_.resize(next + 1);
                break;
            }
            lattice_.forEachNeighbour(node,
                                      [&](Node other)
                                      {
                                          if (marks_[other] == search_ || !mayEnter(other))
                                              return;
                                          marks_[other] = search_;
                                          parents_[other] = node;
                                          reached_.push_back(other);
                                      });
        }
        return reached_;
    }

    bool hasEverReached(Node node) const { return marks_[node] != 0; }
    Node parentOf(Node node) const { return parents_[node]; }

private:
    const Lattice &lattice_;
    std::vector<std::uint32_t> marks_;
    std::vector<Node> parents_, reached_;
    std::uint32_t search_ = 0;
};

/// A parked robot closes the nodes around it. The open nodes stay connected, and each robot keeps a way out to them.
class ParkingLot
{
public:
    ParkingLot(const Lattice &lattice, double apart)
      : lattice_(lattice), apart_(apart), flood_(lattice), isOpen_(lattice.size()), isWayOut_(lattice.size())
    {
        for (const Node node : lattice.nodes())
            isOpen_[node] = true;
    }

    bool parkAnyhow(Node place)
    {
        if (!isOpen_[place])
            return false;
        for (const Node node : lattice_.around(place, apart_))
            isOpen_[node] = false;
        return true;
    }

    bool parkAside(Node place)
    {
        if (!isOpen_[place])
            return false;
        std::vector<Node> zone = lattice_.around(place, apart_);
        if (std::any_of(zone.begin(), zone.end(), [&](Node node) { return isWayOut_[node]; }))
            return false;
        zone.erase(std::remove_if(zone.begin(), zone.end(), [&](Node node) { return !isOpen_[node]; }), zone.end());
        for (const Node node : zone)
            isOpen_[node] = false;
        if (!isBypassed(zone))
        {
            for (const Node node : zone)
                isOpen_[node] = true;
            return false;
        }
        const auto mayEnter = [&](Node node)
        { return isOpen_[node] || std::binary_search(zone.begin(), zone.end(), node); };
        for (Node node = flood_.from(place, mayEnter, [&](Node at) { return isOpen_[at]; }).back(); node != place;
             node = flood_.parentOf(node))
            isWayOut_[node] = true;
        return true;
    }

private:
    /// Whether the open nodes beside a closed zone still lead to each other.
    bool isBypassed(const std::vector<Node> &zone)
    {
        std::vector<Node> rim;
        for (const Node node : zone)
            lattice_.forEachNeighbour(node,
                                      [&](Node other)
                                      {
                                          if (isOpen_[other])
                                              rim.push_back(other);
                                      });
        std::sort(rim.begin(), rim.end());
        rim.erase(std::unique(rim.begin(), rim.end()), rim.end());
        if (rim.empty())
            return false;
        std::size_t missing = rim.size(), searched = 0;
        flood_.from(
            rim[0], [&](Node node) { return isOpen_[node]; },
            [&](Node node)
            {
                missing -= std::binary_search(rim.begin(), rim.end(), node);
                return missing == 0 || ++searched > LONGEST_SEARCH;
            });
        return missing == 0;
    }

    const Lattice &lattice_;
    double apart_;
    Flood flood_;
    std::vector<bool> isOpen_, isWayOut_;
};
}  // namespace

Lattice::Lattice(const OccupancyMap &map, double radius) : first_(map.centreOf({0, 0}))
{
    const MapInfo &info = map.info();
    const double cells = std::max(std::floor(radius / 2 / info.resolution),
                                  std::ceil(std::sqrt(1.0 * info.width * info.height / MOST_NODES)));
    spacing_ = cells * info.resolution;
    columns_ = static_cast<Node>(std::ceil(info.width / cells));
    moves_.resize(columns_ * static_cast<std::size_t>(std::ceil(info.height / cells)));

    std::vector<bool> fits(size());
    for (Node node = 0; node < size(); ++node)
    {
        const Shape disc = Shape::ball(placeOf(node), radius);
        fits[node] = (disc.centre - map.min()).cwiseMin(map.max() - disc.centre).head<2>().minCoeff() >= radius &&
                     !map.findContact(disc);
        const auto link = [&](Node earlier, unsigned way)
        {
            if (!fits[node] || !fits[earlier])
                return;
            const auto at = [&](double part)
            { return Shape::ball(placeOf(earlier) + part * (disc.centre - placeOf(earlier)), radius); };
            if (map.findContact({at(0), disc, 0, at}))
                return;
            moves_[earlier] |= 1 << way;
            moves_[node] |= 4 << way;
        };
        if (node % columns_ > 0)
            link(node - 1, 0);
        if (node >= columns_)
            link(node - columns_, 1);
    }
    Flood flood(*this);
    for (Node node = 0; node < size(); ++node)
        if (fits[node] && !flood.hasEverReached(node))
            if (const auto &part = flood.from(
                    node, [](Node) { return true; }, [](Node) { return false; });
                part.size() > nodes_.size())
                nodes_ = part;
}

Point Lattice::placeOf(Node node) const
{
    const Node row = node / columns_;
    return first_ + spacing_ * Point(node - row * columns_, row, 0);
}

std::vector<Node> Lattice::around(Node node, double distance) const
{
    const auto span = static_cast<std::int64_t>(distance / spacing_), columns = std::int64_t{columns_};
    const std::int64_t x = node % columns, y = node / columns, rows = static_cast<std::int64_t>(size()) / columns;
    std::vector<Node> near;
    for (std::int64_t row = std::max<std::int64_t>(y - span, 0); row <= std::min(y + span, rows - 1); ++row)
        for (std::int64_t column = std::max<std::int64_t>(x - span, 0); column <= std::min(x + span, columns - 1);
             ++column)
            if (spacing_ * std::hypot(column - x, row - y) < distance)
                near.push_back(static_cast<Node>(row * columns + column));
    return near;
}

std::vector<Point> parkOn(const Lattice &lattice, std::size_t count, double apart, Random &random, std::size_t &open)
{
    std::vector<Node> order = lattice.nodes();
    random.shuffle(order);
    ParkingLot lot(lattice, apart);
    std::vector<Point> places;
    for (std::size_t index = 0; index < std::min(order.size(), 100 * count) && places.size() < count; ++index)
        if (lot.parkAside(order[index]))
            places.push_back(lattice.placeOf(order[index]));
    open = places.size();
    for (std::size_t index = 0; index < order.size() && places.size() < count; ++index)
        if (lot.parkAnyhow(order[index]))
            places.push_back(lattice.placeOf(order[index]));
    return places;
}
}  // namespace kite
