#include "team/Robots.h"
#include "team/Timeline.h"
#include "tracking/Calibration.h"
#include "tracking/PathFollower.h"

#include <Eigen/Geometry>
#include <gtest/gtest.h>

namespace kite::test
{
namespace
{
std::optional<Actuation> actuationOf(const Member &robot)
{
    FlatSystem system(*robot.si);
    return calibrate(robot, system);
}

TEST(Calibration, MeasuresARoverAndAPuck)
{
    Team team;
    team.add(roverTrip(rover(), {1, 1, 2}, 9, 9));
    team.add(puckTrip(puck(), 2, 2, 8, 8));
    const Pace steering = actuationOf(team[0]).value().pace, holonomic = actuationOf(team[1]).value().pace;
    EXPECT_TRUE(steering.steers && steering.reverses);
    EXPECT_NEAR(steering.speed, 0.1, 1e-3);
    EXPECT_NEAR(steering.turnRate, 0.1, 1e-3);
    EXPECT_FALSE(holonomic.steers);
    EXPECT_NEAR(holonomic.speed, 0.1, 1e-3);
    EXPECT_NEAR(holonomic.acceleration, 0.02, 0.006);
}

TEST(Calibration, RefusesACar)
{
    const auto si = rover();
    si->setStatePropagator(
        [](const ob::State *from, const oc::Control *control, double time, ob::State *to)
        {
            const auto &pose = *from->as<ob::SE2StateSpace::StateType>();
            const double way = valuesOf(control)[0] * time, yaw = pose.getYaw();
            auto &result = *to->as<ob::SE2StateSpace::StateType>();
            result.setXY(pose.getX() + way * std::cos(yaw), pose.getY() + way * std::sin(yaw));
            result.setYaw(wrapAngle(yaw + way * valuesOf(control)[1]));
        });
    Team team;
    team.add(roverTrip(si, {1, 1, 0}, 9, 9));
    EXPECT_FALSE(actuationOf(team[0]));
}

TEST(PathFollower, KeepsItsToleranceAndItsLimitOnRandomPaths)
{
    Team team;
    team.add(roverTrip(rover(), {5, 5, 2}, 9, 9));
    team.add(puckTrip(puck(), 5, 5, 8, 8));
    for (unsigned seed = 0; seed < 40; ++seed)
    {
        const Member &robot = team[seed % 2];
        const Actuation actuation = actuationOf(robot).value();
        FlatSystem system(*robot.si);
        Random random(seed);
        std::vector<Point> corners{{5, 5, 0}};
        while (corners.size() < 10)
            corners.emplace_back(corners.back() + Eigen::AngleAxisd(random.uniform(-PI, PI), Point::UnitZ()) *
                                                      Point(random.uniform(0.3, 1.5), 0, 0));
        std::vector<double> state = robot.start;
        PathFollower follower(robot, actuation, corners, state.data(), std::nullopt, 0.005);
        for (unsigned step = 0; !follower.hasFinished(); ++step)
        {
            ASSERT_LT(step, 1500U) << seed;
            const double limit = step < 300 ? 2 : INFINITY;
            system.step(state.data(), follower.control(state.data(), limit, system), state.data());
            ASSERT_LE(follower.progress(), limit + actuation.pace.tolerance) << seed;
            double squared = INFINITY;
            for (std::size_t leg = 0; leg < follower.legs(); ++leg)
                squared = std::min(squared, follower.line(leg).squaredDistance(robot.position(state.data())));
            ASSERT_LE(std::sqrt(squared), 1.25 * actuation.pace.tolerance) << seed << " at step " << step;
        }
        EXPECT_LE((robot.position(state.data()) - corners.back()).norm(), actuation.pace.tolerance) << seed;
    }
}

TEST(TimelineLayer, HidesSomeTracksAndAddsOthersWithoutChangingItsBase)
{
    Team team;
    const auto si = rover();
    for (const double y : {2.0, 5.0})
        team.add(roverTrip(si, {1, y, 0}, 9, y));
    team.add(roverTrip(si, {5, 1, PI / 2}, 5, 9));
    const TrackPtr parked = drive(team.member(0), 40, 1, 0), late = drive(team.member(1), 80, 1, 0),
                   crossing = drive(team.member(2), 80, 1, 0);
    Timeline base(team);
    base.add(1, late);
    ASSERT_EQ(base.conflicts(*crossing, 2).size(), 1U);

    Timeline layer(base, {1});
    EXPECT_TRUE(layer.conflicts(*crossing, 2).empty());
    layer.add(1, parked, {});
    layer.add(0, late);
    ASSERT_EQ(layer.conflicts(*crossing, 2).size(), 1U);
    EXPECT_EQ(layer.conflicts(*crossing, 2)[0].other, 0U);
    EXPECT_EQ(base.conflicts(*crossing, 2)[0].other, 1U);
}
}  // namespace
}  // namespace kite::test
