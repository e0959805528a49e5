#include "cli/Commands.h"

#include "cli/LoadTeam.h"
#include "run/Run.h"
#include "support/Spelling.h"

#include <kite/bundle/BundleFile.h>
#include <kite/support/Names.h>
#include <kite/support/Parameter.h>

#include <iomanip>
#include <set>

namespace kite::cli
{
namespace
{
bool isSceneName(const std::string &name)
{
    const std::string ending = folded(std::filesystem::path(name).extension().string());
    return ending == ".yaml" || ending == ".yml" || ending == ".json" || app::isProblemFile(name);
}

/// The team of a scene, or one robot of a type. The workspace has no part in a built-in robot's bundle.
Team teamOf(const std::string &source)
{
    if (isSceneName(source))
        return loadTeam(source, 0, 0);
    const RobotModel model = RobotModel::named(source);
    Scene scene;
    scene.dimensions = model.dimensions();
    scene.max = {10, 10, scene.dimensions == 3 ? 10.0 : 0.0};
    const std::vector<double> state = model.restingAt(Point::Zero());
    scene.robots.push_back({model, state, state});
    return makeTeam(scene);
}

/// The robot that was asked for, or else the first of each kind.
std::vector<unsigned> chooseRobots(const Team &team, std::optional<unsigned> asked)
{
    if (asked && *asked >= team.size())
        throw Error("there is no robot ", *asked, ": they are numbered from 0 to ", team.size() - 1);
    if (asked)
        return {*asked};
    std::vector<unsigned> robots;
    std::set<const oc::SpaceInformation *> kinds;
    for (unsigned robot = 0; robot < team.size(); ++robot)
        if (kinds.insert(team[robot].si.get()).second)
            robots.push_back(robot);
    return robots;
}

/// As a planner with these settings would have them, so that it finds the bundle in the cache.
BundleOptions optionsFor(const Robot &robot, const std::vector<std::string> &settings)
{
    BundleOptions options = robot.bundle;
    ob::ParamSet parameters;
    options.declareIn(parameters);
    std::vector<std::string> keys;
    parameters.getParamNames(keys);
    for (const std::string &setting : settings)
    {
        const std::size_t equals = setting.find('=');
        if (equals == std::string::npos)
            throw Error("a setting is KEY=VALUE, not ", inQuotes(setting));
        const std::string key = setting.substr(0, equals);
        const auto index = findName(key, keys);
        if (!index)
            throw Error("a bundle has no parameter ", inQuotes(key), suggestion(key, keys), " It has ", joined(keys));
        parameters[keys[*index]].setValue(setting.substr(equals + 1));
    }
    options.edges = options.edges > 0 ? options.edges : robot.bundle.edges;
    options.radius = options.radius > 0 ? options.radius : robot.bundle.radius;
    return options;
}

std::string describeUse()
{
    BundleOptions options;
    ob::ParamSet parameters;
    options.declareIn(parameters);
    std::ostringstream out;
    out << "SOURCE is a robot type or a scene, whose bundles are made, or a bundle file, which is read.\n\nparameters:";
    for (const auto &[name, parameter] : parameters.getParams())
        out << "\n  " << std::left << std::setw(13) << name
            << static_cast<const Parameter &>(*parameter).getDescription();
    return out.str();
}

void print(const std::string &title, const EdgeBundle &bundle)
{
    const std::string lines = bundle.describe();
    std::cout << title << '\n' << lines << (lines.back() == '\n' ? "" : "\n");
}
}  // namespace

Exit runBundle(Arguments &arguments)
{
    std::string source;
    std::optional<unsigned> robot;
    std::vector<std::string> settings;
    std::optional<std::string> out, owner;
    arguments.operand("SOURCE", source);
    arguments.option("robot", "K", robot, "only the scene's robot K, counted from 0");
    arguments.option("set", "KEY=VALUE", settings, "a parameter of the bundle");
    arguments.option("out", "FILE.bundle", out, "the file to write, in place of the cache that 'kite plan' reads");
    arguments.option("for", "TYPE|SCENE", owner, "refuse a bundle file that was made for another robot");
    arguments.epilogue(describeUse());
    arguments.parse();

    const bool isFile = !isSceneName(source) && !findName(source, RobotModel::types()) &&
                        (source.find_first_of("./") != std::string::npos || std::filesystem::exists(source));
    if (isFile)
    {
        if (out || !settings.empty() || (robot && !owner))
            throw Error(source, " is read as a bundle file, which takes only --for, and --robot with that");
        const std::optional<Team> team = owner ? std::optional(teamOf(*owner)) : std::nullopt;
        print(source,
              team ? *loadBundle(source, *(*team)[chooseRobots(*team, robot).front()].si) : *loadBundle(source));
        return Exit::Done;
    }
    if (owner)
        throw Error("--for goes with a bundle file");

    const Team team = teamOf(source);
    const std::vector<unsigned> robots = chooseRobots(team, robot);
    if (out && robots.size() > 1)
        throw Error(source, " has ", robots.size(),
                    " kinds of robot, and a file holds one bundle: choose with --robot");
    for (const unsigned number : robots)
    {
        BundleOptions options = optionsFor(team[number], settings);
        options.cacheFolder = out ? "" : run::cacheFolder();
        const EdgeBundlePtr bundle = obtainBundle(*team[number].si, options);
        if (out)
            saveBundle(*bundle, *out);
        print(isSceneName(source) ? text(source, ", robot ", number) : source, *bundle);
    }
    return Exit::Done;
}
}  // namespace kite::cli
