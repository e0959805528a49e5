// The fit of a grid to a site, and the searches on it.
#include "lattice/Drive.h"
#include "lattice/Lacam.h"
#include "lattice/Lattice.h"
#include "lattice/Sipp.h"
#include "lattice/Traffic.h"
#include "team/Robots.h"

#include <gtest/gtest.h>

namespace kite::test
{
namespace
{
TEST(GridFit, FindsTheAngleAndTheAislesOfATurnedSiteFarFromTheOrigin)
{
    // Square blocks, between which the position has 12 cm to each side.
    constexpr double SPACING = 2.7, SLACK = 0.12;
    const Point middle(4e5, -3e6, 0), half(12, 12, 0);
    for (unsigned seed = 1; seed <= 20; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        Random random(seed);
        const Eigen::AngleAxisd turn(random.uniform(-PI, PI), Point::UnitZ());
        const Point crossing = middle + Point(random.uniform(-1, 1), random.uniform(-1, 1), 0);
        const auto si = rover(
            [&](double x, double y)
            {
                const Point local = turn.inverse() * (Point(x, y, 0) - crossing);
                return std::abs(std::remainder(local.x(), SPACING)) < SLACK ||
                       std::abs(std::remainder(local.y(), SPACING)) < SLACK;
            });
        const Box site(middle - half, middle + half);
        si->getStateSpace()->as<ob::SE2StateSpace>()->setBounds(
            boundsOf({site.min().x(), site.min().y()}, {site.max().x(), site.max().y()}));
        Team team;
        team.add(roverTrip(si, {crossing.x(), crossing.y(), 0}, crossing.x(), crossing.y()));
        const Vehicle vehicle = Vehicle::of(team.member(0), {crossing}).value();

        const GridFit fit({{&vehicle, {}}}, site, 0, seed);
        const Grid grid = fit.grid(1);
        EXPECT_NEAR(std::remainder(grid.angle - turn.angle(), PI / 2), 0, 1e-4);
        EXPECT_GE(grid.lane(), 0.6);
        EXPECT_NEAR(fit.threaded(1), 1, 0.01);
        for (int x = -3; x <= 3; ++x)
            for (int y = -3; y <= 3; ++y)
            {
                const Point point = crossing + turn * Point(x * SPACING, y * SPACING, 0);
                ASSERT_LT((grid.centre(grid.nearest(point)) - point).norm(), SLACK / 4) << x << ", " << y;
            }
    }
}

TEST(Sipp, WaitsForARobotThatCrossesItsAisle)
{
    const IsFree isFree = [](double x, double y) { return std::abs(x - 5) < 0.1 || std::abs(y - 5) < 0.1; };
    for (unsigned seed = 1; seed <= 10; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        Team team;
        team.add(seed % 2 == 0 ? roverTrip(rover(isFree), {3, 5, 0}, 9, 5) : puckTrip(puck(isFree), 3, 5, 9, 5));
        team.add(roverTrip(rover(isFree), {5, 4, PI / 2}, 5, 9));
        SearchContext context(team);
        Lattice lattice(context, seed);
        ASSERT_TRUE(lattice.build(0) && lattice.trip(0));
        const Lattice::GraphLease graph = lattice.graph(*lattice.bundle(0));
        const auto trackThrough = [&](const Traffic &traffic)
        {
            Sipp sipp(*graph, *lattice.trip(0), *traffic.reservations(), {});
            EXPECT_TRUE(sipp.run(context.stop));
            const DrivenRoute driven = kite::drive(team.member(0), sipp.route(), 0, *graph);
            EXPECT_TRUE(driven.arrives);
            return driven.track;
        };
        // It creeps over the crossing, which it blocks from step 16 to step 64.
        const TrackPtr other = drive(team.member(1), 150, 0.25, 0);
        Traffic traffic(team, lattice.grid());
        traffic.add(1, other);

        const TrackPtr alone = trackThrough(Traffic(traffic, {1})), waiting = trackThrough(traffic);
        EXPECT_LT(leastGap(*alone, *other), 0);
        EXPECT_LE(alone->steps(), 75U);
        EXPECT_GE(leastGap(*waiting, *other), 0);
        EXPECT_LE(waiting->steps(), alone->steps() + 70);
    }
}

TEST(Sipp, ArrivesByARampWhereTheGoalsOwnPlaceIsBlocked)
{
    Team team;
    team.add(roverTrip(rover([](double x, double) { return x > 3.05; }), {8, 5, 0}, 3.15, 5));
    const Vehicle vehicle = Vehicle::of(team.member(0), {{8, 5, 0}}).value();
    SearchContext context(team);
    ManoeuvreBundle bundle(vehicle, Grid(), 0);
    ASSERT_TRUE(bundle.build(context.stop));
    LatticeGraph graph(bundle);
    Trip trip(team.member(0), context.guidance.goal(0), bundle);
    ASSERT_TRUE(trip.endsAt({{3, 5, 0}, 0}));

    const Reservations nobody;
    Sipp sipp(graph, trip, nobody, {});
    ASSERT_TRUE(sipp.run(context.stop));
    EXPECT_TRUE(kite::drive(team.member(0), sipp.route(), 0, graph).arrives);
}

/// Rovers on a grid of 1 m, in an aisle from x = 1 to 6 that may have a branch of one place at x = 5.
class Aisle
{
public:
    explicit Aisle(bool hasBranch)
    {
        const auto si = rover(
            [hasBranch](double x, double y) {
                return (std::abs(y - 5) < 0.1 && x > 0.9 && x < 6.1) ||
                       (hasBranch && std::abs(x - 5) < 0.1 && y > 5 && y < 6.1);
            });
        team_.add(roverTrip(si, {1, 5, 0}, 2, 5));
        vehicle_ = Vehicle::of(team_.member(0), {{1, 5, 0}}).value();
        Grid grid;
        grid.origin = {0, 5, 0};
        graph_.emplace(gaits_.emplace(vehicle_, grid, 0));
    }

    /// Each from one x to another.
    std::vector<Agent> agents(const std::vector<std::array<int, 2>> &trips)
    {
        std::vector<Agent> agents;
        agents.reserve(trips.size());
        for (const auto &[from, to] : trips)
        {
            agents.push_back({*graph_,
                              graph_->at({from, 0, 0}),
                              graph_->at({to, 0, 0}),
                              {*graph_, LatticeGraph::LANES, {{graph_->at({to, 0, 0}), 0}}, {from, 0, 0}}});
        }
        return agents;
    }

    /// Replays the hops one after the other, with nothing of PIBT.
    void expectSolution(const std::vector<std::array<int, 2>> &trips, const std::vector<Hop> &hops) const
    {
        std::vector<Cell> at;
        at.reserve(trips.size());
        for (const auto &[from, to] : trips)
            at.emplace_back(from, 0, 0);
        for (const Hop &hop : hops)
        {
            const Cell to = graph_->cell(hop.to);
            ASSERT_EQ((to - at[hop.agent]).abs().sum(), 1);
            ASSERT_TRUE(to.y() == 0 ? to.x() >= 1 && to.x() <= 6 : (to == Cell(5, 1, 0)).all());
            ASSERT_TRUE(std::none_of(at.begin(), at.end(), [&to](const Cell &other) { return (other == to).all(); }));
            at[hop.agent] = to;
        }
        for (std::size_t agent = 0; agent < trips.size(); ++agent)
            EXPECT_TRUE((at[agent] == Cell(trips[agent][1], 0, 0)).all()) << agent;
    }

private:
    Team team_;
    Vehicle vehicle_;
    std::optional<ManoeuvreBundle> gaits_;
    std::optional<LatticeGraph> graph_;
};

TEST(Lacam, SwapsTwoAgentsInADeadEnd)
{
    const std::vector<std::array<int, 2>> trips{{1, 2}, {2, 1}};
    Aisle aisle(true);
    for (unsigned seed = 1; seed <= 20; ++seed)
    {
        SCOPED_TRACE(text("seed ", seed));
        Lacam lacam(aisle.agents(trips), seed);
        for (unsigned rounds = 0; !lacam.advance(); ++rounds)
            ASSERT_LT(rounds, 1000U);
        aisle.expectSolution(trips, lacam.solution());
    }
}

TEST(Lacam, RunsOutWhereTwoAgentsCannotPass)
{
    Aisle aisle(false);
    Lacam lacam(aisle.agents({{1, 6}, {6, 1}}), 1);
    ASSERT_FALSE(lacam.isExhausted());
    for (unsigned rounds = 0; !lacam.isExhausted(); ++rounds)
        ASSERT_TRUE(!lacam.advance() && rounds < 10000);
}
}  // namespace
}  // namespace kite::test
