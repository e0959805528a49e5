// A car whose controls are speed and steering winds between three walls, to a pose.

#include "Demo.h"

int main(int argc, char **argv)
{
    using kite::Point;
    using kite::Shape;
    constexpr auto VEHICLE = kite::app::Vehicle::KinematicCar;
    ompl::control::SimpleSetup setup(kite::app::makeSpaceInformation(VEHICLE, {Point(0, 0, 0), Point(60, 40, 0)}));

    const std::vector<Shape> obstacles = {Shape::box({15, 14, 0}, {2, 28, 0}), Shape::box({30, 26, 0}, {2, 28, 0}),
                                          Shape::box({45, 14, 0}, {2, 28, 0})};
    setup.setStateValidityChecker(
        [&](const ompl::base::State *state)
        {
            const Eigen::Isometry3d pose = kite::app::poseOf(VEHICLE, state);
            const Shape body = Shape::box(pose.translation(), {3, 1.5, 0}, std::atan2(pose(1, 0), pose(0, 0)));
            return setup.getStateSpace()->satisfiesBounds(state) && demo::isClear(body, obstacles);
        });

    ompl::base::ScopedState<> start(setup.getStateSpace()), goal(setup.getStateSpace());
    start = std::vector<double>{6, 6, 1.57};
    goal = std::vector<double>{54, 6, -1.57};
    setup.setStartAndGoalStates(start, goal, 1);
    return demo::run(setup, "kinematic_car", argc, argv);
}
