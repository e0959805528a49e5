// Plans a scene's team with a planner that is chosen by name, as in: demo_team demos/scenes/warehouse.yaml KCBS

#include <kite/kite.h>
#include <kite/scene/SceneFile.h>

#include <iostream>

int main(int argc, char **argv)
try
{
    if (argc < 2 || argc > 3)
        throw kite::Error("usage: ", argv[0], " SCENE [PLANNER]");
    const kite::PlannerInfo planner = kite::findPlanner(argc > 2 ? argv[2] : "LNS");
    if (!planner.plansTeams)
        throw kite::Error(planner.name, " is no team planner");
    ompl::msg::setLogLevel(ompl::msg::LOG_WARN);

    kite::TeamSetup setup(kite::makeTeam(kite::readScene(argv[1])));
    setup.setPlanner(kite::loadPlanner(planner.name, setup.getSpaceInformation()));
    if (setup.solve(30) != ompl::base::PlannerStatus::EXACT_SOLUTION)
    {
        std::cerr << "No plan in 30 s\n";
        return 1;
    }
    for (unsigned robot = 0; robot < setup.getTeam().size(); ++robot)
        std::cout << "Robot " << robot << " arrives after " << setup.getPlan().path(robot).length() << " s\n";
    return 0;
}
catch (const std::exception &error)
{
    std::cerr << error.what() << '\n';
    return 2;
}
