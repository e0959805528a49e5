// A team of a robot that is not built in: boats with thrust, a rudder and drag, which cross a ferry's route.
#include <kite/kite.h>
#include <ompl/base/goals/GoalState.h>
#include <ompl/base/spaces/SE2StateSpace.h>
#include <ompl/control/spaces/RealVectorControlSpace.h>

#include <iostream>

namespace ob = ompl::base;
namespace oc = ompl::control;

int main()
{
    ob::RealVectorBounds harbour(2), speeds(1), inputs(2);
    harbour.setHigh(30);
    speeds.low = {-0.5}, speeds.high = {2};
    inputs.low = {-1, -0.6}, inputs.high = {1, 0.6};
    const auto pose = std::make_shared<ob::SE2StateSpace>();
    const auto speed = std::make_shared<ob::RealVectorStateSpace>(1);
    pose->setBounds(harbour);
    speed->setBounds(speeds);
    const ob::StateSpacePtr space = pose + speed;  // x, y, heading, speed
    const auto controls = std::make_shared<oc::RealVectorControlSpace>(space, 2);
    controls->setBounds(inputs);

    const auto si = std::make_shared<oc::SpaceInformation>(space, controls);
    const kite::StateLayout layout(*space);
    si->setPropagationStepSize(0.1);
    si->setMinMaxControlDuration(1, 15);
    si->setStatePropagator(
        [&](const ob::State *from, const oc::Control *control, double dt, ob::State *to)
        {
            const double *u = control->as<oc::RealVectorControlSpace::ControlType>()->values;
            double x[4];
            layout.read(from, x);
            const double next[] = {x[0] + dt * x[3] * std::cos(x[2]), x[1] + dt * x[3] * std::sin(x[2]),
                                   kite::wrapAngle(x[2] + dt * x[3] * u[1]), x[3] + dt * (u[0] - 0.3 * x[3])};
            layout.write(next, to);
        });
    si->setStateValidityChecker(
        [&](const ob::State *state)
        {
            double x[4];
            layout.read(state, x);
            return space->satisfiesBounds(state) && std::hypot(x[0] - 15, x[1] - 15) > 4;  // an island
        });

    kite::Team team({true, 0.2});  // no contact at any instant, and 0.2 m to spare
    for (const double y : {6, 12, 18, 24})
    {
        ob::ScopedState<> start(space), berth(space);
        start = std::vector<double>{3, y, 0, 0};
        berth = std::vector<double>{27, 30 - y, 0, 0};
        const auto goal = std::make_shared<ob::GoalState>(si);
        goal->setState(berth);
        goal->setThreshold(0.8);
        team.add({si, start, goal, kite::Body::box(2, 0.8)});
    }
    team.addObstacle(kite::Shape::box({0, 0, 0}, {2, 6, 0}), {{0, {8, 0, 0}}, {20, {8, 35, 0}}});

    kite::TeamSetup setup(team);
    if (setup.solve(30.0) != ob::PlannerStatus::EXACT_SOLUTION || kite::validate(team, setup.getPlan()))
        return 1;
    setup.getPlan().path(0).printAsMatrix(std::cout);
    std::cout << "4 boats berth in " << setup.getPlan().makespan() << " s; the first one's path is above\n";
}
