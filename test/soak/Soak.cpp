// Plans for random scenes, and reports each invalid plan, error, crash and missed deadline with its seed.

#include "soak/Referee.h"

#include <kite/scene/PlanFile.h>
#include <kite/support/Files.h>

#include <unistd.h>

#include <chrono>
#include <csignal>
#include <iomanip>
#include <iostream>

namespace kite::soak
{
namespace
{
/// In seconds.
constexpr double MAX_LATENESS = 0.05;
/// Crowds get more time, and so do robots with steps a tenth as long.
constexpr double CROWD_TIME_FACTOR = 15, FLIGHT_TIME_FACTOR = 5;

std::string lastWords;

void reportCrash(int signal)
{
    [[maybe_unused]] const ssize_t written = ::write(STDOUT_FILENO, lastWords.data(), lastWords.size());
    std::signal(signal, SIG_DFL);
    std::raise(signal);
}

struct Tally
{
    unsigned runs = 0, solved = 0;
    double lateness = 0;

    void operator+=(const Tally &other)
    {
        runs += other.runs;
        solved += other.solved;
        lateness = std::max(lateness, other.lateness);
    }
};

void print(const std::string &heading, const std::map<std::string, Tally> &tallies)
{
    std::cout << std::left << std::setw(20) << heading << "  scenes  solved  latest, ms\n"
              << std::fixed << std::setprecision(1);
    for (const auto &[name, tally] : tallies)
        std::cout << std::left << std::setw(20) << name << std::right << std::setw(8) << tally.runs << std::setw(8)
                  << tally.solved << std::setw(12) << tally.lateness * 1000 << '\n';
}

/// Gives the outcome, and for how many seconds after its deadline the caller had to wait for it.
std::pair<run::Outcome, double> timed(const Case &drawn)
{
    const auto start = std::chrono::steady_clock::now();
    run::Outcome outcome = drawn.solve();
    const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    const bool improves = outcome.plan && drawn.request.improve > 0;
    const double deadline =
        improves ? std::min(outcome.firstPlanTime, drawn.request.time) + drawn.request.improve : drawn.request.time;
    return {std::move(outcome), seconds - deadline};
}

/// With its map, as ROS saves one.
void keepScene(Case drawn, const std::filesystem::path &folder, const std::string &seed)
{
    if (const OccupancyMapPtr &map = drawn.scene.map)
    {
        const auto &[width, height, side, origin] = map->info();
        std::string image = text("P5 ", width, ' ', height, " 255\n");
        for (unsigned y = height; y-- > 0;)
            for (unsigned x = 0; x < width; ++x)
                image += "\xFE\x00\xCD"[static_cast<int>(map->at({x, y}))];
        replaceFile(folder / (seed + ".pgm"), image);
        drawn.scene.mapFile = seed + ".map.yaml";
        replaceFile(folder / drawn.scene.mapFile,
                    text(std::setprecision(17), "{image: ", seed, ".pgm, resolution: ", side, ", origin: [", origin.x(),
                         ", ", origin.y(), ", 0], negate: 0, occupied_thresh: 0.65, free_thresh: 0.196}\n"));
    }
    replaceFile(folder / (seed + ".yaml"), "# " + drawn.arguments() + '\n' + toYaml(drawn.scene));
}

/// Gives what went wrong, or nothing.
std::string attempt(const Case &drawn, Tally &tally, const std::filesystem::path &keep)
try
{
    const std::string seed = text(drawn.request.seed);
    if (!keep.empty())
        keepScene(drawn, keep, seed);

    // Plugins and bundles are not on the clock, so a run without time loads them first.
    Case warmUp = drawn;
    warmUp.request.time = warmUp.request.improve = 0;
    warmUp.solve();

    auto [outcome, lateness] = timed(drawn);
    // A stall of the machine does not repeat.
    for (unsigned again = 0; again < 2 && lateness > MAX_LATENESS; ++again)
        lateness = std::min(lateness, timed(drawn).second);
    tally.solved += outcome.plan ? 1 : 0;
    tally.lateness = std::max(tally.lateness, lateness);
    if (outcome.plan && !keep.empty())
        writePlan(keep / (seed + ".json"), *outcome.plan, {outcome.planner, outcome.seed, outcome.planningTime});
    const std::string fault = faultOf(drawn.scene, outcome);
    return fault.empty() && lateness > MAX_LATENESS ? text("late by ", lateness, " s") : std::string(fault);
}
catch (const std::exception &error)
{
    return text("threw: ", error.what());
}

unsigned soak(std::uint64_t count, std::uint64_t first, double seconds, const std::filesystem::path &keep)
{
    std::map<std::string, Tally> byPlanner, byFeature;
    Tally all;
    unsigned failures = 0;
    for (std::uint64_t seed = first; seed - first < count; ++seed)
    {
        lastWords = text("seed ", seed, ": crashed\n");
        Case drawn = drawCase(seed);
        drawn.request.time = seconds * (drawn.isCrowd               ? CROWD_TIME_FACTOR
                                        : drawn.scene.step() < STEP ? FLIGHT_TIME_FACTOR
                                                                    : 1);
        // Rounds of improvement have no deadline unless they are given a time too.
        drawn.request.improve = seed % 5 == 0 ? drawn.request.time / 4 : drawn.improves() ? drawn.request.time : 0;
        Tally tally{1};
        const std::string fault = attempt(drawn, tally, keep);
        all += tally;
        byPlanner[drawn.request.planner] += tally;
        for (const std::string &feature : drawn.features())
            byFeature[feature] += tally;
        if (!fault.empty())
        {
            ++failures;
            std::cout << "seed " << seed << ": " << fault << " (" << drawn.arguments() << ')' << std::endl;
        }
    }
    print("planner", byPlanner);
    print("feature", byFeature);
    std::cout << failures << " of " << count << " scenes failed, and " << all.solved << " were solved\n";
    return failures;
}
}  // namespace
}  // namespace kite::soak

int main(int argc, char **argv)
try
{
    if (argc < 3 || argc > 5)
        throw kite::Error("it takes two to four arguments");
    ompl::msg::setLogLevel(ompl::msg::LOG_NONE);
    for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT})
        std::signal(signal, kite::soak::reportCrash);
    const unsigned failures = kite::soak::soak(std::stoull(argv[1]), std::stoull(argv[2]),
                                               argc > 3 ? std::stod(argv[3]) : 0.03, argc > 4 ? argv[4] : "");
    return failures == 0 ? 0 : 1;
}
catch (const std::exception &error)
{
    std::cerr << "soak: " << error.what() << "\nusage: soak COUNT FIRST_SEED [SECONDS [FOLDER]]\n"
              << "SECONDS is each scene's time limit, 0.03 by default. FOLDER gets each scene and plan.\n";
    return 2;
}
