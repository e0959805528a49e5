#include "cli/Commands.h"
#include "cli/LoadTeam.h"
#include "run/Run.h"
#include "view/BundlePicture.h"
#include "view/View.h"

#include <kite/app/Problem.h>
#include <kite/bundle/BundleFile.h>
#include <kite/support/Files.h>
#include <kite/support/Names.h>

#include <iostream>

namespace kite::cli
{
namespace
{
struct ViewOptions
{
    std::string input, out;
    std::optional<std::string> plan, title;
    std::optional<double> time, goalRadius;
    std::optional<unsigned> robots;
    bool edges = false;
};

/// The edges of the bundle that the first robot plans with, or of a bundle file for it.
void writeEdges(const ViewOptions &options, const Team &team, const view::Figure &figure)
{
    const Member &robot = team[0];
    BundleOptions recipe = robot.bundle;
    recipe.cacheFolder = run::cacheFolder();
    const EdgeBundlePtr bundle = options.plan ? loadBundle(*options.plan, *robot.si) : obtainBundle(*robot.si, recipe);
    std::vector<std::string> names(figure.states.size());
    std::transform(figure.states.begin(), figure.states.end(), names.begin(),
                   [](const view::Series &series) { return series.component.name; });
    replaceFile(options.out, view::bundlePicture(*bundle, options.title.value_or(figure.type), robot.si.get(), names));
}

/// `readPlanFor` takes the problem's team, and gives the plan and its stats.
template <class Problem, class ReadPlan>
void writeView(const ViewOptions &options, const Problem &problem, const std::string &title,
               const ReadPlan &readPlanFor)
{
    view::Drawing drawing = view::draw(problem, title);
    if (options.edges)
        return writeEdges(options, makeTeam(problem), drawing.robots[0]);
    if (options.plan)
    {
        const auto [plan, stats] = readPlanFor(makeTeam(problem));
        drawing = view::draw(problem, title, plan, stats);
    }
    view::write(options.out, drawing, options.time);
    if (drawing.fault)
        std::cerr << "kite: the plan is invalid, and the fault is marked: " << drawing.fault->describe() << '\n';
}

ViewOptions parseViewOptions(Arguments &arguments)
{
    ViewOptions options;
    arguments.operand("SCENE", options.input);
    arguments.operand("PLAN", options.plan);
    arguments.option("out", "FILE", options.out, "PAGE.html, which plays the plan, or PICTURE.svg");
    arguments.option("robots", "N", options.robots, "keep the first N robots (default: as many as the plan has)");
    bindGoalRadius(arguments, options.goalRadius);
    arguments.option("at", "SECONDS", options.time,
                     "the moment that a picture shows (default: with the robots on their way)");
    arguments.option("title", "TEXT", options.title, "the heading (default: the scene's file name)");
    arguments.flag("edges", options.edges, "draw the first robot's edge bundle, or the bundle file given as PLAN");
    arguments.epilogue("SCENE may also be an OMPL.app .cfg file, with a .path file as PLAN, or a .bundle file alone.");
    arguments.parse();
    if (options.out.empty())
        throw Error("say what to write: --out PAGE.html or --out PICTURE.svg");
    return options;
}
}  // namespace

Exit runView(Arguments &arguments)
{
    const ViewOptions options = parseViewOptions(arguments);
    const unsigned robots = countRobots(options.robots);
    const std::filesystem::path input = options.input;
    const std::string title = options.title.value_or(input.stem().string());
    const bool isPage = view::formatOf(options.out) == view::Format::Page;
    const bool isBundle = folded(input.extension().string()) == ".bundle";
    if (isPage && (isBundle || options.edges))
        throw Error("a bundle's edges make a picture: give --out a name that ends in .svg");
    if (isPage && options.time)
        throw Error("--at is for a picture; a page has a scrubber");

    Warnings warnings;
    if (isBundle)
        replaceFile(options.out, view::bundlePicture(*loadBundle(input), title, nullptr));
    else if (app::isProblemFile(input))
        writeView(options, readMeshProblem(input, 0, options.goalRadius, warnings), title,
                  [&](const Team &team) { return std::pair(app::readPath(*options.plan, team), PlanStats{}); });
    else
    {
        PlanFile file = options.plan && !options.edges ? readPlan(*options.plan, &warnings) : PlanFile{};
        Scene scene = readScene(input, robots, &warnings, options.goalRadius);
        if (robots == 0 && !file.paths.empty() && file.paths.size() < scene.robots.size())
        {
            warnings.push_back(
                text("the plan is for the first ", file.paths.size(), " of ", scene.robots.size(), " robots"));
            scene.robots.resize(file.paths.size());
        }
        const PlanStats stats = file.stats;
        writeView(options, scene, title,
                  [&](const Team &team) { return std::pair(std::move(file).toPlan(team), stats); });
    }
    printWarnings(warnings);
    return Exit::Done;
}
}  // namespace kite::cli
