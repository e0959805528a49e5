// A moving obstacle whose waypoints fall between steps.
#include "team/Robots.h"

#include <kite/support/Random.h>

#include <gmock/gmock.h>

namespace kite::test
{
namespace
{
/// When the obstacle is first found to touch a disc of 0.3 m that stands at x, y.
std::optional<double> contactTime(const Shape &shape, const std::vector<Waypoint> &waypoints, double x, double y,
                                  bool continuous = true)
{
    static const oc::SpaceInformationPtr si = rover();
    Team team({continuous, 0});
    Robot robot = roverTrip(si, {x, y, 0}, x, y);
    robot.pose = Pose{{0, 1}, 2};
    team.add(robot);
    team.addObstacle(shape, waypoints);
    const std::optional<Fault> fault = validate(team, {{drive(team.member(0), 1, 0, 0)}});
    return fault ? std::optional(fault->time) : std::nullopt;
}

TEST(Obstacle, AQuickLegSwellsItNeitherAtOtherTimesNorSideways)
{
    const Shape ball = Shape::ball(Point::Zero(), 0.3);
    const std::vector<Waypoint> leap = {{2.03, {1, 5, 0}}, {2.04, {8, 5, 0}}};
    EXPECT_FALSE(contactTime(ball, leap, 1, 4.39));
    EXPECT_FALSE(contactTime(ball, leap, 4, 5.61));
    EXPECT_FALSE(contactTime(ball, leap, 8.61, 5));
    EXPECT_THAT(contactTime(ball, leap, 4, 5.59), testing::Optional(testing::DoubleNear(2.1, 1e-9)));
    EXPECT_FALSE(contactTime(ball, leap, 4, 5, false));

    const Track spun(Shape::box(Point::Zero(), {4, 0.2, 0}),
                     {{1, {5, 5, 0}, 0}, {1.1, {5, 5, 0}, 3}, {9, {6, 5, 0}, 3}}, 0.1);
    EXPECT_GT(spun.sag(10), 2);
    EXPECT_LT(spun.sag(40) + spun.partAfter(40, 0.5, 0).radius, 1e-9);
}

TEST(Obstacle, NoContactBetweenStepsIsMissed)
{
    unsigned contacts = 0;
    for (unsigned seed = 0; seed < 300; ++seed)
    {
        Random random(seed);
        const Shape shape = seed % 2 ? Shape::ball({0.3, 0, 0}, 0.2) : Shape::box({0.2, 0.1, 0}, {1.5, 0.3, 0}, 0.4);
        const double range = seed % 3 ? 3 : 0.05, x = 5 + random.uniform(-1.5, 1.5), y = 5 + random.uniform(-1.5, 1.5);
        std::vector<Waypoint> waypoints;
        for (double time = 0.1; waypoints.size() < 5; time += random.uniform(0.005, 0.12))
            waypoints.push_back({time,
                                 {5 + random.uniform(-range, range), 5 + random.uniform(-range, range), 0},
                                 random.uniform(-range, range)});
        double least = INFINITY;
        for (std::size_t leg = 1; leg < waypoints.size(); ++leg)
            for (int part = 0; part <= 200; ++part)
            {
                const Waypoint &a = waypoints[leg - 1], &b = waypoints[leg];
                const Shape at = shape.placed(a.position + part / 200.0 * (b.position - a.position),
                                              a.heading + part / 200.0 * wrapAngle(b.heading - a.heading));
                least = std::min(least, gap(at, Shape::ball({x, y, 0}, 0.3)));
            }
        contacts += least < -1e-5 ? 1 : 0;
        EXPECT_TRUE(least >= -1e-5 || contactTime(shape, waypoints, x, y)) << "seed " << seed;
    }
    EXPECT_GT(contacts, 50U);
}
}  // namespace
}  // namespace kite::test
