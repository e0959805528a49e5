#include "bench/Report.h"
#include "bench/Charts.h"
#include "view/Colours.h"

#include <kite/support/Names.h>

#include <algorithm>

namespace kite::bench
{
/// report.css, which the build embeds.
extern const std::string_view REPORT_STYLE;

namespace
{
using view::Markup;

constexpr std::size_t MOST_FAULTS_LISTED = 50;

void addSwatch(Markup &out, std::size_t variant)
{
    out.element("i", {{"style", text("background:", view::colour::nth(variant))}}, "");
}

bool isEmpty(const std::vector<Cell> &row)
{
    return std::all_of(row.begin(), row.end(), [](const Cell &cell) { return cell.trials.empty(); });
}

void addHeading(Markup &out, const Results &results)
{
    const Suite &suite = results.suite();
    out.element("h1", {}, suite.name).open("dl");
    const auto addFact = [&](const char *name, const std::string &value)
    { out.open("div").element("dt", {}, name).element("dd", {}, value).close(); };
    addFact("Trials", text(results.trials().size()));
    addFact("Seeds a cell", text(suite.seeds.size()));
    addFact("Time limit", text(suite.time, " s"));
    if (suite.improve > 0)
        addFact("Then improved for", text(suite.improve, " s"));
    addFact("Threads", text(suite.threads));
    if (const std::string processors = distinct(results.trials(), &Trial::processor); !processors.empty())
        addFact("Processor", processors);
    out.close();
    if (results.missing() > 0)
        out.element("p", {{"class", "notice"}},
                    text("This sweep is not complete: ", results.missing(), " of its trials have not been run."));
}

void addFaults(Markup &out, const std::vector<Trial> &trials)
{
    std::vector<Trial> faults;
    std::copy_if(trials.begin(), trials.end(), std::back_inserter(faults), std::mem_fn(&Trial::isFault));
    if (faults.empty())
        return;
    out.open("details", {{"class", "faults"}, {"open", faults.size() <= 5 ? "open" : ""}});
    out.element("summary", {},
                text("Invalid plans, errors and crashes: ", faults.size(), ". Each counts as a failure."));
    out.open("ul");
    for (std::size_t i = 0; i < std::min(faults.size(), MOST_FAULTS_LISTED); ++i)
        out.element("li", {}, text(faults[i].describe(), ": ", nameOf(faults[i].status), ": ", faults[i].note));
    if (faults.size() > MOST_FAULTS_LISTED)
        out.element("li", {}, "The rest are in trials.csv.");
    out.close().close();
}

void addOverview(Markup &out, const Results &results)
{
    const Suite &suite = results.suite();
    std::vector<Cell> pooled(suite.variants.size());
    for (std::size_t problem = 0; problem < suite.problems.size(); ++problem)
        for (std::size_t variant = 0; variant < pooled.size(); ++variant)
            for (const Trial &trial : results.row(problem)[variant].trials)
                pooled[variant].trials.push_back(trial);
    out.element("h2", {}, "All problems together").open("div", {{"class", "charts"}});
    addSuccessChart(out, suite, pooled, 680, 300);
    out.open("table", {{"class", "key"}});
    for (std::size_t variant = 0; variant < pooled.size(); ++variant)
    {
        const Variant &one = suite.variants[variant];
        addSwatch(out.open("tr").open("th", {{"title", one.planner + " " + joined(one.settings, " ")}}), variant);
        out.text(one.label).close();
        out.element(
            "td", {},
            text(pooled[variant].values(&Trial::pathTime).size(), " of ", pooled[variant].trials.size(), " solved"));
        out.close();
    }
    out.close().close();
}

/// One measure of each variant. The best is marked, unless all are alike.
void addMeasure(Markup &out, const Measure &measure, const std::vector<Cell> &row)
{
    const auto score = [&](const Cell &cell)
    {
        const std::optional<Estimate> value = measure.of(cell);
        return !value ? -HUGE_VAL : measure.member ? -value->mean : value->mean;
    };
    const auto [worst, best] =
        std::minmax_element(row.begin(), row.end(), [&](const Cell &a, const Cell &b) { return score(a) < score(b); });
    const std::string bestMean = measure.spell(*best).first;
    const bool hasBest = bestMean != measure.spell(*worst).first && measure.member != &Trial::peakMemory;
    out.element("th", {{"class", "measure"}}, measure.name);
    for (const Cell &cell : row)
    {
        const auto [mean, error] = measure.spell(cell);
        out.open("td").element("span", {{"class", hasBest && mean == bestMean ? "best" : ""}}, mean);
        out.element("small", {}, error).close();
    }
}

void addTable(Markup &out, const Results &results)
{
    const Suite &suite = results.suite();
    const std::vector<Measure> measures = results.measures();
    out.element("h2", {}, "Success, time and path time");
    out.element("p", {},
                "Means ± standard errors. Times and memory are over the solved trials alone. "
                "Path time is the sum over the robots. The best mean of a row is marked.");
    out.open("div", {{"class", "wide"}}).open("table", {{"class", "results"}}).open("thead").open("tr");
    out.element("th", {{"colspan", 2}}, "Problem");
    for (std::size_t variant = 0; variant < suite.variants.size(); ++variant)
    {
        addSwatch(out.open("th", {{"class", "planner"}}), variant);
        out.text(suite.variants[variant].label).close();
    }
    out.close().close();
    for (std::size_t index = 0; index < suite.problems.size(); ++index)
    {
        if (isEmpty(results.row(index)))
            continue;
        const Problem &problem = suite.problems[index];
        out.open("tbody");
        for (const Measure &measure : measures)
        {
            out.open("tr");
            if (&measure == &measures.front())
            {
                out.open("th", {{"rowspan", text(measures.size())}})
                    .element("a", {{"href", text("#p", index)}}, problem.name);
                out.element("small", {}, text(problem.robots, problem.robots == 1 ? " robot" : " robots")).close();
            }
            addMeasure(out, measure, results.row(index));
            out.close();
        }
        out.close();
    }
    out.close().close();
}

void addProblems(Markup &out, const Results &results)
{
    const Suite &suite = results.suite();
    out.element("h2", {}, "Each problem");
    out.element("p", {}, "Each dot is a solved trial. A box spans the middle half of them, and its bar is the median.");
    for (std::size_t index = 0; index < suite.problems.size(); ++index)
    {
        if (isEmpty(results.row(index)))
            continue;
        out.element("h3", {{"id", text("p", index)}},
                    describeProblem(suite.problems[index].name, suite.problems[index].robots));
        out.open("div", {{"class", "charts"}});
        addSuccessChart(out, suite, results.row(index), 350,
                        std::clamp(52.0 + 26 * suite.variants.size(), 222.0, 320.0));
        addDistributions(out, suite, results.row(index));
        out.close();
    }
}
}  // namespace

std::string report(const Results &results)
{
    Markup out;
    out.raw("<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<link rel=\"icon\" href=\"data:,\">\n"
            "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n");
    out.element("title", {}, results.suite().name + ": kite bench")
        .open("style")
        .raw(REPORT_STYLE)
        .close()
        .open("body");
    addHeading(out, results);
    addFaults(out, results.trials());
    addOverview(out, results);
    addTable(out, results);
    addProblems(out, results);
    return out.finish();
}
}  // namespace kite::bench
