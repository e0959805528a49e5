// The coarse layer by itself: roadmaps, safe intervals and LaCAM.
#include "roadmap/Lacam.h"
#include "roadmap/Landmarks.h"
#include "roadmap/RoadmapBuilder.h"
#include "roadmap/Sipp.h"
#include "team/Robots.h"

#include <gtest/gtest.h>

namespace kite::test
{
namespace
{
constexpr double RADIUS = 0.3, TOLERANCE = 0.03;

class Roadmaps : public testing::Test
{
protected:
    Roadmap build(const IsFree &isFree, const std::vector<Roadmap::Trip> &trips)
    {
        team.add(roverTrip(rover(isFree), {trips[0][0].x(), trips[0][0].y(), 0}, 0, 0));
        RoadmapBuilder builder(StaticProbe(team[team.size() - 1], {0, 0, 0}, true), {Point::Zero(), Point(10, 10, 0)},
                               0.1, {2 * (RADIUS + TOLERANCE), TOLERANCE}, trips, stop);
        while (!builder.run())
            stop.reset(pause);
        return builder.take();
    }

    static std::vector<Agent> agentsOn(const Roadmap &map, unsigned count)
    {
        std::vector<Agent> agents;
        for (unsigned trip = 0; trip < count; ++trip)
            agents.push_back({map, map.start(trip), map.goal(trip), {map, trip}});
        return agents;
    }

    /// Replays the moves one after the other, with nothing of PIBT.
    static void expectSolution(const Roadmap &map, unsigned count, const std::vector<Move> &moves)
    {
        std::vector<Vertex> at;
        for (unsigned trip = 0; trip < count; ++trip)
            at.push_back(map.start(trip));
        for (const Move &move : moves)
        {
            const auto &edges = map.edges(at[move.agent]);
            ASSERT_TRUE(std::any_of(edges.begin(), edges.end(), [&](const auto &edge) { return edge.to == move.to; }));
            const Segment line(map[at[move.agent]], map[move.to]);
            for (unsigned other = 0; other < count; ++other)
                ASSERT_TRUE(other == move.agent || line.squaredDistance(map[at[other]]) > 4 * RADIUS * RADIUS);
            at[move.agent] = move.to;
        }
        for (unsigned trip = 0; trip < count; ++trip)
            EXPECT_EQ(at[trip], map.goal(trip));
    }

    Team team;
    MemoryBudget memory;
    StopCondition stop{memory};
    const ob::PlannerTerminationCondition pause = ob::plannerAlwaysTerminatingCondition();
};

/// An aisle through the middle at an angle, in which the position has 15 cm to each side, with a branch to its left.
IsFree junction(double angle)
{
    return [angle](double x, double y)
    {
        const double along = std::cos(angle) * (x - 5) + std::sin(angle) * (y - 5),
                     across = std::cos(angle) * (y - 5) - std::sin(angle) * (x - 5);
        const double fromCorner = std::hypot(std::max(0.45 - std::abs(along), 0.0), std::max(0.45 - across, 0.0));
        return std::abs(along) < 4 && across > -0.15 && across < 3 && (across < 0.15 || fromCorner > RADIUS);
    };
}

Point inAisle(double angle, double along, double across = 0)
{
    return Point(5, 5, 0) + Eigen::AngleAxisd(angle, Point::UnitZ()) * Point(along, across, 0);
}

TEST(Segment, FindsWhereItFirstComesNearAnother)
{
    Random random(1);
    const auto draw = [&random]
    { return Point(random.uniform(-2, 2), random.uniform(-2, 2), random.uniform(-0.5, 0.5)); };
    for (unsigned trial = 0; trial < 2000; ++trial)
    {
        const Point from = draw(), otherFrom = draw();
        const Segment line(from, draw()), other(otherFrom, trial % 10 == 0 ? otherFrom : draw());
        double expected = INFINITY;
        for (int sample = 1000; sample >= 0; --sample)
            if (other.squaredDistance(line.at(sample * line.length / 1000)) < 0.25)
                expected = sample * line.length / 1000;
        ASSERT_NEAR(std::min(line.firstWithin(other, 0.5), 9.0), std::min(expected, 9.0), 0.01) << trial;
    }
}

TEST_F(Roadmaps, FollowAnAisleAndItsBranchAtAnyAngle)
{
    for (const double angle : {0.0, 0.2, 0.5, PI / 4, 1.2, 2.9})
    {
        const IsFree isFree = junction(angle);
        const Roadmap map = build(isFree, {{inAisle(angle, -3.5), inAisle(angle, 0, 2.5)}});
        ASSERT_TRUE(map.connects(0)) << angle;
        EXPECT_NEAR(RoadmapDistances(map, 0)(map.start(0)), 6, 0.4) << angle;
        for (Vertex vertex = 0; vertex < map.size(); ++vertex)
            for (const Roadmap::Edge &edge : map.edges(vertex))
                for (int tenth = 0; tenth <= 10; ++tenth)
                {
                    const Point point = map[vertex] + tenth / 10.0 * (map[edge.to] - map[vertex]);
                    ASSERT_TRUE(isFree(point.x(), point.y())) << angle;
                }
    }
}

TEST_F(Roadmaps, DoNotJoinWhatAThinWallParts)
{
    const Roadmap map = build([](double x, double) { return std::abs(x - 5) > RADIUS; },
                              {{Point(2, 2, 0), Point(8, 8, 0)}, {Point(1, 8, 0), Point(4, 1, 0)}});
    EXPECT_FALSE(map.connects(0));
    EXPECT_TRUE(map.connects(1));
}

TEST_F(Roadmaps, AreTheSameHoweverOftenTheBuildIsPaused)
{
    const std::vector<Roadmap::Trip> trips{{inAisle(0.3, -3), inAisle(0.3, 3)}};
    const Roadmap whole = build(junction(0.3), trips);
    stop.reset(pause);
    const Roadmap paused = build(junction(0.3), trips);
    ASSERT_EQ(paused.size(), whole.size());
    EXPECT_EQ(paused.edgeCount(), whole.edgeCount());
    for (Vertex vertex = 0; vertex < whole.size(); ++vertex)
        EXPECT_EQ(paused[vertex], whole[vertex]);
}

TEST_F(Roadmaps, LandmarksNeverOverestimateAndSeeAWall)
{
    const Roadmap map =
        build([](double x, double y) { return std::abs(x - 5) > RADIUS || y > 8; }, {{Point(4, 1, 0), Point(6, 1, 0)}});
    Landmarks landmarks(map, stop);
    ASSERT_TRUE(landmarks.build());
    RoadmapDistances exact(map, 0);
    for (Vertex vertex = 0; vertex < map.size(); ++vertex)
        EXPECT_LE(landmarks.between(vertex, map.goal(0)), exact(vertex) + 1e-3);
    EXPECT_GT(landmarks.between(map.start(0), map.goal(0)), 12);
}

TEST_F(Roadmaps, LacamReversesThreeAgentsInADeadEnd)
{
    for (const double angle : {0.0, 0.7})
    {
        const auto at = [angle](double along) { return inAisle(angle, along); };
        const Roadmap map = build(junction(angle), {{at(-3.8), at(-2.2)}, {at(-3), at(-3)}, {at(-2.2), at(-3.8)}});
        Lacam lacam(agentsOn(map, 3), 1);
        unsigned rounds = 0;
        while (!lacam.advance())
            ASSERT_LT(++rounds, 100000U) << angle;
        expectSolution(map, 3, lacam.solution());
    }
}

TEST_F(Roadmaps, LacamRunsOutWhereTwoAgentsCannotPass)
{
    const Roadmap map = build([](double, double y) { return std::abs(y - 5) < 0.15; },
                              {{Point(1, 5, 0), Point(9, 5, 0)}, {Point(9, 5, 0), Point(1, 5, 0)}});
    ASSERT_TRUE(map.connects(0) && map.connects(1));
    Lacam lacam(agentsOn(map, 2), 1);
    ASSERT_FALSE(lacam.isExhausted());
    for (unsigned rounds = 0; !lacam.isExhausted(); ++rounds)
        ASSERT_TRUE(!lacam.advance() && rounds < 100000);
}

TEST_F(Roadmaps, SippWaitsInTheBranchUntilAnotherHasPassed)
{
    const Roadmap map = build(junction(0), {{inAisle(0, 0, 2), inAisle(0, -3)}});
    const Pace pace{TOLERANCE, 0.1};
    // It drives along the aisle from x = 1.2, and has passed the branch by step 45.
    const Track other(Shape::ball(Point::Zero(), RADIUS), {{0, {1.2, 5, 0}}, {7.6, {8.8, 5, 0}}}, 0.1);
    Reservations reservations(map, pace, RADIUS, 0);
    RoadmapDistances distances(map, 0);
    const auto toGoal = [&](Vertex vertex) { return const_cast<RoadmapDistances &>(distances)(vertex); };
    const auto latestDeparture = [&](const Reservations &table)
    {
        const TimedRoute route =
            Sipp(map, pace).search({map.start(0), map.goal(0), toGoal, Point::UnitX(), 1, 1, INFINITY, 1000}, table);
        EXPECT_FALSE(route.empty());
        float latest = 0;
        for (const RoutePoint &point : route)
            latest = std::max(latest, point.leaveFrom);
        return latest;
    };
    reservations.add(7, reservations.entriesOf(other));
    EXPECT_NEAR(latestDeparture(reservations), 45, 6);
    EXPECT_EQ(latestDeparture(Reservations(reservations, {7})), 0);
    reservations.remove(7);
    EXPECT_EQ(latestDeparture(reservations), 0);
}
}  // namespace
}  // namespace kite::test
