#include "bench/Results.h"

#include <kite/support/Names.h>

#include <algorithm>
#include <iomanip>
#include <map>
#include <numeric>

namespace kite::bench
{
namespace
{
int decimalsFor(double value)
{
    return value > 0 ? std::max(0, 2 - static_cast<int>(std::floor(std::log10(value)))) : 0;
}

std::string withDecimals(double value, int decimals)
{
    return text(std::fixed, std::setprecision(decimals), value);
}

std::size_t widthOf(const std::string &utf8)
{
    return std::count_if(utf8.begin(), utf8.end(), [](unsigned char byte) { return (byte & 0xC0) != 0x80; });
}

std::string markdownTable(std::vector<std::vector<std::string>> lines)
{
    std::vector<std::size_t> widths(lines[0].size());
    for (auto &line : lines)
        for (std::size_t i = 0; i < line.size(); ++i)
        {
            for (std::size_t bar = 0; (bar = line[i].find('|', bar)) != std::string::npos; bar += 2)
                line[i].insert(bar, "\\");
            widths[i] = std::max(widths[i], widthOf(line[i]));
        }
    auto &rule = *lines.emplace(lines.begin() + 1);
    for (const std::size_t width : widths)
        rule.emplace_back(width, '-');
    std::string table;
    for (const auto &line : lines)
    {
        for (std::size_t i = 0; i < line.size(); ++i)
            table += "| " + line[i] + std::string(widths[i] - widthOf(line[i]) + 1, ' ');
        table += "|\n";
    }
    return table;
}
}  // namespace

std::optional<Estimate> estimate(const std::vector<double> &values)
{
    if (values.empty())
        return {};
    const double count = values.size(), mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
    double squares = 0;
    for (const double value : values)
        squares += (value - mean) * (value - mean);
    return Estimate{mean, count > 1 ? std::optional(std::sqrt(squares / (count - 1) / count)) : std::nullopt};
}

double quantile(const std::vector<double> &sorted, double share)
{
    const double place = share * (sorted.size() - 1);
    const double below = sorted[std::floor(place)], above = sorted[std::ceil(place)];
    return below + (above - below) * (place - std::floor(place));
}

std::string significant(double value)
{
    return withDecimals(value, decimalsFor(value));
}

std::vector<double> Cell::values(std::optional<double> Trial::*measure) const
{
    std::vector<double> values;
    for (const Trial &trial : trials)
        if (const auto &value = trial.*measure; value && trial.status == Trial::Status::Solved)
            values.push_back(*value);
    std::sort(values.begin(), values.end());
    return values;
}

std::optional<Estimate> Measure::of(const Cell &cell) const
{
    if (member || cell.trials.empty())
        return estimate(cell.values(member));
    const double count = cell.trials.size(), rate = cell.values(&Trial::pathTime).size() / count;
    return Estimate{100 * rate, 100 * std::sqrt(rate * (1 - rate) / count)};
}

std::pair<std::string, std::string> Measure::spell(const Cell &cell) const
{
    const std::optional<Estimate> value = of(cell);
    if (!value)
        return {"–", ""};
    if (!member)
    {
        // Rounding must not pass a failure off as full success, or a success as none.
        const bool isMixed = value->mean > 0 && value->mean < 100;
        return {withDecimals(isMixed ? std::clamp(value->mean, 1.0, 99.0) : value->mean, 0),
                isMixed ? " ± " + withDecimals(value->error.value_or(0), 0) : ""};
    }
    const int decimals = decimalsFor(value->mean);
    return {withDecimals(value->mean, decimals), value->error ? " ± " + withDecimals(*value->error, decimals) : ""};
}

Results::Results(const Suite &suite, const std::vector<Trial> &trials) : suite_(suite)
{
    std::map<Trial::Key, const Trial *> byKey;
    for (const Trial &trial : trials)
        byKey.emplace(trial.key(), &trial);
    for (const Problem &problem : suite.problems)
    {
        std::vector<Cell> &row = rows_.emplace_back();
        for (const Variant &variant : suite.variants)
        {
            Cell &cell = row.emplace_back();
            for (const unsigned seed : suite.seeds)
                if (const auto found = byKey.find({problem.name, problem.robots, variant.label, seed});
                    found != byKey.end())
                    cell.trials.push_back(trials_.emplace_back(*found->second));
                else
                    ++missing_;
        }
    }
}

std::vector<Measure> Results::measures() const
{
    std::vector<Measure> measures{{"Success (%)", nullptr},
                                  {"Time (s)", &Trial::planningTime},
                                  {"Path time (s)", &Trial::pathTime},
                                  {"Memory (MB)", &Trial::peakMemory}};
    const auto wasImproved = [](const Trial &trial)
    { return trial.firstPlanTime && trial.planningTime > *trial.firstPlanTime * 1.5 + 0.01; };
    if (suite_.improve > 0 || std::any_of(trials_.begin(), trials_.end(), wasImproved))
        measures.insert(measures.begin() + 1, {"First plan (s)", &Trial::firstPlanTime});
    return measures;
}

std::string Results::markdown() const
{
    const std::vector<Measure> columns = measures();
    std::vector<std::vector<std::string>> lines{{"Scene", "Robots", "Planner", "Trials"}};
    for (const Measure &measure : columns)
        lines[0].emplace_back(measure.name);
    for (const std::vector<Cell> &row : rows_)
        for (const Cell &cell : row)
            if (!cell.trials.empty())
            {
                const Trial &first = cell.trials[0];
                lines.push_back({first.scene, text(first.robots), first.planner, text(cell.trials.size())});
                for (const Measure &measure : columns)
                {
                    const auto [mean, error] = measure.spell(cell);
                    lines.back().push_back(mean + error);
                }
            }
    return markdownTable(std::move(lines));
}

std::string distinct(const std::vector<Trial> &trials, std::string Trial::*column)
{
    std::vector<std::string> values;
    for (const Trial &trial : trials)
        if (!(trial.*column).empty() && std::find(values.begin(), values.end(), trial.*column) == values.end())
            values.push_back(trial.*column);
    return joined(values);
}
}  // namespace kite::bench
