#pragma once

#include "lattice/CellIndex.h"
#include "lattice/ManoeuvreBundle.h"

namespace kite
{
using Vertex = std::uint32_t;

/// A place near a start or a goal, and the steps between the two.
struct NearPlace
{
    Vertex vertex;
    float steps;
};

/// The places of a grid as one kind of vehicle finds them. Each is probed when it is first asked about, so a site may
/// be of any size. No answer depends on earlier questions, but the numbers of the vertices do. Each thread needs its
/// own.
class LatticeGraph
{
public:
    struct Edge
    {
        Vertex to;
        /// The same both ways: the steps of the quicker gait.
        float steps;
    };
    /// Those of one place. They are stored from vertex 0, so that the many places which are alike share one list.
    struct Edges
    {
        struct Iterator
        {
            Edge operator*() const { return {from + stored->to, stored->steps}; }
            void operator++() { ++stored; }
            bool operator!=(const Iterator &other) const { return stored != other.stored; }

            const Edge *stored;
            Vertex from;
        };
        Iterator begin() const { return {first, from}; }
        Iterator end() const { return {last, from}; }
        std::size_t size() const { return last - first; }

        const Edge *first, *last;
        Vertex from;
    };
    /// Edges join each place to all of its neighbours, or each crossing of lanes to the next ones along them.
    enum Links
    {
        ALL,
        LANES
    };

    explicit LatticeGraph(const ManoeuvreBundle &bundle);

    Vertex at(const Cell &cell);
    Cell cell(Vertex vertex) const { return pages_[vertex / PAGE].origin + CellIndex::offsetOf(vertex); }
    /// The same as at(cell(vertex) + shift), and quicker.
    Vertex moved(Vertex vertex, const Cell &shift)
    {
        const unsigned x = SIDE + vertex % SIDE + shift.x(), y = SIDE + vertex / SIDE % SIDE + shift.y();
        if (std::max(x, y) >= 3 * SIDE || shift.z() != 0)
            return at(cell(vertex) + shift);
        // Not a reference that is kept, as `at` may move the pages.
        const auto beside = [&]() -> Vertex & { return pages_[vertex / PAGE].beside[y / SIDE][x / SIDE]; };
        if (beside() == 0)
            beside() = at(cell(vertex) + shift) / PAGE * PAGE + PAGE;
        return beside() - PAGE + y % SIDE * SIDE + x % SIDE;
    }
    /// Those that the vehicle fits along. They stay where they are.
    Edges edges(Vertex vertex, Links links = ALL)
    {
        if (places_[vertex].edges[links] == UNKNOWN)
            probeEdges(vertex, links);
        const std::vector<Edge> &list = lists_[places_[vertex].edges[links]];
        return {list.data(), list.data() + list.size(), vertex};
    }
    /// As far as two of its states show, or else by steps all along it.
    bool mayFit(Vertex vertex, const Manoeuvre &manoeuvre)
    {
        const std::uint32_t end = places_[vertex].fitsEnd;
        const Known known = end == 0 ? Known::Not : fits_[end - 1 - manoeuvre.number];
        return (known == Known::Not ? glance(vertex, manoeuvre) : known) != Known::Blocked;
    }
    bool fits(Vertex vertex, const Manoeuvre &manoeuvre);
    /// A lower bound on the steps between two places.
    float estimate(const Cell &a, const Cell &b) const
    {
        const int x = std::abs(a.x() - b.x()), y = std::abs(a.y() - b.y()), z = std::abs(a.z() - b.z());
        const int most = std::max({x, y, z}), least = std::min({x, y, z}), middle = x + y + z - most - least;
        return leastSteps_[0] * static_cast<float>(most - middle) +
               leastSteps_[1] * static_cast<float>(middle - least) + leastSteps_[2] * static_cast<float>(least);
    }

    /// Those from one place to the next, and across a lane.
    float placeSteps() const { return leastSteps_[0]; }
    float laneSteps() const { return leastSteps_[0] * static_cast<float>(bundle.grid.span); }
    /// The corners of the box of places that holds a position.
    std::vector<NearPlace> around(const Point &position);

    std::size_t size() const { return places_.size(); }
    std::size_t bytes() const;

    const ManoeuvreBundle &bundle;
    /// More scratch for whoever has this graph, and the ramps that it has steered, by a hash of their problems.
    Steering steering;
    std::unordered_map<std::uint64_t, std::optional<Steering::Solution>> ramps;

private:
    static constexpr std::uint32_t SIDE = CellIndex::SIDE, PAGE = CellIndex::PAGE;
    static constexpr std::uint32_t UNKNOWN = ~0U;
    enum class Known : char
    {
        Not,
        Likely,
        Free,
        Grazes,
        Blocked
    };
    struct Place
    {
        /// Where its entries in fits_ end; 0 if it has none yet.
        std::uint32_t fitsEnd = 0;
        /// A bit for each line that leads on from it.
        std::uint16_t isProbed = 0, isFree = 0;
        /// Its lists, by their links.
        std::array<std::uint32_t, 2> edges = {UNKNOWN, UNKNOWN};
    };
    struct Page
    {
        Cell origin;
        /// Where the vertices of the pages around it end; 0 until that is asked.
        std::array<std::array<Vertex, 3>, 3> beside = {};
    };
    /// One of two opposite directions.
    struct Line
    {
        Cell direction;
        unsigned mode;
        float steps;
        int samples;
    };

    void probeEdges(Vertex vertex, Links links);
    Known &glance(Vertex vertex, const Manoeuvre &manoeuvre);
    bool isFree(Vertex vertex, std::size_t line);
    /// Whether the vehicle fits along each line through a place.
    bool isOpen(Vertex vertex) { return edges(vertex).size() == 2 * lines_.size(); }

    Probe probe_;
    unsigned probedSteps_ = 1;  ///< One in so many steps of a manoeuvre is probed.
    std::vector<Line> lines_;
    /// The least steps for a move along one, two and three axes.
    std::array<float, 3> leastSteps_{INFINITY, INFINITY, INFINITY};
    CellIndex index_;
    std::vector<Place> places_;
    std::vector<Page> pages_;
    std::vector<std::vector<Edge>> lists_;
    CellTable listOf_;  ///< By the hash of a list, where it ends in lists_.
    std::vector<Known> fits_;
};
}  // namespace kite
