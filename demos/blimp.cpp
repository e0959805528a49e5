// A blimp flies over one wall and under another.

#include "Demo.h"

int main(int argc, char **argv)
{
    using kite::Point;
    using kite::Shape;
    constexpr auto VEHICLE = kite::app::Vehicle::Blimp;
    ompl::control::SimpleSetup setup(kite::app::makeSpaceInformation(VEHICLE, {Point(0, 0, 0), Point(30, 20, 10)}));

    const std::vector<Shape> obstacles = {Shape::box({10, 10, 2.5}, {1, 20, 5}), Shape::box({20, 10, 7.5}, {1, 20, 5})};
    setup.setStateValidityChecker(
        [&](const ompl::base::State *state)
        {
            const Eigen::Isometry3d pose = kite::app::poseOf(VEHICLE, state);
            const Shape body = Shape::box(pose.translation(), {3, 1.2, 1.2}, std::atan2(pose(1, 0), pose(0, 0)));
            return setup.getStateSpace()->satisfiesBounds(state) && demo::isClear(body, obstacles);
        });

    ompl::base::ScopedState<> start(setup.getStateSpace()), goal(setup.getStateSpace());
    start = std::vector<double>{4, 5, 2, 0, 0, 0, 1, 0, 0, 0, 0};
    goal = std::vector<double>{26, 15, 7, 0, 0, 0, 1, 0, 0, 0, 0};
    setup.setStartAndGoalStates(start, goal, 1.5);
    return demo::run(setup, "blimp", argc, argv);
}
