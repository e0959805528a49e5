#include <kite/bundle/EdgeBundle.h>
#include <kite/support/Angle.h>

#include "bundle/EndRegression.h"
#include "bundle/KeyCells.h"
#include "bundle/KeyIndex.h"

#include <algorithm>

namespace kite
{
namespace
{
std::vector<float> keysOf(const EdgeBundle &bundle)
{
    const KeySpace &space = bundle.keys();
    std::vector<float> keys(bundle.size() * space.size());
    std::vector<double> start(bundle.stateSize());
    for (std::size_t edge = 0; edge < bundle.size(); ++edge)
    {
        std::copy_n(bundle.start(edge), start.size(), start.begin());
        space.key(start.data(), keys.data() + edge * space.size());
    }
    return keys;
}

/// A query costs more in a large key, and the cells' columns take memory. A small bundle must be quick to index.
std::size_t mostCells(const EdgeBundle &bundle)
{
    constexpr std::size_t MAX_FLOATS = std::size_t{1} << 25, EDGES_PER_CELL = 16;
    const std::size_t perCell =
        std::min<std::size_t>(bundle.data().candidates, bundle.size()) * (bundle.stepsFeature() + 1);
    return std::min<std::size_t>(
        {bundle.keys().size() <= 5 ? 1024U : 256U, MAX_FLOATS / perCell, bundle.size() / EDGES_PER_CELL + 1});
}

/// The law of `total` and then one more step of `drive`.
Drive oneStepMore(const Drive &total, const Drive &drive)
{
    return {drive.coordinate, drive.control, drive.retention * total.retention,
            drive.retention * total.gain + drive.gain, drive.retention * total.bias + drive.bias};
}
}  // namespace

Drive Drive::over(unsigned steps) const
{
    Drive total{coordinate, control, 1, 0, 0};
    for (unsigned step = 0; step < steps; ++step)
        total = oneStepMore(total, *this);
    return total;
}

struct EdgeBundle::Index
{
    explicit Index(const EdgeBundle &bundle)
      : edges(keysOf(bundle), bundle.size(), bundle.keys().size()),
        radius(bundle.radius() > 0 ? static_cast<float>(bundle.radius())
                                   : edges.radiusFor(std::min<std::size_t>(USUAL_HITS, bundle.size() / 4))),
        cells(edges.keys(), bundle.keys().size(), 1.3F * radius, mostCells(bundle)), drift(bundle, edges.keys()),
        answers(cells.size())
    {
        for (std::size_t cell = 0; cell < cells.size(); ++cell)
        {
            edges.within(cells.centre(cell), radius, bundle.data().candidates, answers[cell].edges);
            bundle.gather(answers[cell]);
            takeOutDrift(bundle, answers[cell]);
        }
    }

    void takeOutDrift(const EdgeBundle &bundle, Candidates &answer) const
    {
        for (unsigned i = 0; i < bundle.stateSize(); ++i)
            for (std::size_t row = 0; drift.carries(i) && row < answer.edges.size(); ++row)
            {
                const std::size_t edge = answer.edges[row];
                answer.columns[bundle.endFeature(i) * answer.stride + row] -=
                    static_cast<float>(bundle.steps(edge)) *
                    drift.perStep(i, &edges.keys()[edge * bundle.keys().size()]);
            }
    }

    static constexpr std::size_t USUAL_HITS = 400;
    KeyIndex edges;
    float radius;
    KeyCells cells;
    EndRegression drift;
    std::vector<Candidates> answers;
};

EdgeBundle::EdgeBundle(Data data) : data_(std::move(data)), keys_(data_.state, data_.symmetry), isRelative_(stateSize())
{
    for (const unsigned coordinate : keys_.keyed())
        isRelative_[coordinate] = true;
    for (const Drive &drive : data_.drives)
        isRelative_[drive.coordinate] = false;
    std::vector<Drive> totals(data_.drives.size(), {0, 0, 1, 0, 0});
    for (unsigned steps = 1, longest = *std::max_element(data_.steps.begin(), data_.steps.end()); steps <= longest;
         ++steps)
        for (std::size_t drive = 0; drive < totals.size(); ++drive)
        {
            totals[drive] = oneStepMore(totals[drive], data_.drives[drive]);
            bends_.push_back(totals[drive].retention / totals[drive].gain);
        }
    index_ = std::make_unique<Index>(*this);
    data_.radius = data_.radius > 0 ? data_.radius : index_->radius;
}

EdgeBundle::~EdgeBundle() = default;

void EdgeBundle::gather(Candidates &candidates) const
{
    const std::size_t count = candidates.edges.size();
    candidates.stride =
        static_cast<unsigned>((count + Candidates::PADDING - 1) / Candidates::PADDING * Candidates::PADDING);
    candidates.columns.assign(std::size_t{candidates.stride} * (stepsFeature() + 1), 0);
    for (std::size_t row = 0; row < count; ++row)
    {
        const std::uint32_t edge = candidates.edges[row];
        const auto feature = [&](unsigned column) -> float &
        { return candidates.columns[column * candidates.stride + row]; };
        for (unsigned i = 0; i < stateSize(); ++i)
        {
            const float value = isRelative(i) ? end(edge)[i] - start(edge)[i] : end(edge)[i];
            feature(endFeature(i)) = keys_.isAngle(i) ? static_cast<float>(wrapAngle(value)) : value;
            feature(velocityFeature(i)) = velocity(edge)[i];
        }
        feature(stepsFeature()) = static_cast<float>(steps(edge));
    }
}

void EdgeBundle::retrieve(const float *key, Candidates &result) const
{
    index_->edges.within(key, index_->radius, data_.candidates, result.edges);
    gather(result);
}

const Candidates &EdgeBundle::cell(const float *key) const
{
    return index_->answers[index_->cells.cellOf(key)];
}

float EdgeBundle::drift(unsigned coordinate, const float *key) const
{
    return index_->drift.perStep(coordinate, key);
}

void EdgeBundle::retarget(std::size_t edge, const double *state, double *control) const
{
    std::copy_n(this->control(edge), controlSize(), control);
    const double *bend = bends_.data() + (steps(edge) - 1) * data_.drives.size();
    for (const Drive &drive : data_.drives)
    {
        const Coordinate &bounds = data_.control[drive.control];
        const double mismatch = start(edge)[drive.coordinate] - state[drive.coordinate];
        control[drive.control] = std::clamp(control[drive.control] + *bend++ * mismatch, bounds.low, bounds.high);
    }
}

std::string EdgeBundle::describe() const
{
    const auto [shortest, longest] = std::minmax_element(data_.steps.begin(), data_.steps.end());
    std::size_t hits = 0;
    for (const Candidates &answer : index_->answers)
        hits += answer.edges.size();
    std::string key;
    for (const unsigned coordinate : keys_.keyed())
        key += text(' ', coordinate);
    return text("edges:       ", size(), ", of ", *shortest, " to ", *longest, " steps of ", data_.stepSize, " s\n",
                "symmetry:    ", data_.symmetry.describe(),
                "\nkey:         ", key.empty() ? "empty" : "coordinates" + key, "\nradius:      ", radius(),
                ", which retrieves about ", hits / index_->answers.size(), " edges\n", "fingerprint: ", std::hex,
                data_.fingerprint, '\n');
}
}  // namespace kite
