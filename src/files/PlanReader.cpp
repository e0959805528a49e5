#include <kite/scene/PlanFile.h>

#include "files/Text.h"
#include "files/Yaml.h"
#include "models/Limits.h"
#include "support/Spelling.h"

#include <kite/support/Angle.h>
#include <kite/support/Files.h>
#include <kite/support/Names.h>

#include <charconv>

namespace kite
{
namespace
{
using yaml::Node;

constexpr double FORMAT = 1;

/// Other planners keep what they like here, so nothing in it is an error.
PlanStats readStats(const Node &node)
{
    PlanStats stats;
    if (!node.isMap())
        return stats;
    for (const auto &[key, value] : node.entries("'stats'"))
    {
        if (!key.isScalar() || !value.isScalar())
            continue;
        const std::string spelling = value.string("a value");
        const auto index = findName(key.string("a key"), {"planner", "seed", "planning_time"});
        if (index == 0U)
            stats.planner = spelling;
        else if (index == 1U)
            std::from_chars(spelling.data(), spelling.data() + spelling.size(), stats.seed);
        else if (const auto time = parseNumber(spelling); index == 2U && time && std::isfinite(*time))
            stats.planningTime = *time;
    }
    return stats;
}

PlanFile::Rows readRows(const Node &node, const std::string &what)
{
    PlanFile::Rows rows;
    rows.line = node.line();
    rows.width = node.rows(what, rows.values);
    if (rows.width == 0)
        node.fail(what, " need at least one row");
    return rows;
}

PlanFile::Path readPath(const Node &node, const std::string &robot)
{
    // Some planners write the last two, which are no slips for 'states'.
    const yaml::Fields fields = node.fields("the path of " + robot, {"states", "actions", "status", "stats"});
    const Node actions = fields.require("actions");
    PlanFile::Path path{readRows(fields.require("states"), "the states of " + robot),
                        readRows(actions, "the actions of " + robot)};
    const std::size_t states = path.states.values.size() / path.states.width;
    const std::size_t steps = path.actions.values.size() / path.actions.width;
    if (states != steps + 1)
        actions.fail(robot, " has ", states, " states and ", steps, " actions, but needs one state more than actions");
    return path;
}
}  // namespace

PlanFile readPlan(const std::filesystem::path &path, Warnings *warnings)
{
    return parsePlan(readFile(path, MAX_PLAN_BYTES), path.string(), warnings);
}

PlanFile parsePlan(std::string bytes, const std::string &name, Warnings *warnings)
{
    const Node root = Node::parse(std::move(bytes), name, warnings, {"states", "actions"});
    const yaml::Fields fields = root.fields("the plan", {"format", "cost", "stats", "result", "status", "states"});
    if (const auto format = fields.find("format"); format && format->number("'format'") != FORMAT)
        format->fail("the plan is of format ", format->number("'format'"), ", and this version reads format ", FORMAT);
    if (const auto states = fields.find("states"))
        states->fail("'states' belongs to a robot's entry in the list 'result'");
    PlanFile file;
    file.name = name;
    if (const auto stats = fields.find("stats"))
        file.stats = readStats(*stats);
    for (const Node &path : fields.require("result").items("'result'"))
        file.paths.push_back(readPath(path, "robot " + std::to_string(file.paths.size())));
    return file;
}

Plan PlanFile::toPlan(const Team &team) &&
{
    if (paths.size() != team.size())
        throw Error(name, ": the plan's 'result' holds ", paths.size(), paths.size() == 1 ? " robot" : " robots",
                    ", but the scene has ", team.size(),
                    !paths.empty() && paths.size() < team.size()
                        ? text("; --robots ", paths.size(), " keeps the scene's first ", paths.size())
                        : "");
    Plan plan;
    for (unsigned robot = 0; robot < team.size(); ++robot)
    {
        const auto checkWidth = [&](const Rows &rows, const char *what, std::size_t width)
        {
            if (rows.width != width)
                throw Error(name, ':', rows.line, ": each of the ", what, " of robot ", robot, " needs ", width,
                            " numbers, but has ", rows.width);
        };
        auto &[states, actions] = paths[robot];
        const StateLayout &layout = *team[robot].states;
        checkWidth(states, "states", layout.size());
        checkWidth(actions, "actions", team[robot].controls->size());
        for (unsigned column = 0; column < layout.size(); ++column)
            if (layout[column].kind == Coordinate::Kind::Angle)
                for (std::size_t index = column; index < states.values.size(); index += layout.size())
                    states.values[index] = wrapAngle(states.values[index]);
        plan.tracks.push_back(
            std::make_shared<Track>(team.member(robot), std::move(states.values), std::move(actions.values)));
    }
    return plan;
}
}  // namespace kite
