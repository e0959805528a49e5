#pragma once

#include <kite/bundle/BundleOptions.h>
#include <kite/bundle/KeySpace.h>

#include <memory>

namespace kite
{
/// A state coordinate that one control drives alone and linearly, as acceleration drives speed.
struct Drive
{
    unsigned coordinate;
    unsigned control;
    /// One step takes x to retention * x + gain * u + bias.
    double retention, gain, bias;

    /// The same law for several steps of one control.
    Drive over(unsigned steps) const;
};

/// Some edges of a bundle, with what ranks them laid out in columns for the vector kernels.
struct Candidates
{
    /// Columns are padded to a multiple of this many floats.
    static constexpr unsigned PADDING = 16;

    std::vector<std::uint32_t> edges;  ///< Ascending.
    std::vector<float> columns;
    unsigned stride = 0;

    const float *column(unsigned feature) const { return columns.data() + std::size_t{feature} * stride; }
};

/// Short constant-control motions of one system, and an index of how they start (Gupta et al., Algorithm 2).
/// Immutable, and so safe to share between threads.
class KITE_EXPORT EdgeBundle
{
public:
    /// What a bundle file holds. Each array has one row for each edge.
    struct Data
    {
        std::uint64_t fingerprint = 0;  ///< Of the system, as fingerprintOf gives it.
        std::vector<Coordinate> state, control;
        Symmetry symmetry;
        std::vector<Drive> drives;
        double stepSize = 0;
        double radius = 0;  ///< 0 lets the bundle choose.
        unsigned candidates = 0;

        std::vector<std::uint32_t> steps;
        std::vector<double> controls;
        std::vector<float> starts;      ///< Canonical: at the origin, with heading zero.
        std::vector<float> ends;        ///< In the frame of the start.
        std::vector<float> velocities;  ///< Of each coordinate, over the last step.
    };

    /// Indexes the edges.
    explicit EdgeBundle(Data data);
    ~EdgeBundle();

    const Data &data() const { return data_; }
    const KeySpace &keys() const { return keys_; }
    std::size_t size() const { return data_.steps.size(); }
    unsigned stateSize() const { return static_cast<unsigned>(data_.state.size()); }
    unsigned controlSize() const { return static_cast<unsigned>(data_.control.size()); }
    double radius() const { return data_.radius; }

    unsigned steps(std::size_t edge) const { return data_.steps[edge]; }
    const double *control(std::size_t edge) const { return &data_.controls[edge * controlSize()]; }
    const float *start(std::size_t edge) const { return &data_.starts[edge * stateSize()]; }
    const float *end(std::size_t edge) const { return &data_.ends[edge * stateSize()]; }
    const float *velocity(std::size_t edge) const { return &data_.velocities[edge * stateSize()]; }

    /// The columns of Candidates: where each coordinate ends, how fast it changes there, and the number of steps.
    /// The end of a relative coordinate is given as its change, which better predicts it from a start that differs.
    bool isRelative(unsigned coordinate) const { return isRelative_[coordinate]; }
    unsigned endFeature(unsigned coordinate) const { return coordinate; }
    unsigned velocityFeature(unsigned coordinate) const { return stateSize() + coordinate; }
    unsigned stepsFeature() const { return 2 * stateSize(); }

    /// Exactly the edges whose keys lie within the radius of `key`; the nearest, if there are too many to keep.
    void retrieve(const float *key, Candidates &result) const;
    /// The stored answer of `retrieve` for the centre of the key's cell, with each end less its own start's drift.
    const Candidates &cell(const float *key) const;
    /// What each step of a cell's edge adds to the coordinate's column, for a start with this key.
    float drift(unsigned coordinate, const float *key) const;

    /// The edge's control, bent so that each driven coordinate of `state` ends where the edge's own does, as far as
    /// the control's bounds allow. So an edge that ends on a limit does so from every start near its own.
    void retarget(std::size_t edge, const double *state, double *control) const;

    /// A few lines, for a person.
    std::string describe() const;

private:
    struct Index;
    void gather(Candidates &candidates) const;

    Data data_;
    KeySpace keys_;
    std::vector<char> isRelative_;
    std::vector<double> bends_;  ///< Control per unit of mismatch, for each drive and number of steps.
    std::unique_ptr<const Index> index_;
};
using EdgeBundlePtr = std::shared_ptr<const EdgeBundle>;

/// Makes a new bundle; the same options give the same one. Throws Error, saying what to change, if the system cannot
/// give one.
KITE_EXPORT EdgeBundlePtr generateBundle(const oc::SpaceInformation &si, const BundleOptions &options = {});

/// The bundle for the system as it behaves now: from memory, else from the options' cache folder, else new.
/// Safe between threads and between processes.
KITE_EXPORT EdgeBundlePtr obtainBundle(const oc::SpaceInformation &si, const BundleOptions &options = {});
}  // namespace kite
