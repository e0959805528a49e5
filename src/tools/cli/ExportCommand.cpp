#include "cli/Commands.h"

#include "cli/LoadTeam.h"

#include <kite/scene/Export.h>
#include <kite/scene/PlanFile.h>

#include <iomanip>

namespace kite::cli
{
Exit runExport(Arguments &arguments)
{
    std::string scenePath, planPath, formatName = "csv", folder;
    std::optional<unsigned> robots;
    std::optional<double> goalRadius;
    FlightLimits limits;
    arguments.operand("SCENE", scenePath);
    arguments.operand("PLAN", planPath);
    arguments.option("format", "FORMAT", formatName, "csv or crazyswarm");
    arguments.option("out", "FOLDER", folder, "gets NAME.csv for each robot, or 0.csv, 1.csv and so on");
    arguments.option("max-speed", "M/S", limits.speed, "for crazyswarm: the limit on a drone's speed");
    arguments.option("max-acceleration", "M/S^2", limits.acceleration, "for crazyswarm: that on its acceleration");
    arguments.option("robots", "N", robots, "keep the scene's first N robots");
    bindGoalRadius(arguments, goalRadius);
    arguments.epilogue("csv has the time, state and control at each step. crazyswarm has up to 31 smooth polynomials\n"
                       "for a drone, which stay within half the scene's clearance of the plan. If one would break\n"
                       "a limit, all drones are slowed down alike.");
    arguments.parse();
    const ExportFormat format = exportFormatNamed(formatName);
    if (folder.empty())
        throw Error("say where to write: --out FOLDER");
    if (app::isProblemFile(scenePath))
        throw Error(scenePath, ": export is for scenes; an OMPL.app problem's .path file is a plain table already");

    Warnings warnings;
    const Scene scene = readScene(scenePath, countRobots(robots), &warnings, goalRadius);
    const Plan plan = readPlan(planPath, &warnings).toPlan(makeTeam(scene));
    printWarnings(std::exchange(warnings, {}));
    if (const std::optional<Fault> fault = checkPlan(scene, plan))
    {
        std::cerr << "kite: nothing was written, as the plan is invalid: " << fault->describe() << '\n';
        return Exit::Failed;
    }

    const Exported exported = exportPlan(scene, plan, format, folder, &warnings, limits);
    printWarnings(warnings);
    std::cerr << "wrote " << exported.files.size() << (exported.files.size() == 1 ? " file to " : " files to ")
              << folder;
    const auto roundedUp = [](double peak) { return text(std::ceil(peak * 1000) / 1000); };
    if (format == ExportFormat::Crazyswarm)
        std::cerr << text(std::setprecision(3), ": up to ", exported.pieces, " pieces, within ", exported.deviation,
                          " m of the plan, at up to ", roundedUp(exported.speed), " m/s and ",
                          roundedUp(exported.acceleration), " m/s^2");
    std::cerr << '\n';
    return Exit::Done;
}
}  // namespace kite::cli
