#include <kite/scene/PlanFile.h>

#include "files/Json.h"
#include "files/Text.h"

#include <kite/support/Files.h>
#include <kite/support/Names.h>

#include <algorithm>
#include <cctype>

namespace kite
{
namespace
{
/// What stands around and between the rows of numbers.
struct Punctuation
{
    std::string_view beforePath, name, afterName, states, actions, betweenRows, afterPath, betweenPaths, end;
};
constexpr Punctuation YAML = {"  - ", "name: ", "\n    ", "states:\n      - ", "\n    actions:\n      - ", "\n      - ",
                              "\n",   "",       ""};
constexpr Punctuation JSON = {
    "  {", "\"name\": ", ",\n   ", "\"states\": [\n    ", "],\n   \"actions\": [\n    ", ",\n    ",
    "]}",  ",\n",        "]}\n"};

/// A number, its comma and a space are never longer.
constexpr std::size_t NUMBER_BYTES = 26;

/// To the nanosecond, so that a sum of steps reads 157.7.
std::string seconds(double value)
{
    std::string out;
    appendNumber(out, std::round(value * 1e9) / 1e9);
    return out;
}

/// A name like kite::KCBS needs no quotes.
std::string inYaml(const std::string &name)
{
    const auto isPlain = [](unsigned char letter) { return std::isalnum(letter) || letter == ':' || letter == '_'; };
    const bool isBare = name.find("::") != std::string::npos && name.front() != ':' && name.back() != ':' &&
                        std::all_of(name.begin(), name.end(), isPlain);
    return isBare ? name : json::string(name);
}

std::string headOf(const Plan &plan, const PlanStats &stats, PlanFormat format)
{
    const std::string cost = seconds(plan.cost()), time = seconds(stats.planningTime), span = seconds(plan.makespan());
    const std::string seed = std::to_string(stats.seed);
    const bool isShift = stats.replans > 0;
    const std::string replans = isShift ? std::to_string(stats.replans) : "";
    const std::string median = isShift ? seconds(stats.replanTimeMedian) : "";
    const std::string most = isShift ? seconds(stats.replanTimeMax) : "";
    if (format == PlanFormat::Json)
        return text(R"({"format": 1, "cost": )", cost, ",\n \"stats\": ",
                    json::object({{"planner", json::string(stats.planner)},
                                  {"seed", seed},
                                  {"planning_time", time},
                                  {"makespan", span},
                                  {"replans", replans},
                                  {"replan_time_median", median},
                                  {"replan_time_max", most}}),
                    ",\n \"result\": [\n");
    return text("format: 1\ncost: ", cost, "\nstats: {planner: ", inYaml(stats.planner), ", seed: ", seed,
                ", planning_time: ", time, ", makespan: ", span,
                isShift ? text(", replans: ", replans, ", replan_time_median: ", median, ", replan_time_max: ", most)
                        : "",
                "}\nresult:\n");
}

void appendRows(std::string &out, const double *values, unsigned rows, std::size_t width, std::string_view between)
{
    std::string spelling;
    for (unsigned row = 0; row < rows; ++row, values += width)
    {
        // A control is held for many steps, and a state while a robot waits.
        if (row == 0 || !std::equal(values, values + width, values - width))
            appendRow(spelling.erase(), values, width);
        out.append(row > 0 ? between : "").append(spelling);
    }
}
}  // namespace

std::string formatPlan(const Plan &plan, const PlanStats &stats, PlanFormat format)
{
    std::size_t bytes = 0;
    for (const TrackPtr &track : plan.tracks)
    {
        if (!track || !track->robot() || track->steps() == 0)
            throw Error("a plan file needs a path of at least one step for each robot");
        const std::size_t width = track->robot()->states->size() + track->robot()->controls->size();
        bytes += (track->steps() + 2) * (width + 1) * NUMBER_BYTES;
    }
    const Punctuation &marks = format == PlanFormat::Json ? JSON : YAML;
    std::string out = headOf(plan, stats, format);
    out.reserve(out.size() + bytes);
    for (const TrackPtr &track : plan.tracks)
    {
        out += marks.beforePath;
        if (const std::string &name = track->robot()->name; !name.empty())
            out.append(marks.name).append(json::string(name)).append(marks.afterName);
        out += marks.states;
        appendRows(out, track->state(0), track->steps() + 1, track->robot()->states->size(), marks.betweenRows);
        out += marks.actions;
        appendRows(out, track->control(0), track->steps(), track->robot()->controls->size(), marks.betweenRows);
        out += marks.afterPath;
        if (&track != &plan.tracks.back())
            out += marks.betweenPaths;
    }
    out += marks.end;
    return out;
}

void writePlan(const std::filesystem::path &path, const Plan &plan, const PlanStats &stats)
{
    const bool isJson = folded(path.extension().string()) == ".json";
    replaceFile(path, formatPlan(plan, stats, isJson ? PlanFormat::Json : PlanFormat::Yaml));
}
}  // namespace kite
