#pragma once

#include <kite/support/Common.h>
#include <ompl/control/SpaceInformation.h>

#include <memory>
#include <vector>

namespace kite
{
/// One number of a state or a control.
struct Coordinate
{
    enum class Kind
    {
        Real,
        Angle,       ///< Wraps after a whole turn.
        Quaternion,  ///< One of the four of an SO(3) component: x, y, z, w.
        Integer
    };
    Kind kind;
    double low, high;

    bool isBounded() const { return high - low < 1e9; }
    double middle() const { return isBounded() ? (low + high) / 2 : 0; }
};

/// Reads and writes the states of a space as flat arrays of doubles, however its components nest. The order is that
/// of copyToReals, with discrete components in their places. A real coordinate that the space's enforceBounds wraps
/// counts as an angle. Immutable.
class KITE_EXPORT StateLayout
{
public:
    explicit StateLayout(const ob::StateSpace &space);

    unsigned size() const { return static_cast<unsigned>(coordinates_.size()); }
    const Coordinate &operator[](unsigned index) const { return coordinates_[index]; }
    const std::vector<Coordinate> &coordinates() const { return coordinates_; }

    void read(const ob::State *state, double *values) const;
    void write(const double *values, ob::State *state) const;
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
    void forEachValue(ob::State *state, const Visit &visit) const;

    std::vector<Leaf> leaves_;
    std::vector<Coordinate> coordinates_;
};

/// The same for real, discrete and compound controls.
class KITE_EXPORT ControlLayout
{
public:
    explicit ControlLayout(const oc::ControlSpace &space);

    unsigned size() const { return static_cast<unsigned>(coordinates_.size()); }
    const Coordinate &operator[](unsigned index) const { return coordinates_[index]; }
    const std::vector<Coordinate> &coordinates() const { return coordinates_; }

    void read(const oc::Control *control, double *values) const;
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
    void forEachValue(oc::Control *control, const Visit &visit) const;

    std::vector<Leaf> leaves_;
    std::vector<Coordinate> coordinates_;
};

struct StateDeleter
{
    const ob::SpaceInformation *si;
    void operator()(ob::State *state) const { si->freeState(state); }
};
struct ControlDeleter
{
    const oc::SpaceInformation *si;
    void operator()(oc::Control *control) const { si->freeControl(control); }
};
using OwnedState = std::unique_ptr<ob::State, StateDeleter>;
using OwnedControl = std::unique_ptr<oc::Control, ControlDeleter>;

inline OwnedState newState(const ob::SpaceInformation &si)
{
    return {si.allocState(), {&si}};
}
inline OwnedControl newControl(const oc::SpaceInformation &si)
{
    return {si.allocControl(), {&si}};
}
}  // namespace kite
