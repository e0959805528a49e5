#include "soak/Case.h"

#include <kite/scene/SceneFile.h>

#include <algorithm>
#include <set>

namespace kite::soak
{
namespace
{
constexpr const char *IMPROVE = "improve_rounds=4";

bool startsAreClear(const Scene &scene)
{
    for (const SceneRobot &robot : scene.robots)
        for (const Shape &part : robot.model.shapesAt(robot.start.data()))
            if (scene.map->findContact(part, scene.rules.clearance))
                return false;
    return true;
}

/// Each choice is a list of settings, of which at most one is taken.
std::vector<Words> choicesOf(const std::string &planner, bool plansTeams)
{
    if (planner.rfind("control::", 0) == 0)
        return {};
    std::vector<Words> choices = {{"extend=random", "exact=on", "ranking=off", "epsilon=0", "epsilon=0.5"},
                                  {"attempts=1", "attempts=30", "skip=3"}};
    if (plansTeams)
        choices.push_back({"landing=off", "smoothing=off"});
    if (planner == "kite::LNS")
        choices.push_back({"roadmap=off", "lacam=off"});
    if (planner == "kite::KCBS" || planner == "kite::Prioritized")
        choices.insert(choices.end(), {{"low_level=guided"}, {"iterations=30", "iterations=500"}, {"goal_bias=0.5"}});
    if (planner == "kite::KCBS")
        choices.insert(choices.end(), {{"node_order=cost", "node_order=conflicts"},
                                       {"pruning=on", "pruning=off"},
                                       {"merge_bound=0", "merge_bound=1", "merge_bound=3"}});
    return choices;
}
}  // namespace

std::string Case::arguments() const
{
    std::string words = text("--planner ", request.planner, " --seed ", request.seed, " --time ", request.time,
                             " --improve ", request.improve, " --threads ", request.threads);
    for (const std::string &setting : request.settings)
        words += " --set " + setting;
    return words;
}

bool Case::improves() const
{
    return request.improve > 0 || std::count(request.settings.begin(), request.settings.end(), IMPROVE) > 0;
}

Words Case::features() const
{
    std::set<std::string> found;
    const auto note = [&](const char *name, bool has)
    {
        if (has)
            found.insert(name);
    };
    note("crowd", isCrowd);
    note("delay", scene.rules.delay > 0 && scene.robots.size() > 1);
    note("improvement", plansTeams && improves());
    note("map", scene.map != nullptr);
    note("threads", plansTeams && request.threads > 1 && (improves() || scene.robots.size() >= 40));
    for (const Shape &obstacle : scene.obstacles)
        note("polygon", obstacle.outline != nullptr);
    for (const SceneRobot &robot : scene.robots)
    {
        note("footprint", !robot.model.footprint.empty());
        note("steering rate", robot.model.dynamics == RobotModel::Dynamics::Car);
        note("rotor", robot.model.isRotor());
        note("acrobot", !robot.model.hasPosition());
        note("stops", !robot.stops.empty());
        note("tight goal", robot.goalRadius <= 0.05);
    }
    return {found.begin(), found.end()};
}

Case drawCase(std::uint64_t seed)
{
    const Words forTeams = {"kite::LNS",  "kite::LNS",         "kite::KCBS",
                            "kite::KCBS", "kite::Prioritized", "kite::JointRRT"};
    const Words forOne = {"kite::RRT",    "kite::EST",          "kite::PDST",        "kite::KPIECE1",
                          "control::RRT", "control::EST",       "control::PDST",     "control::KPIECE1",
                          "control::SST", "control::SyclopRRT", "control::SyclopEST"};
    const Fleet fleet = drawFleet(seed / SEEDS_PER_FLEET);
    Random random(seed);

    Case drawn;
    run::Request &request = drawn.request;
    drawn.plansTeams = random.chance(0.8);
    request.planner = oneOf(random, drawn.plansTeams ? forTeams : forOne);
    request.seed = seed;
    drawn.isCrowd = request.planner == "kite::LNS" && random.chance(0.04);
    const bool withStops = request.planner == "kite::LNS" && random.chance(0.25);
    request.threads = random.chance(drawn.isCrowd ? 0.5 : 0.1) ? 2 : 1;
    request.cacheFolder.clear();
    if (request.planner.rfind("kite::", 0) == 0)
        request.settings = fleet.bundleSettings;
    for (const Words &choice : choicesOf(request.planner, drawn.plansTeams))
        if (random.chance(0.3))
            request.settings.push_back(oneOf(random, choice));
    if (drawn.plansTeams && random.chance(0.3))
        request.settings.emplace_back(IMPROVE);

    const bool isAlone = !drawn.plansTeams || !fleet.kinds[0].hasPosition();
    const unsigned most = isAlone ? 1 : request.planner == "kite::JointRRT" ? 3 : random.chance(0.1) ? 16 : 5;
    for (const unsigned robots = random.between(1, most);;)
        try
        {
            // The map has no file, so it goes round the reader, and the starts are held to it here.
            Scene scene = drawn.isCrowd ? drawCrowd(random) : drawScene(fleet, robots, withStops, random);
            const OccupancyMapPtr map = std::move(scene.map);
            drawn.scene = parseScene(toYaml(scene));
            drawn.scene.map = map;
            if (!map || startsAreClear(drawn.scene))
                return drawn;
        }
        catch (const Error &)
        {
            continue;
        }
}
}  // namespace kite::soak
