// A car whose controls are acceleration and a slow steering rate crosses a yard of pillars, to a pose.

#include "Demo.h"

int main(int argc, char **argv)
{
    using kite::Point;
    using kite::Shape;
    constexpr auto VEHICLE = kite::app::Vehicle::DynamicCar;
    ompl::control::SimpleSetup setup(kite::app::makeSpaceInformation(VEHICLE, {Point(0, 0, 0), Point(40, 40, 0)}));

    const std::vector<Shape> obstacles = {Shape::ball({12, 10, 0}, 3), Shape::ball({20, 21, 0}, 4),
                                          Shape::ball({30, 13, 0}, 3), Shape::ball({10, 28, 0}, 3),
                                          Shape::ball({27, 32, 0}, 2)};
    setup.setStateValidityChecker(
        [&](const ompl::base::State *state)
        {
            const Eigen::Isometry3d pose = kite::app::poseOf(VEHICLE, state);
            const Shape body = Shape::box(pose.translation(), {3, 1.5, 0}, std::atan2(pose(1, 0), pose(0, 0)));
            return setup.getStateSpace()->satisfiesBounds(state) && demo::isClear(body, obstacles);
        });

    ompl::base::ScopedState<> start(setup.getStateSpace()), goal(setup.getStateSpace());
    start = std::vector<double>{4, 4, 0, 0, 0};
    goal = std::vector<double>{35, 35, 1.57, 0, 0};
    setup.setStartAndGoalStates(start, goal, 1);
    return demo::run(setup, "dynamic_car", argc, argv);
}
