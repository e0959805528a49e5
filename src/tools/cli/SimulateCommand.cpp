#include "cli/Commands.h"
#include "cli/LoadTeam.h"
#include "cli/Planning.h"
#include "models/OwnModel.h"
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
/// All steps of an endless shift are kept, to be checked.
constexpr double MAX_ROBOT_STEPS = 4e7;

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

void reportShift(const run::Shift &shift, const PlanStats &stats, std::optional<double> endless)
{
    const double seconds = endless.value_or(shift.errands.empty() ? 0 : shift.errands.back());
    std::cout << std::fixed << std::setprecision(1) << shift.errands.size() << " errands in " << seconds
              << " s: " << (seconds > 0 ? 60 * static_cast<double>(shift.errands.size()) / seconds : 0)
              << " a minute; ";
    if (endless)
        std::cout << "the longest took " << shift.longestErrand << " s";
    else
        std::cout << "all robots are home at " << shift.plan->makespan() << " s";
    std::cout << ", checked\n"
              << stats.replans << " replans: median " << duration(stats.replanTimeMedian) << ", longest "
              << duration(stats.replanTimeMax) << "; all calls took " << duration(shift.callTime) << ", and setting up "
              << duration(shift.setupTime) << '\n';
    if (endless && shift.refusals > 0)
        std::cerr << "warning: " << shift.refusals << " errands were refused, as no way to their stations was found\n";
}

/// The maker must have made the scene's team.
run::Endless endlessShift(const Scene &scene, const std::string &file, double seconds, RobotMaker &maker)
{
    if (scene.stations.size() < 2)
        throw Error(file, ": --endless needs a list of at least 2 'stations' at the top of the scene");
    if (const double most = MAX_ROBOT_STEPS * scene.step() / static_cast<double>(scene.robots.size());
        !(seconds > 0 && seconds <= most))
        throw Error("--endless must be above 0 and, for this many robots, at most ", most, " s, not ", seconds);
    for (std::size_t robot = 0; robot < scene.robots.size(); ++robot)
        for (std::size_t station = 0; station < scene.stations.size(); ++station)
            if (const std::size_t size = scene.stations[station].goal.size();
                (size != scene.dimensions || !scene.robots[robot].model.hasPosition()) &&
                size != scene.robots[robot].start.size())
                throw Error(file, ": station ", station, " is neither a position nor a state of ", scene.label(robot));
    return {seconds, scene.stations.size(),
            [&](unsigned robot, std::size_t station)
            {
                const SceneStop &stop = scene.stations[station];
                return Stop{maker.makeGoal(scene.robots[robot].boundFor(stop), nullptr), stop.wait};
            }};
}

/// An endless shift is cut off wherever its robots are, so it is checked and drawn with those places as their goals.
Scene endingWith(Scene scene, const Plan &plan)
{
    scene.rules.arriveAtRest = false;
    for (std::size_t robot = 0; robot < scene.robots.size(); ++robot)
    {
        const Track &track = *plan.tracks[robot];
        const std::size_t size =
            scene.robots[robot].model.hasPosition() ? scene.dimensions : scene.robots[robot].start.size();
        scene.robots[robot].goal.assign(track.state(track.steps()), track.state(track.steps()) + size);
        scene.robots[robot].stops.clear();
    }
    return scene;
}

view::Throughput throughputOf(const run::Shift &shift)
{
    view::Throughput throughput{shift.errands, shift.side, {}};
    for (const auto &[square, seconds] : shift.waits)
        throughput.waits.emplace_back(
            shift.side * Point(static_cast<double>(square[0]), static_cast<double>(square[1]), 0), seconds);
    return throughput;
}
}  // namespace

Exit runSimulate(Arguments &arguments)
{
    std::string input, out, page;
    double overstay = 0;
    std::optional<unsigned> threads, robots;
    std::optional<double> goalRadius, endless;
    FleetOptions options;
    arguments.operand("SCENE", input);
    arguments.option("endless", "SECONDS", endless, "send each idle robot to a random one of the scene's stations");
    arguments.option("robots", "N", robots, "take only the first N robots");
    arguments.option("latency", "SECONDS", options.latency, "what an answer takes to reach the robots");
    arguments.option("overstay", "SECONDS", overstay, "each stop lasts up to this much longer than planned");
    bindGoalRadius(arguments, goalRadius);
    arguments.option("seed", "S", options.seed, "of the stations, the overstays and the searches");
    arguments.option("threads", "N", threads, "has no effect: a fleet plans on one thread");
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
    const Scene scene = readScene(input, robots.value_or(0), &warnings, goalRadius);
    printWarnings(warnings);
    RobotMaker maker(scene);
    const Team team = maker.makeTeam({});
    const run::Shift shift = run::simulate(
        team, options, overstay, endless ? std::optional(endlessShift(scene, input, *endless, maker)) : std::nullopt);
    const Scene driven = endless && shift.plan ? endingWith(scene, *shift.plan) : scene;
    const std::optional<Fault> fault = shift.plan ? checkPlan(driven, *shift.plan) : std::nullopt;
    if (!shift.plan || fault)
    {
        std::cerr << "kite: the shift "
                  << (fault ? "broke the rules: " + fault->describe() : "was not finished: " + shift.failure) << '\n';
        return Exit::Failed;
    }
    const PlanStats stats = statsOf(shift, options.seed);
    reportShift(shift, stats, endless);
    if (!out.empty())
    {
        writePlan(out, *shift.plan, stats);
        std::cerr << "wrote " << out << '\n';
    }
    if (!page.empty())
    {
        view::Drawing drawing = view::draw(driven, std::filesystem::path(input).stem(), *shift.plan, stats);
        drawing.throughput = throughputOf(shift);
        view::write(page, drawing);
        std::cerr << "wrote " << page << '\n';
    }
    return Exit::Done;
}
}  // namespace kite::cli
