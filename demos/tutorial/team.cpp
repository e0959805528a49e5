// Step 2 of docs/tutorial.md: four tugs cross a yard.
#include "TeamTug.h"

int main()
try
{
    ompl::msg::setLogLevel(ompl::msg::LOG_WARN);
    ompl::RNG::setSeed(1);

    const oc::SpaceInformationPtr si = makeTugInYard();
    kite::Team team({/*continuous*/ true, /*clearance*/ 0.05});
    team.add(makeRobot(si, {1, 6, 0}, {11, 6, 0}));
    team.add(makeRobot(si, {11, 6, 3.14}, {1, 6, 3.14}));
    team.add(makeRobot(si, {6, 1, 1.57}, {6, 11, 1.57}));
    team.add(makeRobot(si, {6, 11, -1.57}, {6, 1, -1.57}));
    return planAndSave(team, "yard.plan.yaml");
}
catch (const std::exception &error)
{
    std::cerr << error.what() << '\n';
    return 2;
}
