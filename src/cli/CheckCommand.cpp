#include "cli/Commands.h"

#include "cli/LoadTeam.h"

#include <kite/scene/PlanFile.h>
#include <kite/support/Names.h>

#include <iomanip>

namespace kite::cli
{
namespace
{
/// A greater one would pass a plan that has little to do with its scene.
constexpr double MAX_TOLERANCE = 0.1;
}  // namespace

Exit runCheck(Arguments &arguments)
{
    std::string scenePath, planPath;
    std::optional<unsigned> robots;
    std::optional<double> goalRadius;
    double tolerance = 1e-6;
    arguments.operand("SCENE", scenePath);
    arguments.operand("PLAN", planPath);
    arguments.option("robots", "N", robots, "keep the scene's first N robots");
    bindGoalRadius(arguments, goalRadius);
    arguments.option("tolerance", "T", tolerance, "how far a number may be off: 0.001 suits a plan with 4 decimals");
    arguments.parse();
    if (tolerance > MAX_TOLERANCE)
        throw Error("--tolerance must be at most ", MAX_TOLERANCE, ", not ", tolerance);

    const Team team = loadTeam(scenePath, countRobots(robots), tolerance, goalRadius);
    Warnings warnings;
    const bool isPath = folded(std::filesystem::path(planPath).extension().string()) == ".path";
    const Plan plan = isPath ? app::readPath(planPath, team) : readPlan(planPath, &warnings).toPlan(team);
    printWarnings(warnings);

    if (const std::optional<Fault> fault = validate(team, plan, tolerance))
    {
        std::cerr << "invalid: " << fault->describe() << '\n';
        return Exit::Failed;
    }
    std::cout << std::fixed << std::setprecision(1) << "valid: " << team.size()
              << (team.size() == 1 ? " robot" : " robots") << ", total path time " << plan.cost() << " s, makespan "
              << plan.makespan() << " s\n";
    return Exit::Done;
}
}  // namespace kite::cli
