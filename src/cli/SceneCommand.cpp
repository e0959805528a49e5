#include "cli/Commands.h"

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
std::string listChoices()
{
    std::ostringstream out;
    out << "kinds:\n";
    for (const SceneKind &kind : sceneKinds())
        out << "  " << std::left << std::setw(17) << kind.name << kind.description << '\n';
    out << "\nrobot types:\n  " << joined(RobotModel::types(), "\n  ");
    return out.str();
}

/// A comment with the command that makes the scene again.
std::string headingOf(const SceneRecipe &recipe, bool isPaper)
{
    std::string kind = folded(recipe.kind);
    std::replace(kind.begin(), kind.end(), ' ', '_');
    std::string line = text("# kite scene ", kind, " --robots ", recipe.robots);
    for (const std::string &type : recipe.types)
        line += " --type " + RobotModel::named(type).type;
    if (isPaper)
        line += " --rules paper";
    if (recipe.rules.clearance > 0)
        appendNumber(line += " --clearance ", recipe.rules.clearance);
    return text(line, " --seed ", recipe.seed, '\n');
}
}  // namespace

Exit runScene(Arguments &arguments)
{
    SceneRecipe recipe;
    std::string rules = "default";
    double clearance = 0;
    std::optional<std::string> out;
    arguments.operand("KIND", recipe.kind);
    arguments.option("robots", "N", recipe.robots, "the size of the team; the workspace grows with it");
    arguments.option("type", "TYPE", recipe.types, "a robot type; several are given to the robots in turn");
    arguments.option("rules", "NAME", rules, "'default', or 'paper' for moving, sampled and body");
    arguments.option("clearance", "METRES", clearance, "the least gap from a body to anything else");
    arguments.option("seed", "S", recipe.seed, "the same seed gives the same scene");
    arguments.option("out", "SCENE", out, "the YAML file to write, in place of standard output");
    arguments.epilogue(listChoices());
    arguments.parse();

    const auto choice = findName(rules, {"default", "paper"});
    if (!choice)
        throw Error("--rules must be 'default' or 'paper', not ", inQuotes(rules));
    if (out && folded(std::filesystem::path(*out).extension().string()) == ".json")
        throw Error(*out, ": scenes are written as YAML, so end the name in .yaml");
    const bool isPaper = *choice == 1;
    recipe.rules = isPaper ? Rules::paper() : Rules();
    recipe.rules.clearance = clearance;

    const Scene scene = generateScene(recipe);
    const std::string content = headingOf(recipe, isPaper) + toYaml(scene);
    if (!out)
    {
        std::cout << content;
        return Exit::Done;
    }
    replaceFile(*out, content);
    std::cerr << *out << ": " << scene.robots.size() << " robots and " << scene.obstacles.size() << " obstacles in "
              << scene.max.x() << " x " << scene.max.y() << (scene.dimensions == 3 ? text(" x ", scene.max.z()) : "")
              << " m\n";
    return Exit::Done;
}
}  // namespace kite::cli
