#include "view/BundlePicture.h"
#include "view/Colours.h"
#include "view/Markup.h"
#include "view/Outline.h"

#include <algorithm>
#include <numeric>

namespace kite::view
{
namespace
{
constexpr double PLOT_MARGIN = 16, HEADING = 44, LABEL = 22, SMALL = 250, LARGE = 2 * SMALL + LABEL + PLOT_MARGIN;
constexpr std::size_t SHOWN_OF_ALL = 900, SHOWN_OF_RETRIEVED = 140;
/// From the shortest edges to the longest.
constexpr std::array<const char *, 5> SHADES{"#f59e0b", "#ef5a5a", "#c026d3", "#6d3ae0", "#1d5fd6"};

struct Panel
{
    std::string label;
    std::vector<std::uint32_t> edges;
};

std::vector<std::uint32_t> spread(const std::vector<std::uint32_t> &edges, std::size_t most)
{
    std::vector<std::uint32_t> sample(std::min(most, edges.size()));
    for (std::size_t i = 0; i < sample.size(); ++i)
        sample[i] = edges[i * edges.size() / sample.size()];
    return sample;
}

class EdgePainter
{
public:
    EdgePainter(const EdgeBundle &bundle, const oc::SpaceInformation *system) : bundle_(bundle), system_(system)
    {
        const Symmetry &symmetry = bundle.data().symmetry;
        if (symmetry.rotation)
            axes_ = symmetry.rotation->vectors.at(0);
        else if (symmetry.shifts.size() >= 2)
            axes_ = {symmetry.shifts[0], symmetry.shifts[1]};
        else if (bundle.stateSize() < 2)
            throw Error("a bundle of a state with one coordinate has no picture");
        const auto [least, most] = std::minmax_element(bundle.data().steps.begin(), bundle.data().steps.end());
        leastSteps_ = *least;
        mostSteps_ = *most;
        for (std::size_t edge = 0; edge < bundle.size(); ++edge)
            reach_ = std::max(reach_, (placeOf(bundle.end(edge)) - placeOf(bundle.start(edge))).norm());
    }

    void paint(Markup &svg, const Panel &panel, const Pixel &corner, double side) const
    {
        const Pixel centre = corner + Pixel(side / 2, LABEL + side / 2);
        const double scale = 0.47 * side / reach_;
        svg.element("text", {{"x", corner.x()}, {"y", corner.y() + 14}, {"fill", colour::INK}}, panel.label);
        svg.shape("rect", {{"x", corner.x()},
                           {"y", corner.y() + LABEL},
                           {"width", side},
                           {"height", side},
                           {"rx", 6},
                           {"fill", "none"},
                           {"stroke", colour::GRID}});
        std::string rings;
        for (int ring = 1; ring * ringSpacing() <= 1.02 * reach_; ++ring)
            rings += circle(centre, ring * ringSpacing() * scale);
        svg.shape("path", {{"d", rings}, {"fill", "none"}, {"stroke", colour::GRID}});
        for (std::size_t shade = SHADES.size(); shade-- > 0;)
        {
            svg.open("g",
                     {{"fill", "none"}, {"stroke", SHADES[shade]}, {"stroke-opacity", 0.45}, {"stroke-width", 0.8}});
            std::string ends;
            for (const std::uint32_t edge : panel.edges)
                if (shadeOf(edge) == shade)
                {
                    std::vector<Pixel> pixels = trace(edge);
                    for (Pixel &pixel : pixels)
                        pixel = centre + scale * Pixel(pixel.x(), -pixel.y());
                    svg.shape("path", {{"d", lineThrough(pixels, 0.1)}});
                    ends += lineThrough({pixels.back(), pixels.back()});
                }
            svg.shape("path", {{"d", ends}, {"stroke-width", 2.6}, {"stroke-opacity", 0.9}}).close();
        }
        svg.shape("path", {{"d", circle(centre, 2.5)}, {"fill", colour::INK}});
    }

    void paintKey(Markup &svg, double y) const
    {
        const auto seconds = [&](unsigned steps) { return rounded(steps * bundle_.data().stepSize, 3) + " s"; };
        svg.open("g", {{"fill", colour::SOFT}});
        svg.element("text", {{"x", PLOT_MARGIN + 40}, {"y", y}, {"text-anchor", "end"}}, seconds(leastSteps_));
        for (std::size_t shade = 0; shade < SHADES.size(); ++shade)
            svg.shape("rect", {{"x", PLOT_MARGIN + 46 + 16.0 * shade},
                               {"y", y - 8},
                               {"width", 16},
                               {"height", 8},
                               {"fill", SHADES[shade]}});
        svg.element("text", {{"x", PLOT_MARGIN + 52 + 16.0 * SHADES.size()}, {"y", y}},
                    seconds(mostSteps_) + " · rings " + rounded(ringSpacing(), 6) + " m apart" +
                        (system_ ? "" : " · drawn straight"));
        svg.close();
    }

private:
    template <class Real>
    Pixel placeOf(const Real *state) const
    {
        return {state[axes_[0]], state[axes_[1]]};
    }

    double ringSpacing() const { return roundLength(reach_ / 4.2); }

    std::size_t shadeOf(std::uint32_t edge) const
    {
        return SHADES.size() * (bundle_.steps(edge) - leastSteps_) / (mostSteps_ - leastSteps_ + 1);
    }

    /// In metres from the edge's start.
    std::vector<Pixel> trace(std::uint32_t edge) const
    {
        const Pixel start = placeOf(bundle_.start(edge));
        if (!system_)
            return {Pixel::Zero(), placeOf(bundle_.end(edge)) - start};
        const StateLayout layout(*system_->getStateSpace());
        OwnedState state = newState(*system_), next = newState(*system_);
        const OwnedControl control = newControl(*system_);
        layout.write(std::vector<double>(bundle_.start(edge), bundle_.start(edge) + layout.size()).data(), state.get());
        ControlLayout(*system_->getControlSpace()).write(bundle_.control(edge), control.get());
        std::vector<Pixel> places{Pixel::Zero()};
        for (unsigned step = 0; step < bundle_.steps(edge); ++step)
        {
            system_->propagate(state.get(), control.get(), 1, next.get());
            state.swap(next);
            places.emplace_back(placeOf(layout.values(state.get()).data()) - start);
        }
        return places;
    }

    const EdgeBundle &bundle_;
    const oc::SpaceInformation *system_;
    std::array<unsigned, 2> axes_{0, 1};
    unsigned leastSteps_, mostSteps_;
    double reach_ = 1e-9;
};

/// What is retrieved at the start of one of the bundle's own edges.
Panel retrievedAt(const EdgeBundle &bundle, std::uint32_t edge, const std::vector<std::string> &names)
{
    const std::vector<double> state(bundle.start(edge), bundle.start(edge) + bundle.stateSize());
    std::vector<float> key(bundle.keys().size());
    bundle.keys().key(state.data(), key.data());
    Candidates found;
    bundle.retrieve(key.data(), found);
    std::string label = text(found.edges.size(), " edges at");
    const std::vector<unsigned> &keyed = bundle.keys().keyed();
    for (std::size_t i = 0; i < std::min<std::size_t>(keyed.size(), 3); ++i)
        label += text(i > 0 ? ", " : " ", keyed[i] < names.size() ? names[keyed[i]] : text("state[", keyed[i], "]"),
                      " ", rounded(state[keyed[i]], 1));
    return {label + (keyed.size() > 3 ? ", …" : ""), spread(found.edges, SHOWN_OF_RETRIEVED)};
}
}  // namespace

std::string bundlePicture(const EdgeBundle &bundle, const std::string &title, const oc::SpaceInformation *system,
                          const std::vector<std::string> &names)
{
    const EdgePainter painter(bundle, system);
    const std::vector<unsigned> &keyed = bundle.keys().keyed();
    std::vector<std::uint32_t> edges(bundle.size());
    std::iota(edges.begin(), edges.end(), 0);

    Markup svg;
    const double right = LARGE + 2 * PLOT_MARGIN, bottom = HEADING + LABEL + LARGE;
    svg.openPicture(keyed.empty() ? right : right + 2 * (SMALL + PLOT_MARGIN), bottom + 34).element("title", {}, title);
    svg.element("text", {{"x", PLOT_MARGIN}, {"y", 28}, {"fill", colour::INK}, {"font-size", 15}, {"font-weight", 600}},
                title);
    const std::vector<std::uint32_t> sample = spread(edges, SHOWN_OF_ALL);
    painter.paint(svg, {text(sample.size(), " of ", bundle.size(), " edges, from above"), sample},
                  {PLOT_MARGIN, HEADING}, LARGE);
    painter.paintKey(svg, bottom + 21);
    if (keyed.empty())
        return svg.finish();

    svg.element("text", {{"x", right}, {"y", 28}, {"fill", colour::SOFT}},
                text("The edges that four states retrieve; up to ", SHOWN_OF_RETRIEVED, " of each are drawn"));
    std::stable_sort(edges.begin(), edges.end(),
                     [&](std::uint32_t a, std::uint32_t b)
                     { return bundle.start(a)[keyed[0]] < bundle.start(b)[keyed[0]]; });
    for (const int row : {0, 1})
        for (const int column : {0, 1})
            painter.paint(svg, retrievedAt(bundle, edges[edges.size() * (4 * row + 2 * column + 1) / 8], names),
                          {right + column * (SMALL + PLOT_MARGIN), HEADING + row * (LABEL + SMALL + PLOT_MARGIN)},
                          SMALL);
    return svg.finish();
}
}  // namespace kite::view
