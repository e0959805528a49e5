// Step 3 of docs/tutorial.md: four tugs cross an office.
#include "TeamTug.h"

int main(int argc, char **argv)
try
{
    if (argc != 2)
        throw kite::Error("usage: ", argv[0], " MAP.yaml");
    ompl::msg::setLogLevel(ompl::msg::LOG_WARN);
    ompl::RNG::setSeed(1);

    return planAndSave(makeTeamOnMap(argv[1]), "office.plan.yaml");
}
catch (const std::exception &error)
{
    std::cerr << error.what() << '\n';
    return 2;
}
