#include "cli/Commands.h"
#include "cli/Console.h"
#include "cli/LoadTeam.h"
#include "cli/Planning.h"
#include "run/Run.h"
#include "view/View.h"

#include <kite/app/Problem.h>
#include <kite/scene/PlanFile.h>
#include <kite/support/Files.h>

#include <iomanip>
#include <iostream>

namespace kite::cli
{
namespace
{
namespace fs = std::filesystem;

/// What differs between a scene and an OMPL.app problem.
struct Job
{
    std::function<Team()> makeTeam;
    std::function<void(const std::string &path, const Plan &, const PlanStats &)> write;
    std::function<view::Drawing(const std::string &title, const Plan &, const PlanStats &)> draw;
    std::function<std::string(unsigned robot)> label = [](unsigned robot) { return text("robot ", robot); };
};

Job sceneJob(const std::string &path, unsigned robots, std::optional<double> goalRadius, Warnings &warnings)
{
    const auto scene = std::make_shared<const Scene>(readScene(path, robots, &warnings, goalRadius));
    return {[scene] { return makeTeam(*scene); }, writePlan,
            [scene](const auto &...arguments) { return view::draw(*scene, arguments...); },
            [scene](unsigned robot) { return scene->label(robot); }};
}

Job meshJob(const std::string &path, unsigned robots, std::optional<double> goalRadius, Warnings &warnings)
{
    const auto problem = std::make_shared<const app::Problem>(readMeshProblem(path, robots, goalRadius, warnings));
    return {[problem] { return app::makeTeam(*problem); },
            [problem](const std::string &out, const Plan &plan, const PlanStats &)
            { replaceFile(out, app::formatPath(plan, problem->stepSize)); },
            [problem](const auto &...arguments) { return view::draw(*problem, arguments...); }};
}

void reportPlan(const run::Outcome &outcome, const Plan &plan, bool improved)
{
    std::cerr << text(outcome.planner, " planned for ", plan.tracks.size(),
                      plan.tracks.size() == 1 ? " robot" : " robots", " in ", duration(outcome.planningTime),
                      improved ? " (the first plan took " + duration(outcome.firstPlanTime) + ")" : "", ": path time ",
                      planTime(plan.cost()), ", makespan ", planTime(plan.makespan()), ", checked\n");
}

void reportFailure(const Job &job, const run::Outcome &outcome)
{
    constexpr std::size_t MOST = 10;
    std::cerr << "kite: " << outcome.failure << '\n';
    for (std::size_t index = 0; index < std::min(outcome.unplaced.size(), MOST); ++index)
        std::cerr << "  " << job.label(outcome.unplaced[index].robot) << ": " << outcome.unplaced[index].reason << '\n';
    if (outcome.unplaced.size() > MOST)
        std::cerr << "  and " << outcome.unplaced.size() - MOST << " more robots\n";
}

run::Outcome solve(const Job &job, run::Request request)
{
    ProgressLine line;
    if (ProgressLine::isWanted())
        request.onProgress = [&line](const Progress &progress) { line.update(progress); };
    request.interrupt = &catchInterrupts();
    return run::solve(job.makeTeam, request);
}
}  // namespace

Exit runPlan(Arguments &arguments)
{
    std::string input, out, page;
    std::optional<unsigned> robots, threads;
    std::optional<double> goalRadius;
    run::Request request;
    arguments.operand("SCENE", input);
    arguments.option("planner", "NAME", request.planner, "one that 'kite planners' lists");
    arguments.option("robots", "N", robots, "keep the first N robots");
    bindGoalRadius(arguments, goalRadius);
    arguments.option("seed", "S", request.seed, "the same seed gives the same first plan");
    arguments.option("time", "SECONDS", request.time, "the limit for finding a first plan");
    arguments.option("improve", "SECONDS", request.improve, "go on shortening the plan for this long");
    arguments.option("threads", "N", threads, "for a team planner (default: all cores)");
    arguments.option("set", "KEY=VALUE", request.settings, "a parameter of the planner; may repeat");
    arguments.option("out", "PLAN", out, "write the plan, as JSON if the name ends in .json");
    arguments.option("view", "PAGE.html", page,
                     "write a page that plays the plan, or a picture if the name ends in .svg");
    arguments.epilogue(
        "SCENE is a YAML scene, or an OMPL.app problem whose name ends in .cfg. For that, the plan is a\n"
        ".path file, by default in the current folder. Ctrl-C writes the best plan so far.");
    arguments.parse();
    request.threads = countThreads(threads);

    const bool isMeshProblem = app::isProblemFile(input);
    if (isMeshProblem && out.empty())
        out = fs::path(input).stem().string() + ".path";
    checkOutputs(input, out, page);

    Warnings warnings;
    const Job job = (isMeshProblem ? meshJob : sceneJob)(input, countRobots(robots), goalRadius, warnings);
    printWarnings(warnings);

    const run::Outcome outcome = solve(job, request);
    if (!outcome.plan)
    {
        reportFailure(job, outcome);
        return Exit::Failed;
    }
    reportPlan(outcome, *outcome.plan, request.improve > 0);
    const PlanStats stats{outcome.planner, outcome.seed, outcome.planningTime};
    if (!out.empty())
    {
        job.write(out, *outcome.plan, stats);
        std::cerr << "wrote " << out << '\n';
    }
    if (!page.empty())
    {
        view::write(page, job.draw(fs::path(input).stem(), *outcome.plan, stats));
        std::cerr << "wrote " << page << '\n';
    }
    return Exit::Done;
}
}  // namespace kite::cli
