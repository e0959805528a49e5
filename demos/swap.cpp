// An ordinary OMPL program for a car with inertia, run as it is and then with one line added.
#include <kite/extend/Install.h>
#include <ompl/base/spaces/SE2StateSpace.h>
#include <ompl/control/SimpleSetup.h>
#include <ompl/control/planners/rrt/RRT.h>
#include <ompl/control/spaces/RealVectorControlSpace.h>

#include <cstdio>

namespace ob = ompl::base;
namespace oc = ompl::control;
using Pose = ob::SE2StateSpace::StateType;
using Speed = ob::RealVectorStateSpace::StateType;

/// The state is a pose and a speed; the controls are acceleration and curvature.
void drive(const ob::State *from, const oc::Control *control, double duration, ob::State *to)
{
    const auto *pose = from->as<ob::CompoundState>()->as<Pose>(0);
    const double speed = from->as<ob::CompoundState>()->as<Speed>(1)->values[0];
    const double *u = control->as<oc::RealVectorControlSpace::ControlType>()->values;
    const double length = (speed + u[0] * duration / 2) * duration, heading = pose->getYaw() + u[1] * length / 2;

    auto *next = to->as<ob::CompoundState>()->as<Pose>(0);
    next->setXY(pose->getX() + length * std::cos(heading), pose->getY() + length * std::sin(heading));
    next->setYaw(std::remainder(heading + u[1] * length / 2, 2 * M_PI));
    to->as<ob::CompoundState>()->as<Speed>(1)->values[0] = speed + u[0] * duration;
}

/// Round pillars stand 4 m apart.
bool isClear(const ob::State *state)
{
    const auto *pose = state->as<ob::CompoundState>()->as<Pose>(0);
    return std::hypot(std::remainder(pose->getX(), 4), std::remainder(pose->getY(), 4)) > 1.2;
}

oc::SimpleSetupPtr makeProblem()
{
    ob::RealVectorBounds square(2);
    square.setLow(0);
    square.setHigh(16);
    auto poses = std::make_shared<ob::SE2StateSpace>();
    poses->setBounds(square);
    auto speeds = std::make_shared<ob::RealVectorStateSpace>();
    speeds->addDimension(-0.5, 1.5);
    auto space = std::make_shared<ob::CompoundStateSpace>();
    space->addSubspace(poses, 1);
    space->addSubspace(speeds, 0.3);
    square.setLow(-1);
    square.setHigh(1);
    auto controls = std::make_shared<oc::RealVectorControlSpace>(space, 2);
    controls->setBounds(square);

    auto setup = std::make_shared<oc::SimpleSetup>(controls);
    const oc::SpaceInformationPtr si = setup->getSpaceInformation();
    si->setPropagationStepSize(0.1);
    si->setMinMaxControlDuration(1, 15);
    setup->setStatePropagator(drive);
    setup->setStateValidityChecker([si = si.get()](const ob::State *state)
                                   { return si->satisfiesBounds(state) && isClear(state); });
    ob::ScopedState<> start(space), goal(space);
    start = std::vector<double>{2, 2, 0, 0};
    goal = std::vector<double>{14, 14, 0, 0};
    setup->setStartAndGoalStates(start, goal, 0.5);
    setup->setPlanner(std::make_shared<oc::RRT>(si));
    return setup;
}

/// Solves the problem again and again, and says whether every run gave a valid path.
bool report(const char *name, oc::SimpleSetup &setup)
{
    constexpr int RUNS = 20;
    double seconds = 0, pathSeconds = 0;
    int solved = 0;
    for (int run = 0; run < RUNS; ++run)
    {
        setup.clear();
        if (setup.solve(10) == ob::PlannerStatus::EXACT_SOLUTION && setup.getSolutionPath().check())
        {
            ++solved;
            pathSeconds += setup.getSolutionPath().length();
        }
        seconds += setup.getLastPlanComputationTime();
    }
    std::printf("%-20s solved %d of %d, in %6.1f ms each, with paths of %4.1f s\n", name, solved, RUNS,
                1e3 * seconds / RUNS, pathSeconds / std::max(solved, 1));
    return solved == RUNS;
}

int main()
try
{
    ompl::msg::setLogLevel(ompl::msg::LOG_WARN);
    ompl::RNG::setSeed(1);
    const oc::SimpleSetupPtr setup = makeProblem();
    report("OMPL's RRT", *setup);

    kite::install(*setup);  // The one line.

    return report("with kite::install", *setup) ? 0 : 1;
}
catch (const std::exception &error)
{
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
}
