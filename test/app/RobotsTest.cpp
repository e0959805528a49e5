#include <kite/app/Robots.h>
#include <kite/bundle/Layout.h>
#include <kite/support/Angle.h>

#include <gmock/gmock.h>

namespace kite::app
{
namespace
{
using Values = std::vector<double>;
using testing::DoubleNear;
using testing::Pointwise;

Values drive(Vehicle vehicle, const Values &from, const Values &control, int steps)
{
    const auto si = makeSpaceInformation(vehicle, {Eigen::Vector3d::Constant(-50), Eigen::Vector3d::Constant(50)});
    const StateLayout layout(*si->getStateSpace());
    EXPECT_EQ(layout.size(), from.size());
    const OwnedState state = newState(*si);
    const OwnedControl command = newControl(*si);
    layout.write(from.data(), state.get());
    ControlLayout(*si->getControlSpace()).write(control.data(), command.get());
    si->propagate(state.get(), command.get(), steps, state.get());
    EXPECT_TRUE(si->satisfiesBounds(state.get()));
    Values result = layout.values(state.get());
    EXPECT_TRUE(poseOf(vehicle, state.get()).isApprox(poseOf(vehicle, result.data())));
    return result;
}

Values turnedAbout(Vehicle vehicle, const Eigen::Vector3d &axis, double angle)
{
    return restingState(vehicle, Eigen::Isometry3d(Eigen::AngleAxisd(angle, axis)));
}

TEST(AppRobots, TheCarsFollowACircleOfTheirSteering)
{
    // A radius of 2 m, and 4 m along it.
    const double steering = std::atan(0.5), x = 2 * std::sin(2), y = 2 - 2 * std::cos(2);
    EXPECT_THAT(drive(Vehicle::KinematicCar, {0, 0, 0}, {5, steering}, 4), Pointwise(DoubleNear(1e-12), {x, y, 2.0}));
    EXPECT_THAT(drive(Vehicle::DynamicCar, {0, 0, 0, 1, steering}, {0, 0}, 20),
                Pointwise(DoubleNear(1e-6), {x, y, 2.0, 1.0, steering}));
    EXPECT_THAT(drive(Vehicle::KinematicCar, {0, 0, 0}, {-2, 0}, 5), Pointwise(DoubleNear(1e-12), {-2.0, 0.0, 0.0}));
    EXPECT_THAT(drive(Vehicle::DynamicCar, {0, 0, 0, 0, 0}, {0.5, 0}, 5),
                Pointwise(DoubleNear(1e-12), {0.25, 0.0, 0.0, 0.5, 0.0}));
}

TEST(AppRobots, TheBlimpRestsLevel)
{
    const Eigen::Isometry3d tilted(Eigen::AngleAxisd(1, Eigen::Vector3d::UnitZ()) *
                                   Eigen::AngleAxisd(0.4, Eigen::Vector3d::UnitY()) *
                                   Eigen::AngleAxisd(-0.7, Eigen::Vector3d::UnitX()));
    EXPECT_THAT(restingState(Vehicle::Blimp, tilted),
                Pointwise(DoubleNear(1e-12), Values{0, 0, 0, 0, 0, std::sin(0.5), std::cos(0.5), 0, 0, 0, 0}));
}

TEST(AppRobots, TheBlimpKeepsItsHeadingAndThrustsAlongIt)
{
    const Values north = turnedAbout(Vehicle::Blimp, Eigen::Vector3d::UnitZ(), PI / 2);
    const double half = std::sqrt(0.5);
    EXPECT_THAT(drive(Vehicle::Blimp, north, {0.5, -0.2, 0}, 5),
                Pointwise(DoubleNear(1e-9), Values{0, 0.25, -0.1, 0, 0, half, half, 0, 0.5, -0.2, 0}));
    const Values turned = drive(Vehicle::Blimp, north, {0, 0, 0.1}, 5);
    EXPECT_NEAR(2 * std::atan2(turned[5], turned[6]), PI / 2 + 0.05, 1e-9);
    EXPECT_EQ(drive(Vehicle::Blimp, north, {1, 0, 0}, 20)[8], 1);
}

TEST(AppRobots, TheQuadrotorHoversClimbsAndSlidesTheWayItLeans)
{
    const Values level = restingState(Vehicle::Quadrotor, Eigen::Isometry3d::Identity());
    EXPECT_THAT(drive(Vehicle::Quadrotor, level, {9.81, 0, 0, 0}, 10), Pointwise(DoubleNear(1e-12), level));
    EXPECT_NEAR(drive(Vehicle::Quadrotor, level, {10.31, 0, 0, 0}, 5)[9], 0.5 * (1 - std::exp(-1)), 1e-6);

    const Values leaning = turnedAbout(Vehicle::Quadrotor, Eigen::Vector3d::UnitY(), 0.05);
    const Values after = drive(Vehicle::Quadrotor, leaning, {9.81 / std::cos(0.05), 0, 0, 0}, 5);
    EXPECT_NEAR(after[7], 9.81 * std::tan(0.05) * (1 - std::exp(-1)), 1e-6);
    EXPECT_NEAR(after[2], 0, 1e-9);

    // Its angular velocity is about its own axes: facing north, a roll turns it about the world's y.
    const Values north = turnedAbout(Vehicle::Quadrotor, Eigen::Vector3d::UnitZ(), PI / 2);
    const Values rolled = drive(Vehicle::Quadrotor, north, {9.81, 0.2, 0, 0}, 5);
    const Eigen::Vector3d up = poseOf(Vehicle::Quadrotor, rolled.data()).linear().col(2);
    EXPECT_TRUE(up.isApprox(Eigen::Vector3d(std::sin(0.1), 0, std::cos(0.1)), 1e-6));
}
}  // namespace
}  // namespace kite::app
