#pragma once

/// @file
/// The edge bundle, and the functions that make one.

#include <kite/bundle/BundleOptions.h>
#include <kite/bundle/KeySpace.h>

#include <memory>

namespace kite
{
/// @cond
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
/// @endcond

/// @cond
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
/// @endcond

/// Short constant-control motions of one system, and an index of how they start (Gupta et al., Algorithm 2).
/// Immutable, and so safe to share between threads.
class KITE_EXPORT EdgeBundle
{
public:
    /// @cond
    /// What a bundle file holds. Each array has one row for each edge.
    struct Data
    {
        std::uint64_t fingerprint = 0;  ///< Of the system, as fingerprintOf gives it.
        std::vector<Coordinate> state;
        std::vector<Coordinate> control;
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
    /// @endcond

    /// @cond
    /// Indexes the edges.
    explicit EdgeBundle(Data data);
    ~EdgeBundle();

    const Data &data() const { return data_; }
    const KeySpace &keys() const { return keys_; }
    /// @endcond
    /// The number of edges.
    std::size_t size() const { return data_.steps.size(); }
    /// The number of coordinates in a state, as StateLayout counts them.
    unsigned stateSize() const { return static_cast<unsigned>(data_.state.size()); }
    /// The number of coordinates in a control.
    unsigned controlSize() const { return static_cast<unsigned>(data_.control.size()); }
    /// How near to a node's key an edge's key must be for the node to retrieve it.
    double radius() const { return data_.radius; }

    /// An edge's duration, in steps.
    unsigned steps(std::size_t edge) const { return data_.steps[edge]; }
    /// An edge's control.
    const double *control(std::size_t edge) const { return &data_.controls[edge * controlSize()]; }
    /// An edge's first state, moved to the origin and turned to heading zero.
    const float *start(std::size_t edge) const { return &data_.starts[edge * stateSize()]; }
    /// An edge's last state, in the frame of its first.
    const float *end(std::size_t edge) const { return &data_.ends[edge * stateSize()]; }
    /// How fast each coordinate changes over an edge's last step.
    const float *velocity(std::size_t edge) const { return &data_.velocities[edge * stateSize()]; }

    /// @cond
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
    /// @endcond

    /// A summary of a few lines, for a person to read.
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
/// A shared bundle.
using EdgeBundlePtr = std::shared_ptr<const EdgeBundle>;

/// Makes a new bundle. The same options give the same bundle. If the system can have none, it throws an Error that says
/// what to change.
KITE_EXPORT EdgeBundlePtr generateBundle(const oc::SpaceInformation &si, const BundleOptions &options = {});

/// Gives the bundle for the system as it behaves now. It looks in memory, then in the options' cache folder, and makes
/// a new one if both fail. Threads and processes may call it at once.
KITE_EXPORT EdgeBundlePtr obtainBundle(const oc::SpaceInformation &si, const BundleOptions &options = {});
}  // namespace kite
