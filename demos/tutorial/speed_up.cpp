// Step 1 of docs/tutorial.md: OMPL's RRT as it is, and with one line added.
#include "Tug.h"

#include <kite/kite.h>
#include <ompl/control/planners/rrt/RRT.h>

#include <cstdio>

/// Solves the problem ten times, and prints the means.
void report(const char *name, oc::SimpleSetup &setup)
{
    constexpr int RUNS = 10;
    int solved = 0;
    double planning = 0, driving = 0;
    for (int run = 0; run < RUNS; ++run)
    {
        setup.clear();
        if (setup.solve(10.0) == ob::PlannerStatus::EXACT_SOLUTION)
        {
            ++solved;
            driving += setup.getSolutionPath().length();
        }
        planning += setup.getLastPlanComputationTime();
    }
    std::printf("%s: %d of %d solved, in %.1f ms each, with paths of %.1f s\n", name, solved, RUNS,
                1000 * planning / RUNS, driving / solved);
}

int main()
try
{
    ompl::msg::setLogLevel(ompl::msg::LOG_WARN);
    ompl::RNG::setSeed(1);

    const oc::SpaceInformationPtr si = makeTugInYard();
    oc::SimpleSetup setup(si);
    setup.setStartState(restingAt(si, {1, 1, 0}));
    setup.setGoal(goalAt(si, {11, 11, 0}, 0.5));
    setup.setPlanner(std::make_shared<oc::RRT>(si));
    report("RRT", setup);

    kite::install(setup);  // The one line.
    report("RRT with KiTE", setup);

    const double before = setup.getSolutionPath().length();
    kite::simplify(setup);
    std::printf("The last path, simplified: from %.1f s to %.1f s\n", before, setup.getSolutionPath().length());
    return setup.haveExactSolutionPath() && setup.getSolutionPath().check() ? 0 : 1;
}
catch (const std::exception &error)
{
    std::cerr << error.what() << '\n';
    return 2;
}
