#include "bundle/EdgeSampling.h"

#include "bundle/Fingerprint.h"
#include "bundle/LinearActuation.h"

#include <kite/support/Angle.h>

#include <algorithm>
#include <numeric>

namespace kite
{
namespace
{
using Kind = Coordinate::Kind;
using Values = std::vector<double>;
/// If so many draws give no feasible edge, the system has none.
constexpr std::size_t FIRST_TRIES = 5000;

class Generator
{
public:
    Generator(FlatSystem &dynamics, const KeySpace &keys, EdgeBundle::Data &data, const BundleOptions &options)
      : dynamics_(dynamics), layout_(dynamics.states()), keys_(keys), data_(data), shaped_(options.shaped),
        feasible_(options.feasible), random_(options.seed), start_(layout_.size()), state_(start_), next_(start_),
        travelled_(start_), rates_(start_), control_(dynamics.controls().size())
    {
        dynamics.seedSampler(options.seed);
    }

    /// Adds an edge if the one that it draws is feasible.
    void tryEdge()
    {
        // A start costs little to draw, so limits that few starts meet do not make the bundle smaller.
        constexpr unsigned STARTS_PER_TRY = 100;
        unsigned starts = 0;
        do
            drawStartAtOrigin();
        while (!meetsLimits(start_) && ++starts < STARTS_PER_TRY);
        if (starts == STARTS_PER_TRY)
            return;
        unsigned steps = drawDuration();
        drawControl(steps);
        if (dynamics_.limits().onDurations)
            steps = dynamics_.drawSteps(random_);
        if (propagate(steps))
            keep(steps);
    }

private:
    /// The origin is the middle of the bounds, where no propagator clamps.
    void drawStartAtOrigin()
    {
        drawState(layout_.coordinates(), random_, start_.data());
        for (const unsigned i : data_.symmetry.shifts)
            start_[i] = layout_[i].middle();
        for (const unsigned i : keys_.keyed())
            if (const Coordinate &c = layout_[i]; c.kind == Kind::Real && !keys_.isAngle(i))
            {
                // Good paths run along limits, where uniform draws never land.
                if (random_.chance(0.1))
                    start_[i] = random_.chance(0.5) ? c.low : c.high;
                // The start is stored as a float, and must be the very one that the edge set out from.
                const auto stored = static_cast<float>(start_[i]);
                const bool inside = stored >= c.low && stored <= c.high;
                start_[i] = inside ? stored : std::nextafter(stored, static_cast<float>(c.middle()));
            }
    }

    unsigned drawDuration()
    {
        const unsigned least = std::max(dynamics_.si().getMinControlDuration(), 1U),
                       most = dynamics_.si().getMaxControlDuration();
        const unsigned steps = random_.between(least, most);
        return shaped_ ? std::max(steps, random_.between(least, most)) : steps;
    }

    /// Mostly uniform, but often an end of the range or, if it lies within, `neutral`.
    double drawShaped(double low, double high, double neutral)
    {
        const double draw = random_.uniform();
        if (draw < 0.36)
            return draw < 0.18 ? low : high;
        return draw < 0.5 && neutral >= low && neutral <= high ? neutral : random_.uniform(low, high);
    }

    void drawControl(unsigned steps)
    {
        dynamics_.drawControl(random_, start_.data(), control_.data());
        if (!shaped_ || dynamics_.hasOwnSampler())
            return;
        for (unsigned i = 0; i < control_.size(); ++i)
            if (const Coordinate &c = data_.control[i]; c.kind == Kind::Real)
                control_[i] = drawShaped(c.low, c.high, 0);
        // A driven coordinate's extremes are its own limits, less a hair for rounding, and its neutral is rest.
        for (const Drive &perStep : data_.drives)
        {
            const Drive drive = perStep.over(steps);
            const Coordinate &c = layout_[drive.coordinate], &input = data_.control[drive.control];
            const double coasting = drive.retention * start_[drive.coordinate] + drive.bias,
                         hair = 1e-10 * (c.high - c.low);
            const double a = (c.low + hair - coasting) / drive.gain, b = (c.high - hair - coasting) / drive.gain;
            const double low = std::max(input.low, std::min(a, b)), high = std::min(input.high, std::max(a, b));
            if (low <= high)
                control_[drive.control] = drawShaped(low, high, -coasting / drive.gain);
        }
    }

    bool meetsLimits(const Values &state) { return !feasible_ || feasible_(dynamics_.asState(state.data())); }

    bool isInBounds(const Values &state) const
    {
        return std::all_of(keys_.keyed().begin(), keys_.keyed().end(),
                           [&](unsigned i)
                           {
                               return keys_.isAngle(i) || layout_[i].kind == Kind::Quaternion ||
                                      (state[i] >= layout_[i].low - 1e-12 && state[i] <= layout_[i].high + 1e-12);
                           });
    }

    /// Each step sets out from the origin again, so that the workspace's size does not matter.
    bool propagate(unsigned steps)
    {
        state_ = travelled_ = start_;
        for (unsigned step = 1; step <= steps; ++step)
        {
            if (!dynamics_.step(state_.data(), control_.data(), next_.data()) || !isInBounds(next_) ||
                !meetsLimits(next_))
                return false;
            for (unsigned i = 0; step == steps && i < rates_.size(); ++i)
                rates_[i] =
                    (keys_.isAngle(i) ? wrapAngle(next_[i] - state_[i]) : next_[i] - state_[i]) / data_.stepSize;
            for (const unsigned i : data_.symmetry.shifts)
                travelled_[i] += std::exchange(next_[i], start_[i]) - start_[i];
            state_.swap(next_);
        }
        for (const unsigned i : data_.symmetry.shifts)
            state_[i] = travelled_[i];
        return true;
    }

    void keep(unsigned steps)
    {
        const KeySpace::Frame frame = keys_.frameOf(start_.data());
        const auto append = [](auto &rows, const Values &row) { rows.insert(rows.end(), row.begin(), row.end()); };
        data_.steps.push_back(steps);
        append(data_.controls, control_);
        keys_.toFrame(frame, start_.data(), next_.data());
        append(data_.starts, next_);
        keys_.toFrame(frame, state_.data(), next_.data());
        append(data_.ends, next_);
        keys_.ratesToFrame(frame, rates_.data());
        append(data_.velocities, rates_);
    }

    FlatSystem &dynamics_;
    const StateLayout &layout_;
    const KeySpace &keys_;
    EdgeBundle::Data &data_;
    bool shaped_;
    std::function<bool(const ob::State *)> feasible_;
    Random random_;
    Values start_, state_, next_, travelled_, rates_, control_;
};

/// So that a search which wants a long edge need only rank the first of its candidates.
void putLongestFirst(EdgeBundle::Data &data)
{
    std::vector<std::size_t> order(data.steps.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](std::size_t a, std::size_t b) { return data.steps[a] > data.steps[b]; });
    const auto reorder = [&](auto &rows)
    {
        const auto before = rows;
        const std::size_t width = rows.size() / order.size();
        for (std::size_t row = 0; row < order.size(); ++row)
            std::copy_n(before.data() + order[row] * width, width, rows.data() + row * width);
    };
    reorder(data.steps);
    reorder(data.controls);
    for (std::vector<float> *rows : {&data.starts, &data.ends, &data.velocities})
        reorder(*rows);
}

/// All of a bundle but its fingerprint. Where few draws are feasible, it is smaller than `size` rather than late.
EdgeBundle::Data sampleEdges(FlatSystem &dynamics, const Symmetry &symmetry, const BundleOptions &options,
                             std::size_t size, std::size_t mostTries)
{
    if (options.candidates == 0 || !(options.radius >= 0))
        throw Error("A bundle needs at least one candidate, and a radius that is not negative");
    const KeySpace keys(dynamics.states().coordinates(), symmetry);
    EdgeBundle::Data data;
    data.state = dynamics.states().coordinates();
    for (const unsigned i : symmetry.shifts)
        if (data.state[i].kind == Kind::Real)
            data.state[i] = {Kind::Real, -INFINITY, INFINITY};
    data.control = dynamics.controls().coordinates();
    data.symmetry = symmetry;
    data.drives = dynamics.hasOwnSampler() ? std::vector<Drive>() : findDrives(dynamics, keys);
    data.stepSize = dynamics.si().getPropagationStepSize();
    data.radius = options.radius;
    data.candidates = options.candidates;

    Generator generator(dynamics, keys, data, options);
    for (std::size_t tries = 0; data.steps.size() < size && (tries < mostTries || data.steps.empty()); ++tries)
    {
        generator.tryEdge();
        if (tries + 1 == FIRST_TRIES && data.steps.empty())
            throw Error("The system has no feasible motion: all of ", FIRST_TRIES, " random ones left the state bounds",
                        options.feasible ? " or failed `feasible`. " : ". ",
                        "Widen the bounds, or lower the step size, the least control duration or the control bounds");
    }
    putLongestFirst(data);
    return data;
}
}  // namespace

/// Enough for a few hundred edges near any key of up to three coordinates, and no more than a user waits for.
unsigned defaultSize(const KeySpace &keys, const oc::SpaceInformation &si, const BundleOptions &options)
{
    constexpr unsigned SIZES[] = {0, 8000, 20000, 40000, 60000}, MOST_STEPS = 1200000;
    if (keys.keyed().empty())
        return options.candidates;
    const unsigned size = SIZES[std::min(keys.keyed().size(), std::size(SIZES) - 1)];
    return std::max(std::min(size, MOST_STEPS / si.getMaxControlDuration()), 2000U);
}

Symmetry symmetryFor(const oc::SpaceInformation &si, const BundleOptions &options)
{
    if (!options.symmetry)
        return findSymmetry(si, options.rotation);
    verifySymmetry(si, *options.symmetry);
    return {options.symmetry->shifts, options.rotation ? options.symmetry->rotation : std::nullopt};
}

EdgeBundlePtr generate(FlatSystem &dynamics, const Symmetry &symmetry, const BundleOptions &options)
{
    constexpr std::size_t TRIES_PER_EDGE = 20;
    const std::size_t size = options.edges > 0
                                 ? options.edges
                                 : defaultSize({dynamics.states().coordinates(), symmetry}, dynamics.si(), options);
    EdgeBundle::Data data = sampleEdges(dynamics, symmetry, options, size, FIRST_TRIES + TRIES_PER_EDGE * size);
    data.fingerprint = fingerprintOf(dynamics, symmetry);
    if (data.steps.size() < size)
        OMPL_WARN("KiTE: few motions stay in bounds, so the bundle has %zu edges, not %zu", data.steps.size(), size);
    if (symmetry.shifts.empty())
        OMPL_WARN("KiTE: the system has no symmetry, so edges are keyed on the whole state");
    else
        OMPL_INFORM("KiTE: %zu edges, with %s", data.steps.size(), symmetry.describe().c_str());
    return std::make_shared<EdgeBundle>(std::move(data));
}

EdgeBundlePtr generateDraft(const oc::SpaceInformation &si, const BundleOptions &options, unsigned edges)
{
    constexpr std::size_t TRIES_PER_EDGE = 4, EDGES_PER_PROBE = 4;
    FlatSystem dynamics(si);
    const Symmetry symmetry =
        options.symmetry ? symmetryFor(si, options) : probeSymmetry(si, options.rotation, edges / EDGES_PER_PROBE);
    return std::make_shared<EdgeBundle>(sampleEdges(dynamics, symmetry, options, edges, TRIES_PER_EDGE * edges));
}

EdgeBundlePtr generateBundle(const oc::SpaceInformation &si, const BundleOptions &options)
{
    FlatSystem dynamics(si);
    return generate(dynamics, symmetryFor(si, options), options);
}
}  // namespace kite
