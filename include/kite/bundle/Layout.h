#pragma once

/// @file
/// OMPL's states and controls as flat arrays of numbers.

#include <kite/support/Common.h>
#include <ompl/control/SpaceInformation.h>

#include <memory>
#include <vector>

namespace kite
{
/// One number of a state or a control.
struct Coordinate
{
    /// What sort of number it is.
    enum class Kind
    {
        Real,        ///< Any number within the bounds.
        Angle,       ///< Wraps after a whole turn.
        Quaternion,  ///< One of the four of an attitude: x, y, z, w.
        Integer      ///< A discrete component.
    };
    Kind kind;    ///< What sort of number it is.
    double low;   ///< The lower bound.
    double high;  ///< The upper bound.

    /// Whether the bounds are less than 1e9 apart.
    bool isBounded() const { return high - low < 1e9; }
    /// The middle of the bounds, or 0 if it is unbounded.
    double middle() const { return isBounded() ? (low + high) / 2 : 0; }
};

/// Reads and writes the states of a space as flat arrays of doubles, however its components nest. The order is that of
/// copyToReals, with discrete components in their places. Immutable.
///
/// A real coordinate counts as an angle if the space's enforceBounds wraps it. Four real coordinates in [-1, 1] count
/// as a quaternion if enforceBounds normalises them, and turns four zeros into 0, 0, 0, 1.
class KITE_EXPORT StateLayout
{
public:
    /// The space must outlive the layout.
    explicit StateLayout(const ob::StateSpace &space);

    /// The number of coordinates.
    unsigned size() const { return static_cast<unsigned>(coordinates_.size()); }
    /// One coordinate's kind and bounds.
    const Coordinate &operator[](unsigned index) const { return coordinates_[index]; }
    /// The kind and bounds of every coordinate.
    const std::vector<Coordinate> &coordinates() const { return coordinates_; }

    /// Copies a state into size() values.
    void read(const ob::State *state, double *values) const;
    /// Copies size() values into a state.
    void write(const double *values, ob::State *state) const;
    /// A state's coordinates.
    std::vector<double> values(const ob::State *state) const;

private:
    struct Leaf
    {
        enum class Storage
        {
            Array,
            Integer,
            ByIndex
        };
        Storage storage;
        const ob::StateSpace *space;
        std::vector<unsigned> path;  ///< The components that lead here from the root.
        unsigned size;
    };
    void add(const ob::StateSpace &space, std::vector<unsigned> &path);
    template <class Visit>
    void forEachValue(ob::State *state, Visit visit) const;

    std::vector<Leaf> leaves_;
    std::vector<Coordinate> coordinates_;
};

/// Reads and writes real, discrete and compound controls as flat arrays of doubles.
class KITE_EXPORT ControlLayout
{
public:
    /// The space must outlive the layout.
    explicit ControlLayout(const oc::ControlSpace &space);

    /// The number of coordinates.
    unsigned size() const { return static_cast<unsigned>(coordinates_.size()); }
    /// One coordinate's kind and bounds.
    const Coordinate &operator[](unsigned index) const { return coordinates_[index]; }
    /// The kind and bounds of every coordinate.
    const std::vector<Coordinate> &coordinates() const { return coordinates_; }

    /// Copies a control into size() values.
    void read(const oc::Control *control, double *values) const;
    /// Copies size() values into a control.
    void write(const double *values, oc::Control *control) const;
    /// Whether the space still has the bounds that it had when this was made.
    bool isCurrent() const;

private:
    struct Leaf
    {
        bool isInteger;
        const oc::ControlSpace *space;
        std::vector<unsigned> path;
        unsigned size;
    };
    void add(const oc::ControlSpace &space, std::vector<unsigned> &path);
    template <class Visit>
    void forEachValue(oc::Control *control, Visit visit) const;

    std::vector<Leaf> leaves_;
    std::vector<Coordinate> coordinates_;
};

/// @cond
struct StateDeleter
{
    const ob::SpaceInformation *si;
    void operator()(ob::State *state) const { si->freeState(state); }
};
/// @endcond
/// @cond
struct ControlDeleter
{
    const oc::SpaceInformation *si;
    void operator()(oc::Control *control) const { si->freeControl(control); }
};
/// @endcond
/// A state that frees itself.
using OwnedState = std::unique_ptr<ob::State, StateDeleter>;
/// A control that frees itself.
using OwnedControl = std::unique_ptr<oc::Control, ControlDeleter>;

/// Allocates a state, which `si` must outlive.
inline OwnedState newState(const ob::SpaceInformation &si)
{
    return {si.allocState(), {&si}};
}
/// Allocates a control, which `si` must outlive.
inline OwnedControl newControl(const oc::SpaceInformation &si)
{
    return {si.allocControl(), {&si}};
}
}  // namespace kite
