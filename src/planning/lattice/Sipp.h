#pragma once

#include "lattice/CoarseSipp.h"
#include "lattice/Route.h"
#include "lattice/Trip.h"
#include "support/StopCondition.h"

namespace kite
{
/// Safe-interval path planning (Phillips and Likhachev 2011) over a lattice's manoeuvres. A node is a state and the
/// steps at which the robot can be in it: at rest by waiting there, and cruising by having set out later (Ali and
/// Yakovlev 2023). Where others may be evicted, running into one has a price. An edge is tested only once it is the
/// best. Distances alone guide it at first. If it stalls in traffic, it begins again under a CoarseSipp, in rounds that
/// grow longer, greedier and more cautious.
class Sipp
{
public:
    /// Some of the states of rest at one place, a bit for each mode.
    struct Berth
    {
        Cell cell;
        unsigned modes;
    };
    struct Query
    {
        /// The step at which the robot is at its start.
        int departure = 0;
        /// In place of the trip's start and goal.
        std::optional<LatticeState> from = {};
        std::optional<Berth> to = {};
        /// Of the heuristic.
        float weight = 1.5F;
        /// The steps within which it must arrive.
        float deadline = INFINITY;
        /// How many edges it may test.
        std::size_t budget = 30000;
        /// In steps, for evicting an owner that has parked. Infinite for one that must not be; none may be if it is
        /// empty.
        std::function<float(unsigned owner)> price = {};
    };

    /// All but the query must outlive it.
    Sipp(LatticeGraph &graph, Trip &trip, const Reservations &reservations, Query query);

    /// Goes on until it is over, or the stop condition holds. Returns whether it found a route that ends where the
    /// robot can stay for ever.
    bool run(StopCondition &stop);
    /// Begins again, without a move that turned out not to fit.
    void forbid(const Move &move);

    /// After a failure, the route that came to rest nearest to the goal, and the steps that it leaves.
    Route route() const;
    /// How the robot stands before that.
    Move start() const
    {
        const Node &root = nodes_[0];
        return {root.wait, root.vertex == START ? Cell::Zero() : graph_.cell(root.vertex), query_.departure};
    }
    float stepsLeft() const { return stepsLeft_; }
    /// The steps from the start with nobody about, at least; infinite if the lattice has no way.
    float leastSteps() { return toGoal_.least(starts_); }
    /// The last state of the route, unless it left the lattice.
    LatticeState end() const { return {graph_.cell(nodes_[best_].vertex), nodes_[best_].mode}; }
    /// Whether the route that it found has paid for running into that one.
    bool evicts(unsigned owner) const { return isFound_ && isEvicted(owner, nodes_[best_].eviction); }

private:
    static constexpr std::uint32_t NONE = ~0U;
    /// In place of a vertex, where the start or the goal is off the lattice.
    static constexpr Vertex START = ~0U, GOAL = START - 1;
    /// An edge of a node is a manoeuvre of its mode, by its index, or one of these, or a ramp from RAMP on.
    enum Option : std::uint32_t
    {
        WAIT = 1 << 16,
        FINISH,
        RAMP
    };
    struct Node
    {
        Vertex vertex;
        unsigned mode;
        int first, last;
        std::uint32_t parent, eviction;
        /// An earlier node of the same state.
        std::uint32_t sibling;
        const Manoeuvre *via, *wait;
        /// The steps that it has moved for, and an estimate of those that are left.
        float moved, toGo;
    };
    /// A list of evicted owners, and their price together.
    struct Eviction
    {
        unsigned owner;
        std::uint32_t before;
        float price;
    };
    struct Edge
    {
        float key;
        std::uint32_t node, option, eviction;
        int departure;
        float toGo = 0;
        bool isRough = false;  ///< Whether that is only a lower bound.
        bool operator<(const Edge &other) const { return key > other.key; }
    };

    void begin();
    bool relax();
    void test(Edge edge);
    void add(Node node, int lastArrival);
    void expand(std::uint32_t index);
    void push(Edge edge, Vertex to, int steps, bool isBest = false);
    const Manoeuvre *rampOf(const Edge &edge);
    float toGoal(Vertex vertex) { return vertex == GOAL ? 0 : vertex == START ? leastSteps() : toGoal_(vertex); }
    void enqueue(const Edge &edge)
    {
        open_.push_back(edge);
        std::push_heap(open_.begin(), open_.end());
    }
    bool isGoal(const Node &node);
    int firstNewArrival(Vertex vertex, unsigned mode, int arrival, std::uint32_t eviction);
    std::uint32_t &newestOf(Vertex vertex, unsigned mode);
    float guidedStepsToGo(const Edge &edge, Vertex to, int steps) const;
    float priceOf(unsigned owner) const;
    std::uint32_t evict(unsigned owner, std::uint32_t before);
    bool isEvicted(unsigned owner, std::uint32_t eviction) const;
    std::uint64_t shiftOf(Vertex vertex) const
    {
        return vertex >= GOAL ? 0 : tileShift(bundle_.grid, graph_.cell(vertex));
    }

    LatticeGraph &graph_;
    const ManoeuvreBundle &bundle_;
    Trip &trip_;
    const Reservations &reservations_;
    const Query query_;
    std::vector<NearPlace> starts_, goals_;
    Distances toGoal_;
    std::optional<CoarseSipp> coarse_;
    /// How often it has begun again, the edges that it may test before it does, and the arrival that the coarse search
    /// aims at. That is infinite in a round without one.
    unsigned round_ = 0;
    std::size_t patience_, budget_;
    float aim_ = INFINITY;
    /// The trip's arrivals, by their vertices.
    std::vector<std::pair<Vertex, std::uint32_t>> arrivals_;
    /// For those who come by the goal, the latest first: when each is gone, and what evicting all before it costs.
    std::vector<std::pair<float, float>> goalOpens_;
    /// The soonest step from which it could stay in any state of the goal that it has reached.
    int seenOpening_ = ALWAYS;
    std::vector<std::pair<Vertex, const Manoeuvre *>> forbidden_;

    std::vector<Node> nodes_;
    std::vector<Eviction> evictions_;
    std::vector<Edge> open_;  ///< A heap.
    float weight_;
    /// By vertex, where its entries end; and by mode, a node.
    CellMap<std::uint32_t> newestAt_;
    std::vector<std::uint32_t> newest_;
    std::size_t tested_ = 0;
    /// Those that it has asked for, to arrive and to depart.
    std::array<std::vector<std::uint32_t>, 2> ramps_;
    std::uint32_t best_ = 0;
    float stepsLeft_ = INFINITY;
    bool isFound_ = false;
};
}  // namespace kite
