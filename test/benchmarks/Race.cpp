// Races OMPL's stock planners with and without kite::install, on systems that tell the library nothing.
//     race [system=car,...] [planner=RRT,...] [world=clutter|trap|maze] [trials=N] [limit=SECONDS] [first=yes]
//          [OPTION=VALUE ...]
#include "extend/Systems.h"

#include <kite/extend/Install.h>
#include <kite/support/Names.h>
#include <kite/support/Parameter.h>
#include <ompl/control/SimpleDirectedControlSampler.h>
#include <ompl/control/planners/est/EST.h>
#include <ompl/control/planners/kpiece/KPIECE1.h>
#include <ompl/control/planners/pdst/PDST.h>
#include <ompl/control/planners/rrt/RRT.h>
#include <ompl/control/planners/sst/SST.h>

#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>
#include <ctime>

namespace
{
using namespace kite;
using namespace kite::test;

struct Settings
{
    std::string systems, planners = "rrt,est,kpiece1,pdst";
    enum class Place
    {
        Clutter,
        Trap,
        Maze
    } world = Place::Clutter;
    unsigned trials = 40, seed = 1;
    double limit = 0.25;
    bool stock = true, knowsGoal = true, first = false;
    InstallOptions options;
};

struct Entrant
{
    const char *name, *key;
    bool isDirected;
    ob::PlannerPtr (*make)(const oc::SpaceInformationPtr &);
};

template <class Planner>
ob::PlannerPtr make(const oc::SpaceInformationPtr &si)
{
    return std::make_shared<Planner>(si);
}

constexpr Entrant ENTRANTS[] = {{"RRT", "rrt", true, make<oc::RRT>},
                                {"EST", "est", true, make<oc::EST>},
                                {"KPIECE1", "kpiece1", false, make<oc::KPIECE1>},
                                {"PDST", "pdst", true, make<oc::PDST>},
                                {"SST", "sst", false, make<oc::SST>}};

struct Result
{
    double seconds = 0;  ///< The mean. A run that fails counts as the time that it took.
    double pathSeconds = 0;
    unsigned solved = 0, broken = 0;
};

/// Processor time, which other programs disturb less than the time of day.
double now()
{
    return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

/// Adds one trial to the result. `rollouts` is the k of OMPL's own directed sampler; 0 installs KiTE.
void runTrial(const Settings &settings, System (*system)(), const Entrant &entrant, unsigned rollouts, unsigned trial,
              Result &result)
{
    const World world = std::array{clutter, trap, maze}[static_cast<std::size_t>(settings.world)]();
    const oc::SimpleSetupPtr setup = makeSetup(system(), world, trial);
    const oc::SpaceInformationPtr si = setup->getSpaceInformation();
    setup->setPlanner(entrant.make(si));
    setup->setup();
    double began = now();
    if (rollouts > 0)
        si->setDirectedControlSamplerAllocator(
            [rollouts](const oc::SpaceInformation *space)
            { return std::make_shared<oc::SimpleDirectedControlSampler>(space, rollouts); });
    else if (const auto installation =
                 settings.knowsGoal ? install(*setup, settings.options) : install(si, settings.options);
             !settings.first)
    {
        installation->bundle();
        began = now();
    }
    unsigned calls = 0;
    setup->getPlanner()->solve(
        ob::PlannerTerminationCondition([&] { return ++calls % 64 == 0 && now() > began + settings.limit; }));
    result.seconds += (now() - began) / settings.trials;
    if (!setup->haveExactSolutionPath())
        return;
    ++result.solved;
    result.pathSeconds += setup->getSolutionPath().length();
    result.broken += setup->getSolutionPath().check() ? 0 : 1;
}

Result run(const Settings &settings, System (*system)(), const Entrant &entrant, unsigned rollouts)
{
    static void *const shared =
        mmap(nullptr, sizeof(Result), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (shared == MAP_FAILED)
        throw Error("There is no memory to share with a trial");
    Result &result = *new (shared) Result;
    for (unsigned trial = 0; trial < settings.trials; ++trial)
        if (!settings.first)
            runTrial(settings, system, entrant, rollouts, trial, result);
        else if (fork() == 0)
        {
            ompl::msg::noOutputHandler();
            ompl::RNG::setSeed(settings.seed * settings.trials + trial);
            runTrial(settings, system, entrant, rollouts, trial, result);
            _exit(0);
        }
        else if (int status = 0; wait(&status) < 0 || status != 0)
            throw Error("Trial ", trial, " of ", system().name, " did not finish");
    result.pathSeconds /= std::max(result.solved, 1U);
    return result;
}

Settings read(int count, char **arguments)
{
    Settings settings;
    ob::ParamSet set;
    settings.options.declareIn(set);
    declare(set, "world", settings.world, {"clutter", "trap", "maze"}, "The obstacles and trips");
    declare(set, "trials", settings.trials, 1, 100000, "Runs of each planner with each sampler");
    declare(set, "seed", settings.seed, 1, ~0U, "Seeds OMPL");
    declare(set, "limit", settings.limit, 0, 3600, "Seconds for each run");
    declare(set, "stock", settings.stock, "Whether to run OMPL's own samplers too");
    declare(set, "knows_goal", settings.knowsGoal, "Whether to install on the setup, not its space information");
    declare(set, "first", settings.first, "Whether each run is a new process, whose time includes making the bundle");
    for (const std::string &argument : std::vector<std::string>(arguments + 1, arguments + count))
    {
        const std::string name = argument.substr(0, argument.find('=')),
                          value = argument.substr(argument.find('=') + 1);
        if (name == "system" || name == "planner")
            (name == "system" ? settings.systems : settings.planners) = folded(value);
        else if (set.hasParam(name))
            set[name].setValue(value);
        else
            throw Error("There is no setting '", name, "'");
    }
    return settings;
}

bool isListed(const std::string &name, const std::string &list)
{
    return list.empty() || text(',', list, ',').find(text(',', name, ',')) != std::string::npos;
}
}  // namespace

int main(int count, char **arguments)
try
{
    const Settings settings = read(count, arguments);
    ompl::msg::setLogLevel(ompl::msg::LOG_ERROR);
    ompl::RNG::setSeed(settings.seed);
    std::puts("system      planner | stock: solved       ms  path s | KiTE: solved       ms  path s |   gain");
    unsigned broken = 0;
    for (const auto system : allSystems())
        for (const Entrant &entrant : ENTRANTS)
        {
            if (!isListed(system().name, settings.systems) || !isListed(entrant.key, settings.planners))
                continue;
            Result stock = settings.stock ? run(settings, system, entrant, 1) : Result();
            if (settings.stock && entrant.isDirected)
                stock = std::min(stock, run(settings, system, entrant, 10),
                                 [](const Result &a, const Result &b) { return a.seconds < b.seconds; });
            const Result ours = run(settings, system, entrant, 0);
            std::printf("%-11s %-7s | %13u %8.2f %7.1f | %12u %8.2f %7.1f | %6.1f\n", system().name.c_str(),
                        entrant.name, stock.solved, 1e3 * stock.seconds, stock.pathSeconds, ours.solved,
                        1e3 * ours.seconds, ours.pathSeconds, stock.seconds / ours.seconds);
            broken += ours.broken;
        }
    std::printf("%u of KiTE's paths fail PathControl::check()\n", broken);
    return broken == 0 ? 0 : 1;
}
catch (const std::exception &error)
{
    std::fprintf(stderr, "race: %s\n", error.what());
    return 2;
}
