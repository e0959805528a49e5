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
/// A robot's name, and what Dynobench writes beside its states and actions.
const std::vector<std::string> HARMLESS_KEYS = {"name",
                                                "time_stamp",
                                                "feasible",
                                                "fmin",
                                                "traj_feas",
                                                "goal_feas",
                                                "start_feas",
                                                "col_feas",
                                                "x_bounds_feas",
                                                "u_bounds_feas",
                                                "start",
                                                "goal",
                                                "max_jump",
                                                "max_collision",
                                                "goal_distance",
                                                "start_distance",
                                                "x_bound_distance",
                                                "u_bound_distance",
                                                "num_states",
                                                "num_actions",
                                                "num_times",
                                                "times",
                                                "info"};

/// Other planners keep what they like here, so nothing in it is an error.
PlanStats readStats(const Node &node)
{
    PlanStats stats;
    if (!node.isMap())
        return stats;
    const std::vector<std::string> names = {"planner",        "seed", "replans", "planning_time", "replan_time_median",
                                            "replan_time_max"};
    double *const times[] = {&stats.planningTime, &stats.replanTimeMedian, &stats.replanTimeMax};
    for (const auto &[key, value] : node.entries("'stats'"))
    {
        if (!key.isScalar() || !value.isScalar())
            continue;
        const std::string spelling = value.string("a value");
        const std::size_t index = findName(key.string("a key"), names).value_or(names.size());
        if (index == 0)
            stats.planner = spelling;
        else if (index < 3)
            std::from_chars(spelling.data(), spelling.data() + spelling.size(),
                            index == 1 ? stats.seed : stats.replans);
        else if (const auto time = parseNumber(spelling); index < names.size() && time && std::isfinite(*time))
            *times[index - 3] = *time;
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

PlanFile::Path readPath(const yaml::Fields &fields, const std::string &robot)
{
    const Node actions = fields.require("actions");
    PlanFile::Path path{readRows(fields.require("states"), "the states of " + robot),
                        readRows(actions, "the actions of " + robot)};
    const std::size_t states = path.states.values.size() / path.states.width;
    const std::size_t steps = path.actions.values.size() / path.actions.width;
    if (states != steps + 1)
        actions.fail(robot, " has ", states, " states and ", steps, " actions, but needs one state more than actions");
    return path;
}

PlanFile::Path readEntry(const Node &node, const std::string &robot)
{
    // Some planners write the last two, which are no slips for 'states'.
    const yaml::Fields fields =
        node.fields("the path of " + robot, {"states", "actions", "status", "stats"}, HARMLESS_KEYS);
    PlanFile::Path path = readPath(fields, robot);
    if (const auto name = fields.find("name"); name && name->isScalar())
        path.name = name->string("a name");
    return path;
}

/// Wraps angles, and gives quaternions a length of 1. One that has it but for rounding keeps its bits.
void normaliseRow(const StateLayout &layout, double *state)
{
    for (unsigned index = 0; index < layout.size(); ++index)
        if (layout[index].kind == Coordinate::Kind::Angle)
            state[index] = wrapAngle(state[index]);
        else if (layout[index].kind == Coordinate::Kind::Quaternion)
        {
            if (Eigen::Map<Eigen::Vector4d> attitude(state + index); std::abs(attitude.norm() - 1) > 1e-12)
                attitude.normalize();
            index += 3;
        }
}

/// Paths go to robots by their order, so a name in the wrong place shows that the scene has changed.
void checkName(const PlanFile &file, const Team &team, unsigned robot)
{
    const PlanFile::Path &path = file.paths[robot];
    if (path.name.empty() || path.name == team[robot].name)
        return;
    for (unsigned other = 0; other < team.size(); ++other)
        if (team[other].name == path.name)
            throw Error(file.name, ':', path.states.line, ": path ", robot, " is that of ", team.label(other),
                        ", which is robot ", other, " of the scene; the paths must be in the scene's order");
}
}  // namespace

PlanFile readPlan(const std::filesystem::path &path, Warnings *warnings)
{
    return parsePlan(readFile(path, MAX_PLAN_BYTES), path.string(), warnings);
}

PlanFile parsePlan(std::string bytes, const std::string &name, Warnings *warnings)
{
    const Node root = Node::parse(std::move(bytes), name, warnings, {"states", "actions"});
    // Dynobench writes the solution for one robot with no list around it.
    const bool isLone = root.has("states") && root.has("actions") && !root.has("result");
    std::vector<std::string> keys = {"format", "cost", "stats", "result", "status", "states"};
    if (isLone)
        keys.emplace_back("actions");
    const yaml::Fields fields = root.fields("the plan", keys, HARMLESS_KEYS);
    if (const auto format = fields.find("format"); format && format->number("'format'") != FORMAT)
        format->fail("the plan is of format ", format->number("'format'"), ", and this version reads format ", FORMAT);
    PlanFile file;
    file.name = name;
    if (const auto stats = fields.find("stats"))
        file.stats = readStats(*stats);
    if (isLone)
        file.paths.push_back(readPath(fields, "the robot"));
    else if (const auto states = fields.find("states"))
        states->fail("'states' belongs to a robot's entry in the list 'result'");
    else
        for (const Node &entry : fields.require("result").items("'result'"))
            file.paths.push_back(readEntry(entry, "robot " + std::to_string(file.paths.size())));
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
                throw Error(name, ':', rows.line, ": each of the ", what, " of ", team.label(robot), " needs ", width,
                            " numbers, but has ", rows.width);
        };
        checkName(*this, team, robot);
        Rows &states = paths[robot].states, &actions = paths[robot].actions;
        const StateLayout &layout = *team[robot].states;
        checkWidth(states, "states", layout.size());
        checkWidth(actions, "actions", team[robot].controls->size());
        for (std::size_t first = 0; first < states.values.size(); first += layout.size())
            normaliseRow(layout, &states.values[first]);
        plan.tracks.push_back(
            std::make_shared<Track>(team.member(robot), std::move(states.values), std::move(actions.values)));
    }
    return plan;
}
}  // namespace kite
