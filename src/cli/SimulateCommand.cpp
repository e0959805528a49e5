#include "cli/Commands.h"
#include "cli/LoadTeam.h"
#include "cli/Planning.h"
#include "run/Run.h"
#include "run/Shift.h"
#include "view/View.h"

#include <numeric>

namespace kite::cli
{
namespace
{
/// In seconds.
constexpr double MAX_OVERSTAY = 3600;

PlanStats statsOf(const run::Shift &shift, std::uint64_t seed)
{
    const std::vector<double> &times = shift.replanTimes;
    return {"kite::Fleet",
            seed,
            std::accumulate(times.begin(), times.end(), shift.setupTime),
            times.size(),
            times.empty() ? 0 : times[times.size() / 2],
            times.empty() ? 0 : times.back()};
}

void reportShift(const run::Shift &shift, const PlanStats &stats)
{
    std::cout << std::fixed << std::setprecision(1) << shift.errands << " errands in " << shift.lastErrand
              << " s: " << (shift.lastErrand > 0 ? 60 * static_cast<double>(shift.errands) / shift.lastErrand : 0)
              << " a minute; all robots are home at " << shift.plan->makespan() << " s, checked\n"
              << stats.replans << " replans: median " << duration(stats.replanTimeMedian) << ", longest "
              << duration(stats.replanTimeMax) << "; setting up took " << duration(shift.setupTime) << '\n';
}
}  // namespace

Exit runSimulate(Arguments &arguments)
{
    std::string input, out, page;
    double overstay = 0;
    std::optional<unsigned> threads;
    std::optional<double> goalRadius;
    FleetOptions options;
    arguments.operand("SCENE", input);
    arguments.option("overstay", "SECONDS", overstay, "each stop lasts up to this much longer than planned");
    bindGoalRadius(arguments, goalRadius);
    arguments.option("seed", "S", options.seed, "of the overstays and the searches");
    arguments.option("threads", "N", threads, "for building roadmaps; a replan takes one (default: all cores)");
    arguments.option("out", "PLAN", out, "write what the robots did, as JSON if the name ends in .json");
    arguments.option("view", "PAGE.html", page, "write a page that plays the shift");
    arguments.epilogue(
        "A robot learns its next stop only on leaving the last, and is planned for while the rest move.");
    arguments.parse();
    if (overstay > MAX_OVERSTAY)
        throw Error("--overstay must be at most ", MAX_OVERSTAY, " s, not ", overstay);
    if (app::isProblemFile(input))
        throw Error(input, ": simulate is for scenes; an OMPL.app problem has no stops");
    options.threads = countThreads(threads);
    options.bundle.cacheFolder = run::cacheFolder();
    checkOutputs(input, out, page);

    Warnings warnings;
    const Scene scene = readScene(input, 0, &warnings, goalRadius);
    printWarnings(warnings);
    const Team team = makeTeam(scene);
    const run::Shift shift = run::simulate(team, options, overstay);
    const std::optional<Fault> fault = shift.plan ? validate(team, *shift.plan) : std::nullopt;
    if (!shift.plan || fault)
    {
        std::cerr << "kite: the shift "
                  << (fault ? "broke the rules: " + fault->describe() : "was not finished: " + shift.failure) << '\n';
        return Exit::Failed;
    }
    const PlanStats stats = statsOf(shift, options.seed);
    reportShift(shift, stats);
    if (!out.empty())
    {
        writePlan(out, *shift.plan, stats);
        std::cerr << "wrote " << out << '\n';
    }
    if (!page.empty())
    {
        view::write(page, view::draw(scene, std::filesystem::path(input).stem(), *shift.plan, stats));
        std::cerr << "wrote " << page << '\n';
    }
    return Exit::Done;
}
}  // namespace kite::cli
