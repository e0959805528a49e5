#include "cli/Commands.h"

#include "cli/Console.h"
#include "cli/LoadTeam.h"

#include <kite/scene/PlanFile.h>
#include <kite/support/Names.h>

namespace kite::cli
{
namespace
{
/// A greater one would pass a plan that has little to do with its scene.
constexpr double MAX_TOLERANCE = 0.1;

/// The last control may be cut short, by the goal.
std::optional<Fault> findShortControl(const Team &team, const Track &track)
{
    const unsigned least = team[0].si->getMinControlDuration();
    for (unsigned step = 1, first = 0; step < track.steps(); ++step)
        if (!std::equal(track.control(step - 1), track.control(step), track.control(step)))
            if (const unsigned held = step - std::exchange(first, step); held < least)
                return Fault{0, (step - held) * team.stepSize(),
                             text("holds a control for ", held, held == 1 ? " step" : " steps",
                                  ", but min_control_duration is ", least),
                             std::nullopt, team[0].name};
    return std::nullopt;
}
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

    std::optional<Fault> fault = validate(team, plan, tolerance);
    if (!fault)
        fault = findShortControl(team, *plan.tracks[0]);
    if (fault)
    {
        std::cerr << "invalid: " << fault->describe() << '\n';
        return Exit::Failed;
    }
    std::cout << "valid: " << team.size() << (team.size() == 1 ? " robot" : " robots") << ", total path time "
              << planTime(plan.cost()) << ", makespan " << planTime(plan.makespan()) << '\n';
    return Exit::Done;
}
}  // namespace kite::cli
