// A quadrotor flies round a pillar and a ball.

#include "Demo.h"

int main(int argc, char **argv)
{
    using kite::Point;
    using kite::Shape;
    constexpr auto VEHICLE = kite::app::Vehicle::Quadrotor;
    ompl::control::SimpleSetup setup(kite::app::makeSpaceInformation(VEHICLE, {Point(0, 0, 0), Point(12, 8, 6)}));

    const std::vector<Shape> obstacles = {Shape::box({4.5, 3, 3}, {1, 3, 6}), Shape::ball({8, 5, 3}, 1.2)};
    setup.setStateValidityChecker(
        [&](const ompl::base::State *state)
        {
            const Eigen::Isometry3d pose = kite::app::poseOf(VEHICLE, state);
            const Shape body = Shape::ball(pose.translation(), 0.4);
            return setup.getStateSpace()->satisfiesBounds(state) && demo::isClear(body, obstacles);
        });

    ompl::base::ScopedState<> start(setup.getStateSpace()), goal(setup.getStateSpace());
    start = std::vector<double>{2, 2, 2, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0};
    goal = std::vector<double>{10, 6, 4, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0};
    setup.setStartAndGoalStates(start, goal, 1.5);
    return demo::run(setup, "quadrotor", argc, argv);
}
