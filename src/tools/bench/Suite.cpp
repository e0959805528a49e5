#include "bench/Suite.h"
#include "bench/Trial.h"
#include "files/SceneReader.h"
#include "files/Yaml.h"

#include <kite/app/Problem.h>
#include <kite/support/Files.h>
#include <kite/support/Names.h>

#include <algorithm>
#include <numeric>
#include <set>

namespace kite::bench
{
namespace
{
constexpr std::size_t MAX_SUITE_BYTES = 1 << 20, MOST_VARIANTS = 1000;
constexpr unsigned MOST_ROBOTS = 100000, LAST_SEED = std::numeric_limits<unsigned>::max();

/// A parameter and the values to try.
using Choice = std::pair<std::string, std::vector<std::string>>;

std::vector<yaml::Node> oneOrMore(const yaml::Node &node, const std::string &what)
{
    std::vector<yaml::Node> items = node.isList() ? node.items(what) : std::vector{node};
    if (items.empty())
        node.fail(what, " is an empty list");
    return items;
}

unsigned wholeNumber(const yaml::Node &node, const std::string &what, unsigned least, unsigned most)
{
    const double value = node.number(what);
    if (value < least || value > most || value != std::floor(value))
        node.fail(what, " must be a whole number from ", least, " to ", most, ", not ", node.string(what));
    return static_cast<unsigned>(value);
}

std::vector<unsigned> wholeNumbers(const yaml::Node &node, const std::string &what, unsigned least, unsigned most)
{
    std::vector<unsigned> values;
    std::set<unsigned> seen;
    for (const yaml::Node &item : oneOrMore(node, what))
        if (!seen.insert(values.emplace_back(wholeNumber(item, what, least, most))).second)
            item.fail(what, " lists ", values.back(), " twice");
    return values;
}

double amount(const yaml::Fields &fields, const std::string &key, double fallback, bool mayBeZero)
{
    const auto node = fields.find(key);
    const double value = node ? node->number(key) : fallback;
    if (node && (value < 0 || (value == 0 && !mayBeZero)))
        node->fail(key, mayBeZero ? " must not be negative" : " must be positive");
    return value;
}

std::string nameOr(const yaml::Fields &fields, const std::string &key, const std::string &fallback)
{
    const auto node = fields.find(key);
    const std::string name = node ? oneLine(node->string(key)) : "";
    return name.empty() ? oneLine(fallback) : name;
}

std::vector<Choice> readChoices(const yaml::Fields &fields)
{
    std::vector<Choice> choices;
    if (const auto set = fields.find("set"))
        for (const auto &[key, values] : set->entries("set"))
        {
            Choice choice{key.string("a parameter's name"), {}};
            if (folded(choice.first) == "seed")
                key.fail("give seeds with the suite's 'seeds', not as a parameter");
            if (std::any_of(choices.begin(), choices.end(), [&](const Choice &c) { return c.first == choice.first; }))
                key.fail("the parameter '", choice.first, "' is given twice");
            for (const yaml::Node &value : oneOrMore(values, choice.first))
                choice.second.push_back(value.string(choice.first));
            choices.push_back(std::move(choice));
        }
    return choices;
}

SceneRecipe readRecipe(const yaml::Node &node, const std::filesystem::path &folder)
{
    SceneRecipe recipe;
    if (node.isScalar())
    {
        recipe.kind = node.string("generate");
        return recipe;
    }
    const yaml::Fields fields = node.fields("generate", {"kind", "from", "type", "rules", "seed", "radius",
                                                         "goal_radius", "cell_size", "unknown", "headings"});
    if (const auto from = fields.find("from"))
    {
        if (fields.find("kind"))
            node.fail("'generate' takes either 'kind' or 'from'");
        recipe.file = folder / from->string("from");
        recipe.robots = 0;
    }
    else
        recipe.kind = fields.require("kind").string("kind");
    if (const auto radius = fields.find("radius"))
        recipe.radius = radius->number("radius");
    if (const auto radius = fields.find("goal_radius"))
        recipe.goalRadius = radius->number("goal_radius");
    recipe.map.cellSize = amount(fields, "cell_size", recipe.map.cellSize, false);
    if (const auto unknown = fields.find("unknown"))
        recipe.map.unknownIsFree = unknown->choice("unknown", {"blocked", "free"}) == 1;
    if (const auto headings = fields.find("headings"))
        recipe.clockwise = headings->choice("headings", {"clockwise", "anticlockwise"}) == 0;
    if (const auto types = fields.find("type"))
        for (const yaml::Node &type : oneOrMore(*types, "type"))
            recipe.types.push_back(type.string("type"));
    if (const auto rules = fields.find("rules"))
        recipe.rules = readRules(*rules);
    if (const auto seed = fields.find("seed"))
        recipe.seed = wholeNumber(*seed, "seed", 0, LAST_SEED);
    return recipe;
}

void addProblems(Suite &suite, const yaml::Node &node, const std::filesystem::path &folder)
{
    Problem problem;
    problem.place = node.place();
    if (node.isScalar())
    {
        problem.file = folder / node.string("a scene");
        problem.name = oneLine(problem.file.stem().string());
        return suite.problems.push_back(problem);
    }
    const yaml::Fields fields = node.fields("a scene", {"name", "file", "generate", "robots", "set"});
    const auto file = fields.find("file"), recipe = fields.find("generate"), sizes = fields.find("robots");
    if (file.has_value() == recipe.has_value())
        node.fail("a scene needs either 'file' or 'generate'");
    if (file)
        problem.file = folder / file->string("file");
    if (recipe)
        problem.recipe = readRecipe(*recipe, folder);
    std::vector<std::string> words = problem.recipe.types;
    const std::filesystem::path &source = file ? problem.file : problem.recipe.file;
    words.insert(words.begin(), source.empty() ? problem.recipe.kind : source.stem().string());
    problem.name = nameOr(fields, "name", joined(words, " "));
    for (const auto &[key, values] : readChoices(fields))
    {
        if (values.size() > 1)
            node.fail("a scene sets one value of '", key, "'; to compare several, list them under a planner");
        problem.settings.push_back(key + "=" + values[0]);
    }
    for (const unsigned robots : sizes ? wholeNumbers(*sizes, "robots", 1, MOST_ROBOTS) : std::vector{0U})
        suite.problems.emplace_back(problem).robots = robots;
}

/// Each variant with each value. The label shows what varies, and what is fixed too if `showFixed`.
std::vector<Variant> multiplied(const std::vector<Variant> &variants, const Choice &choice, bool showFixed)
{
    if (variants.size() * choice.second.size() > MOST_VARIANTS)
        throw Error(variants[0].place, ": this planner has more than ", MOST_VARIANTS, " variants");
    std::vector<Variant> product;
    for (const Variant &variant : variants)
        for (const std::string &value : choice.second)
        {
            Variant &next = product.emplace_back(variant);
            next.settings.push_back(choice.first + "=" + value);
            if (showFixed || choice.second.size() > 1)
                next.label += " " + oneLine(next.settings.back());
        }
    return product;
}

void addVariants(Suite &suite, const yaml::Node &node, const std::vector<Choice> &common)
{
    std::optional<yaml::Fields> fields;
    if (!node.isScalar())
        fields = node.fields("a planner", {"name", "label", "set"});
    const std::string planner = (fields ? fields->require("name") : node).string("a planner's name");
    const std::vector<Choice> own = fields ? readChoices(*fields) : std::vector<Choice>{};
    std::vector<Variant> variants{
        {fields ? nameOr(*fields, "label", planner) : oneLine(planner), planner, {}, node.place()}};
    for (const Choice &choice : own)
        variants = multiplied(variants, choice, fields && !fields->find("label"));
    for (const Choice &choice : common)
        if (std::none_of(own.begin(), own.end(), [&](const Choice &mine) { return mine.first == choice.first; }))
            variants = multiplied(variants, choice, false);
    for (Variant &variant : variants)
    {
        const auto isNamesake = [&](const Variant &other) { return other.label == variant.label; };
        if (std::any_of(suite.variants.begin(), suite.variants.end(), isNamesake))
            node.fail("two planners are called '", variant.label, "'; give one of them another label");
        suite.variants.push_back(std::move(variant));
    }
}

Suite readYamlSuite(const std::filesystem::path &path, Warnings *warnings)
{
    const yaml::Node root = yaml::Node::parse(readFile(path, MAX_SUITE_BYTES), path.string(), warnings);
    const yaml::Fields fields = root.fields(
        "the suite", {"name", "scenes", "planners", "set", "seeds", "time", "improve", "threads", "memory"});
    Suite suite;
    suite.name = nameOr(fields, "name", path.stem().string());
    suite.time = amount(fields, "time", suite.time, false);
    suite.improve = amount(fields, "improve", suite.improve, true);
    suite.memory = amount(fields, "memory", suite.memory, true);
    if (const auto threads = fields.find("threads"))
        suite.threads = wholeNumber(*threads, "threads", 1, 1024);
    const auto seeds = fields.find("seeds");
    suite.seeds = !seeds            ? firstSeeds(10)
                  : seeds->isList() ? wholeNumbers(*seeds, "seeds", 0, LAST_SEED)
                                    : firstSeeds(wholeNumber(*seeds, "seeds", 1, MOST_SEEDS));
    for (const yaml::Node &scene : oneOrMore(fields.require("scenes"), "scenes"))
        addProblems(suite, scene, path.parent_path());
    const std::vector<Choice> common = readChoices(fields);
    for (const yaml::Node &planner : oneOrMore(fields.require("planners"), "planners"))
        addVariants(suite, planner, common);
    return suite;
}

Suite readAppSuite(const std::filesystem::path &path, Warnings *warnings)
{
    const app::Problem problem = app::readProblem(path, warnings);
    Suite suite;
    suite.name = oneLine(problem.name.empty() ? path.stem().string() : problem.name);
    suite.problems.push_back({suite.name, 0, path, {}, {}, path.string()});
    suite.time = problem.benchmark.timeLimit;
    suite.memory = problem.benchmark.memoryLimit;
    if (problem.benchmark.runCount < 1 || problem.benchmark.runCount > MOST_SEEDS)
        throw Error(path.string(), ": run_count must be from 1 to ", MOST_SEEDS);
    suite.seeds = firstSeeds(problem.benchmark.runCount);
    std::multiset<std::string> labels;
    for (const app::PlannerEntry &entry : problem.planners)
    {
        // Such a file may list one planner several times, under one name.
        const std::string label = oneLine(entry.label);
        const std::size_t count = labels.count(*labels.insert(label));
        suite.variants.push_back(
            {count > 1 ? text(label, " #", count) : label, entry.planner, entry.settings, path.string()});
    }
    if (suite.variants.empty())
        throw Error(path.string(), ": there is no planner to run; list some under [planner], such as 'rrt='");
    return suite;
}
}  // namespace

std::vector<unsigned> firstSeeds(unsigned count)
{
    std::vector<unsigned> seeds(count);
    std::iota(seeds.begin(), seeds.end(), 1);
    return seeds;
}

Suite readSuite(const std::filesystem::path &path, Warnings *warnings)
{
    return app::isProblemFile(path) ? readAppSuite(path, warnings) : readYamlSuite(path, warnings);
}
}  // namespace kite::bench
