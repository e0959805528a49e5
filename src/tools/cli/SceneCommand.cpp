#include "cli/Commands.h"

#include "cli/LoadTeam.h"
#include "files/Text.h"
#include "support/Spelling.h"

#include <kite/scene/Generate.h>
#include <kite/scene/SceneFile.h>
#include <kite/support/Files.h>
#include <kite/support/Names.h>

#include <algorithm>
#include <iomanip>
#include <iostream>

namespace kite::cli
{
namespace
{
namespace fs = std::filesystem;

std::string listChoices()
{
    std::ostringstream out;
    out << "FILE is a MovingAI .scen, a CL-CBS or CSDO problem, or a map to put robots on at random: a ROS map's\n"
           "YAML or a MovingAI .map.\n\nkinds:\n";
    for (const SceneKind &kind : sceneKinds())
        out << "  " << std::left << std::setw(17) << kind.name << kind.description << '\n';
    out << "\nrobot types:\n  " << joined(RobotModel::types(), "\n  ");
    return out.str();
}

/// The option's place among the two names, if it was given.
std::optional<std::size_t> choiceOf(const char *option, const std::optional<std::string> &given,
                                    const std::vector<std::string> &names)
{
    const auto choice = given ? findName(*given, names) : std::nullopt;
    if (given && !choice)
        throw Error("--", option, " must be '", names[0], "' or '", names[1], "', not ", inQuotes(*given));
    return choice;
}

/// As a shell takes it, on one line.
std::string asWord(const std::string &path)
{
    if (path.find_first_of(" \t\n\r'\"\\$`&|;<>()*?#~[]{}!") == std::string::npos)
        return path;
    std::string word = "'";
    for (const char letter : path)
        word += letter == '\'' ? "'\\''" : std::string(1, letter == '\n' || letter == '\r' ? '?' : letter);
    return word + "'";
}

/// A comment with the command that makes the scene again.
std::string headingOf(const SceneRecipe &recipe, std::size_t robots, bool isPaper)
{
    std::string kind = folded(recipe.kind);
    std::replace(kind.begin(), kind.end(), ' ', '_');
    std::string line = text("# kite scene ", recipe.file.empty() ? kind : asWord(recipe.file), " --robots ", robots);
    for (const std::string &type : recipe.types)
        line += " --type " + RobotModel::named(type).type;
    if (isPaper)
        line += " --rules paper";
    if (recipe.rules.clearance > 0)
        appendNumber(line += " --clearance ", recipe.rules.clearance);
    if (recipe.radius)
        appendNumber(line += " --radius ", *recipe.radius);
    if (recipe.goalRadius)
        appendNumber(line += " --goal-radius ", *recipe.goalRadius);
    if (recipe.map.cellSize != MapOptions().cellSize)
        appendNumber(line += " --cell-size ", recipe.map.cellSize);
    if (recipe.map.unknownIsFree)
        line += " --unknown free";
    if (recipe.clockwise)
        line += *recipe.clockwise ? " --headings clockwise" : " --headings anticlockwise";
    return text(line, " --seed ", recipe.seed, '\n');
}

void checkSceneOutput(const fs::path &out, const Scene &scene, const fs::path &source)
{
    if (folded(out.extension().string()) == ".json")
        throw Error(out.string(), ": scenes are written as YAML, so end the name in .yaml");
    for (const fs::path &input : {source, scene.mapFile})
        if (std::error_code absent; fs::equivalent(out, input, absent))
            throw Error(out.string(), ": writing it would replace ", input.string());
}

/// How a scene file names its map: from its own folder where the two can be moved together, or else in full.
fs::path mapNameFor(const fs::path &mapFile, const std::optional<std::string> &out)
{
    // The map's own name stays, as a link to it may have its image beside it.
    fs::path full = fs::weakly_canonical(mapFile.parent_path()) / mapFile.filename();
    std::error_code absent;
    if (!out || fs::is_other(*out, absent))
        return full;
    const fs::path folder = fs::weakly_canonical(fs::absolute(*out).parent_path(), absent);
    const auto topOf = [](const fs::path &path)
    { return path.has_relative_path() ? *path.relative_path().begin() : fs::path(); };
    return topOf(folder) == topOf(full) ? full.lexically_relative(folder) : full;
}
}  // namespace

Exit runScene(Arguments &arguments)
{
    SceneRecipe recipe;
    std::string source;
    double clearance = 0;
    std::optional<unsigned> robots;
    std::optional<std::string> rules, unknown, headings, out;
    arguments.operand("KIND|FILE", source);
    arguments.option("robots", "N", robots, "the size of the team (default: 10, or all that FILE has)");
    arguments.option("type", "TYPE", recipe.types, "a robot type; several are given to the robots in turn");
    arguments.option("radius", "METRES", recipe.radius, "make each body a ball of this radius");
    arguments.option("goal-radius", "METRES", recipe.goalRadius, "how near each robot must come to its goal");
    arguments.option("rules", "NAME", rules, "'default', or 'paper' for moving, sampled and body");
    arguments.option("clearance", "METRES", clearance, "the least gap from a body to anything else");
    arguments.option("cell-size", "METRES", recipe.map.cellSize, "the side of a MovingAI map's cells");
    arguments.option("unknown", "NAME", unknown, "a ROS map's unknown cells are 'blocked' (default) or 'free'");
    arguments.option("headings", "NAME", headings,
                     "'clockwise' for CL-CBS, 'anticlockwise' for CSDO (default: as the file shows)");
    arguments.option("seed", "S", recipe.seed, "the same seed gives the same scene");
    arguments.option("out", "SCENE", out, "the YAML file to write, in place of standard output");
    arguments.epilogue(listChoices());
    arguments.parse();

    if (source.find_first_of("./") == std::string::npos)
        recipe.kind = source;
    else
        recipe.file = source;
    recipe.robots = robots || !recipe.file.empty() ? countRobots(robots) : recipe.robots;
    const bool isPaper = choiceOf("rules", rules, {"default", "paper"}) == 1U;
    recipe.rules = isPaper ? Rules::paper() : Rules();
    recipe.rules.clearance = clearance;
    recipe.map.unknownIsFree = choiceOf("unknown", unknown, {"blocked", "free"}) == 1U;
    if (const auto choice = choiceOf("headings", headings, {"clockwise", "anticlockwise"}))
        recipe.clockwise = *choice == 0;

    Warnings warnings;
    Scene scene = generateScene(recipe, &warnings);
    printWarnings(warnings);
    if (out)
        checkSceneOutput(*out, scene, recipe.file);
    if (scene.map)
        scene.mapFile = mapNameFor(scene.mapFile, out);
    const std::string content = headingOf(recipe, scene.robots.size(), isPaper) + toYaml(scene);
    if (!out)
    {
        std::cout << content;
        return Exit::Done;
    }
    replaceFile(*out, content);
    const Point size = scene.max - scene.min;
    std::cerr << *out << ": " << scene.robots.size() << (scene.robots.size() == 1 ? " robot " : " robots ")
              << (scene.map ? "on a map of " : text("and ", scene.obstacles.size(), " obstacles in ")) << size.x()
              << " x " << size.y() << (scene.dimensions == 3 ? text(" x ", size.z()) : "") << " m\n";
    return Exit::Done;
}
}  // namespace kite::cli
