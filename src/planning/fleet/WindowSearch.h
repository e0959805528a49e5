#pragma once

#include "fleet/Claim.h"
#include "fleet/Guide.h"
#include "lattice/Sipp.h"

namespace kite
{
/// What a robot's next course is measured by. Time counts up to a horizon, and twice beyond it; a course that does not
/// end in the goal takes until the horizon, and pays for the way that it leaves.
struct Objective
{
    /// Of tolls and of the way that is left. Above 1, it makes searches greedy.
    static constexpr float WEIGHT = 1.2F;

    /// In steps from now.
    float horizon;

    float ofTime(float steps) const { return steps + std::max(steps - horizon, 0.0F); }
    float ofEnd(float steps, float tolls, float toGo, bool arrives) const
    {
        constexpr float EARLINESS = 0.02F;
        return WEIGHT * tolls +
               (arrives ? ofTime(steps) : ofTime(std::max(steps, horizon)) + EARLINESS * steps + WEIGHT * toGo);
    }
};

/// Safe-interval search for the part of a robot's way that lies within a horizon (Li et al. 2021). It ends in the state
/// of rest, free for ever, that is best by an objective. Robots that are parked may be passed through at a price; those
/// that move never are.
class WindowSearch
{
public:
    /// In lanes: what it costs to queue where that bars the way out of the goal.
    static constexpr float BARRING = 100;

    struct Query
    {
        unsigned robot;
        /// The present step, and that at which the robot sets out: from a state of the lattice, or the trip's start.
        int now, departure;
        std::optional<LatticeState> from;
        /// Null if it has nowhere to go. One that queues ends short of its goal, and off the way out.
        Guide *guide;
        bool queues;
        Objective objective;
        /// What a route must beat, and the edges that it may test.
        float bound;
        std::size_t budget;
        const Claim *claims;
        /// How many parked owners it may pass through, and the price of each. That is null if it may pass none.
        unsigned mostPushes;
        const std::function<float(unsigned owner)> *price;
        /// Closed places that it may drive in, but not end in.
        const std::vector<unsigned> &leaves;
        /// Moves that turned out not to fit.
        const Route &forbidden;
    };
    struct Result
    {
        Route route;
        /// In steps from the departure.
        Footprint footprint;
        std::vector<Visit> visits;
        /// The parked owners that it passes through, the first first.
        std::vector<unsigned> inTheWay;
        bool arrives;
    };

    /// All must outlive it.
    WindowSearch(LatticeGraph &graph, Trip &trip, const Reservations &reservations, const Query &query);

    std::optional<Result> run(StopCondition &stop);
    /// Whether anything that is reserved was in its way.
    bool hasMetOthers() const { return hasMetOthers_; }
    /// What a route would cost with nothing in its way, at least.
    float ideal() const { return leastCost(nodes_[0].first, 0, nodes_[0].toGo); }

private:
    static constexpr std::uint32_t NONE = ~0U;
    /// In place of a vertex, where the start or the goal is off the lattice.
    static constexpr Vertex START = ~0U, GOAL = START - 1;
    /// A state, and the steps at which the robot can be in it: by waiting there, or by having set out later.
    struct Node
    {
        Vertex vertex;
        unsigned mode;
        int first, last;
        /// The node before, an earlier one of the same state, and the last of its pushes.
        std::uint32_t parent, sibling, push;
        const Manoeuvre *via, *wait;
        float tolls, toGo;
    };
    /// A list of parked owners, and their price together.
    struct Push
    {
        unsigned owner;
        std::uint32_t before;
        float price;
        unsigned count;
    };
    struct Edge
    {
        float key;
        std::uint32_t node;
        /// Null for a ramp, which is made only once it is the best edge.
        const Manoeuvre *manoeuvre;
        std::uint32_t ramp;
        Vertex to;
        int departure, steps;
        float tolls, toGo;
        bool operator<(const Edge &other) const { return key > other.key; }
    };

    void add(Node node);
    void consider(std::uint32_t index);
    void expand(std::uint32_t index);
    void offer(Edge edge);
    void test(Edge edge);
    const Manoeuvre *rampOf(const Edge &edge);
    bool isAbsent(const Reservations::Block &block, bool isAtStart);
    std::uint32_t pushing(unsigned owner, std::uint32_t before);
    float priceOf(unsigned owner);
    float toGo(Vertex vertex, unsigned mode) const { return query_.guide ? query_.guide->toGo(vertex, mode) : 0; }
    float leastCost(int step, float tolls, float toGo) const;
    int firstNewArrival(Vertex vertex, unsigned mode, int arrival) const;
    std::uint64_t shiftOf(Vertex vertex) const
    {
        return vertex >= GOAL ? 0 : tileShift(graph_.bundle.grid, graph_.cell(vertex));
    }
    Result result() const;

    LatticeGraph &graph_;
    Trip &trip_;
    const Reservations &reservations_;
    const Query &query_;

    std::vector<Node> nodes_;
    std::vector<Push> pushes_{{FOREVER, 0, 0, 0}};
    std::vector<Edge> open_;  ///< A heap.
    CellTable newest_;        ///< For each state, a node plus 1.
    std::vector<std::pair<unsigned, float>> prices_;
    /// Those parked so near the start that their pixels overlap the robot's.
    std::vector<unsigned> beside_;
    unsigned rampsMade_ = 0;
    std::uint32_t best_ = NONE;
    float bound_;
    bool arrives_ = false, hasMetOthers_ = false;
};
}  // namespace kite
