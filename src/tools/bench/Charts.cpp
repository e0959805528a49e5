#include "bench/Charts.h"
#include "view/Colours.h"
#include "view/Outline.h"

#include <algorithm>

namespace kite::bench
{
namespace
{
using view::lineThrough;
using view::Markup;
using view::Pixel;
using view::rounded;
namespace colour = view::colour;

constexpr double TOP = 28, BOTTOM = 24;

/// Maps values to a span of x.
class Axis
{
public:
    /// For times, over whole powers of ten.
    static Axis logarithmic(double least, double most, double left, double right)
    {
        Axis axis(true, left, right);
        axis.low_ = std::floor(axis.scaled(least));
        axis.high_ = std::max(axis.low_ + 1, std::ceil(axis.scaled(most)));
        axis.spacing_ = std::ceil((axis.high_ - axis.low_) * 44 / (right - left));
        return axis;
    }

    static Axis linear(double least, double most, double left, double right)
    {
        Axis axis(false, left, right);
        axis.spacing_ = view::roundLength(std::max({most - least, most / 20, 1e-3}) * 60 / (right - left));
        axis.low_ = std::floor(least / axis.spacing_) * axis.spacing_;
        axis.high_ = std::max(axis.low_ + axis.spacing_, std::ceil(most / axis.spacing_) * axis.spacing_);
        return axis;
    }

    double operator()(double value) const { return x(scaled(value)); }

    void paint(Markup &out, const std::string &title, double bottom) const
    {
        out.element("text", {{"class", "title"}, {"x", left_}, {"y", 14}}, title);
        for (int tick = 0; low_ + tick * spacing_ < high_ + spacing_ / 1000; ++tick)
        {
            const double at = low_ + tick * spacing_, value = isLogarithmic_ ? std::pow(10, at) : at;
            out.shape("path", {{"d", lineThrough({{x(at), TOP}, {x(at), bottom}})}, {"stroke", colour::GRID}});
            out.element("text", {{"x", x(at)}, {"y", bottom + 16}, {"text-anchor", "middle"}},
                        !isLogarithmic_ ? rounded(value, 6)
                        : at < 0        ? rounded(1000 * value, 3) + " ms"
                                        : rounded(value) + " s");
        }
    }

private:
    Axis(bool isLogarithmic, double left, double right) : isLogarithmic_(isLogarithmic), left_(left), right_(right) {}
    double scaled(double value) const { return isLogarithmic_ ? std::log10(std::max(value, 1e-6)) : value; }
    double x(double scaled) const { return left_ + (right_ - left_) * (scaled - low_) / (high_ - low_); }

    bool isLogarithmic_;
    double left_, right_, low_ = 0, high_ = 1, spacing_ = 1;
};

/// The least and the greatest value in the cells, or `fallback` twice if they have none.
std::pair<double, double> rangeOf(const std::vector<Cell> &cells, std::optional<double> Trial::*measure,
                                  double fallback)
{
    double least = HUGE_VAL, most = -HUGE_VAL;
    for (const Cell &cell : cells)
        for (const double value : cell.values(measure))
        {
            least = std::min(least, value);
            most = std::max(most, value);
        }
    return least <= most ? std::pair(least, most) : std::pair(fallback, fallback);
}

void addBox(Markup &out, const Axis &axis, const std::vector<double> &values, double y)
{
    const auto at = [&](double share, double rise) { return Pixel(axis(quantile(values, share)), y + rise); };
    std::string dots;
    for (std::size_t i = 0; i < values.size(); ++i)
    {
        // Steps of the golden ratio keep neighbours apart.
        const Pixel dot(axis(values[i]), y + 10 * (std::fmod(0.5 + 0.618034 * i, 1) - 0.5));
        dots += lineThrough({dot, dot});
    }
    out.open("g").element("title", {},
                          text(values.size(), " solved; least ", significant(values.front()), " s, median ",
                               significant(quantile(values, 0.5)), " s, most ", significant(values.back()), " s"));
    out.shape("path", {{"d", lineThrough({at(0, 0), at(0.25, 0)}) + lineThrough({at(0.75, 0), at(1, 0)})}});
    out.shape("path",
              {{"d", view::polygon({at(0.25, -8), at(0.75, -8), at(0.75, 8), at(0.25, 8)})}, {"fill-opacity", 0.14}});
    out.shape("path", {{"d", dots}, {"stroke-width", 3.5}, {"opacity", 0.55}});
    out.shape("path", {{"d", lineThrough({at(0.5, -8), at(0.5, 8)})}, {"stroke-width", 2.5}}).close();
}
}  // namespace

void addSuccessChart(Markup &out, const Suite &suite, const std::vector<Cell> &cells, double width, double height)
{
    const auto [first, last] = rangeOf(cells, &Trial::firstPlanTime, suite.time);
    const double left = 42, bottom = height - BOTTOM, end = std::max(last, suite.time);
    const Axis axis = Axis::logarithmic(first, end, left, width - 22);
    const auto y = [&](double share) { return bottom - share * (bottom - TOP); };
    out.openPicture(width, height);
    axis.paint(out, "Solved within a time", bottom);
    for (const double share : {0.0, 0.25, 0.5, 0.75, 1.0})
    {
        out.shape("path", {{"d", lineThrough({{left, y(share)}, {width - 22, y(share)}})}, {"stroke", colour::GRID}});
        out.element("text", {{"x", left - 6}, {"y", y(share) + 4}, {"text-anchor", "end"}}, rounded(100 * share) + "%");
    }
    for (std::size_t variant = 0; variant < cells.size(); ++variant)
    {
        if (cells[variant].trials.empty())
            continue;
        std::vector<Pixel> line{{left, bottom}};
        double solved = 0;
        for (const double time : cells[variant].values(&Trial::firstPlanTime))
            for (const double count : {solved, ++solved})
                line.emplace_back(axis(time), y(count / cells[variant].trials.size()));
        line.emplace_back(axis(end), y(solved / cells[variant].trials.size()));
        out.open("path", {{"d", lineThrough(line)},
                          {"fill", "none"},
                          {"stroke", colour::nth(variant)},
                          {"stroke-width", 2},
                          {"stroke-dasharray", variant < colour::PALETTE.size() ? "" : "5 5"}});
        out.element("title", {}, suite.variants[variant].label).close();
    }
    out.close();
}

void addDistributions(Markup &out, const Suite &suite, const std::vector<Cell> &cells)
{
    constexpr double CHARACTER = 7, PLOT = 250, GAP = 48, LEAST_HEIGHT = 170;
    std::size_t longest = 0;
    for (const Variant &variant : suite.variants)
        longest = std::max(longest, variant.label.size());
    const double left = 32 + CHARACTER * longest, pitch = std::max(26.0, LEAST_HEIGHT / cells.size());
    const double bottom = TOP + pitch * cells.size();
    const auto [fastest, slowest] = rangeOf(cells, &Trial::planningTime, suite.time);
    const auto [shortest, longestPath] = rangeOf(cells, &Trial::pathTime, 0);
    const Axis times = Axis::logarithmic(fastest, slowest, left, left + PLOT);
    const Axis paths = Axis::linear(shortest, longestPath, left + PLOT + GAP, left + 2 * PLOT + GAP);
    out.openPicture(left + 2 * PLOT + GAP + 22, bottom + BOTTOM);
    times.paint(out, "Planning time", bottom);
    paths.paint(out, "Total path time (s)", bottom);
    for (std::size_t variant = 0; variant < cells.size(); ++variant)
    {
        const double y = TOP + pitch * (variant + 0.5);
        const Cell &cell = cells[variant];
        out.element("text", {{"class", "name"}, {"x", left - 28}, {"y", y + 4}, {"text-anchor", "end"}},
                    suite.variants[variant].label);
        out.shape(
            "rect",
            {{"x", left - 22}, {"y", y - 5}, {"width", 10}, {"height", 10}, {"rx", 3}, {"fill", colour::nth(variant)}});
        if (cell.values(&Trial::pathTime).empty())
        {
            out.element("text", {{"x", left + 8}, {"y", y + 4}}, cell.trials.empty() ? "not run" : "none solved");
            continue;
        }
        out.open("g", {{"stroke", colour::nth(variant)}, {"fill", colour::nth(variant)}});
        addBox(out, times, cell.values(&Trial::planningTime), y);
        addBox(out, paths, cell.values(&Trial::pathTime), y);
        out.close();
    }
    out.close();
}
}  // namespace kite::bench
