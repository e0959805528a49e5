#include <kite/bundle/Layout.h>
#include <kite/support/Angle.h>
#include <ompl/base/spaces/DiscreteStateSpace.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/base/spaces/SO2StateSpace.h>
#include <ompl/base/spaces/SO3StateSpace.h>
#include <ompl/control/spaces/DiscreteControlSpace.h>
#include <ompl/control/spaces/RealVectorControlSpace.h>

#include <algorithm>
#include <cstring>
#include <limits>

namespace kite
{
namespace
{
using Kind = Coordinate::Kind;
constexpr double INFINITE = std::numeric_limits<double>::infinity();

/// Asks a space that is no compound what enforceBounds does to each of its values.
class BoundsProbe
{
public:
    explicit BoundsProbe(const ob::StateSpace &space) : space_(space), state_(space.allocState())
    {
        while (space.getValueAddressAtIndex(state_, size_))
            ++size_;
    }
    BoundsProbe(const BoundsProbe &) = delete;
    BoundsProbe &operator=(const BoundsProbe &) = delete;
    ~BoundsProbe() { space_.freeState(state_); }

    unsigned size() const { return size_; }

    bool wraps(unsigned index) const { return std::abs(std::abs(enforced(index, 7) - 7) - 2 * PI) < 1e-9; }

    /// Whether the four values from `first` on are kept at a length of 1, with w last.
    bool normalises(unsigned first) const
    {
        const auto at = [&](unsigned i) { return *space_.getValueAddressAtIndex(state_, first + i); };
        for (unsigned i = 0; i < 4; ++i)
            if (std::abs(enforced(first + i, 0.5) - 1) > 1e-9)
                return false;
        enforced(first, 0);
        return at(0) == 0 && at(1) == 0 && at(2) == 0 && at(3) == 1;
    }

    Coordinate coordinate(unsigned index) const
    {
        if (wraps(index))
            return {Kind::Angle, -PI, PI};
        const double far = 1e12, low = enforced(index, -far), high = enforced(index, far);
        return {Kind::Real, low == -far ? -INFINITE : low, high == far ? INFINITE : high};
    }

private:
    double enforced(unsigned index, double value) const
    {
        for (unsigned i = 0; i < size_; ++i)
            *space_.getValueAddressAtIndex(state_, i) = i == index ? value : 0;
        space_.enforceBounds(state_);
        return *space_.getValueAddressAtIndex(state_, index);
    }

    const ob::StateSpace &space_;
    ob::State *state_;
    unsigned size_ = 0;
};

/// Every step of a search copies a few numbers several times, and a general copy spends longer on choosing how. The
/// first two go together, as a position is mostly read and written so, and any other split would stall the processor.
inline void copyFew(const double *from, unsigned count, double *to)
{
    constexpr unsigned FEW = 8;
    if (count < 2 || count > FEW)
        return void(std::copy_n(from, count, to));
    std::memmove(to, from, 2 * sizeof(double));
    for (unsigned i = 2; i < FEW && i < count; ++i)
        to[i] = from[i];
}

/// Whether one leaf holds all the values, and is not inside a compound.
template <class Leaves>
bool isOneLeaf(const Leaves &leaves)
{
    return leaves.size() == 1 && leaves[0].path.empty();
}

void assign(double &slot, double value)
{
    slot = value;
}

void assign(int &slot, double value)
{
    slot = static_cast<int>(std::lround(value));
}
}  // namespace

StateLayout::StateLayout(const ob::StateSpace &space)
{
    std::vector<unsigned> path;
    add(space, path);
}

void StateLayout::add(const ob::StateSpace &space, std::vector<unsigned> &path)
{
    if (const auto *compound = dynamic_cast<const ob::CompoundStateSpace *>(&space))
    {
        for (unsigned i = 0; i < compound->getSubspaceCount(); ++i)
        {
            path.push_back(i);
            add(*compound->getSubspace(i), path);
            path.pop_back();
        }
        return;
    }
    const unsigned first = size();
    auto storage = Leaf::Storage::ByIndex;
    if (const auto *discrete = dynamic_cast<const ob::DiscreteStateSpace *>(&space))
    {
        storage = Leaf::Storage::Integer;
        coordinates_.push_back({Kind::Integer, 1.0 * discrete->getLowerBound(), 1.0 * discrete->getUpperBound()});
    }
    else if (dynamic_cast<const ob::SO3StateSpace *>(&space))
        coordinates_.insert(coordinates_.end(), 4, {Kind::Quaternion, -1, 1});
    else if (const auto *vector = dynamic_cast<const ob::RealVectorStateSpace *>(&space))
    {
        storage = Leaf::Storage::Array;
        const BoundsProbe probe(space);
        unsigned units = 0;  // How many coordinates in [-1, 1] there have just been.
        for (unsigned i = 0; i < space.getDimension(); ++i)
        {
            const double low = vector->getBounds().low[i], high = vector->getBounds().high[i];
            const bool isAngle = std::abs(high - low - 2 * PI) < 1e-3 && probe.wraps(i);
            coordinates_.push_back({isAngle ? Kind::Angle : Kind::Real, low, high});
            units = low == -1 && high == 1 ? units + 1 : 0;
            if (units >= 4 && probe.normalises(i - 3))
            {
                std::fill_n(coordinates_.end() - 4, 4, Coordinate{Kind::Quaternion, -1, 1});
                units = 0;
            }
        }
    }
    else
    {
        const BoundsProbe probe(space);
        if (probe.size() == 0 && space.getDimension() > 0)
            throw Error("The state space '", space.getName(), "' hides its values: override getValueAddressAtIndex");
        for (unsigned i = 0; i < probe.size(); ++i)
            coordinates_.push_back(probe.coordinate(i));
    }
    leaves_.push_back({storage, &space, path, size() - first});
}

template <class Visit>
[[gnu::noinline]] void StateLayout::forEachValue(ob::State *state, Visit visit) const
{
    for (const Leaf &leaf : leaves_)
    {
        ob::State *part = state;
        for (const unsigned component : leaf.path)
            part = part->as<ob::CompoundState>()->components[component];
        if (leaf.storage == Leaf::Storage::Array)
            std::for_each_n(part->as<ob::RealVectorStateSpace::StateType>()->values, leaf.size, std::ref(visit));
        else if (leaf.storage == Leaf::Storage::Integer)
            visit(part->as<ob::DiscreteStateSpace::StateType>()->value);
        else
            for (unsigned i = 0; i < leaf.size; ++i)
                visit(*leaf.space->getValueAddressAtIndex(part, i));
    }
}

void StateLayout::read(const ob::State *state, double *values) const
{
    if (isOneLeaf(leaves_) && leaves_[0].storage == Leaf::Storage::Array)
        return copyFew(state->as<ob::RealVectorStateSpace::StateType>()->values, leaves_[0].size, values);
    forEachValue(const_cast<ob::State *>(state), [values](auto value) mutable { *values++ = value; });
}

void StateLayout::write(const double *values, ob::State *state) const
{
    if (isOneLeaf(leaves_) && leaves_[0].storage == Leaf::Storage::Array)
        return copyFew(values, leaves_[0].size, state->as<ob::RealVectorStateSpace::StateType>()->values);
    forEachValue(state, [values](auto &slot) mutable { assign(slot, *values++); });
}

std::vector<double> StateLayout::values(const ob::State *state) const
{
    std::vector<double> result(size());
    read(state, result.data());
    return result;
}

ControlLayout::ControlLayout(const oc::ControlSpace &space)
{
    std::vector<unsigned> path;
    add(space, path);
}

void ControlLayout::add(const oc::ControlSpace &space, std::vector<unsigned> &path)
{
    if (const auto *compound = dynamic_cast<const oc::CompoundControlSpace *>(&space))
    {
        for (unsigned i = 0; i < compound->getSubspaceCount(); ++i)
        {
            path.push_back(i);
            add(*compound->getSubspace(i), path);
            path.pop_back();
        }
    }
    else if (const auto *discrete = dynamic_cast<const oc::DiscreteControlSpace *>(&space))
    {
        coordinates_.push_back({Kind::Integer, 1.0 * discrete->getLowerBound(), 1.0 * discrete->getUpperBound()});
        leaves_.push_back({true, &space, path, 1});
    }
    else if (const auto *vector = dynamic_cast<const oc::RealVectorControlSpace *>(&space))
    {
        for (unsigned i = 0; i < space.getDimension(); ++i)
            coordinates_.push_back({Kind::Real, vector->getBounds().low[i], vector->getBounds().high[i]});
        leaves_.push_back({false, &space, path, space.getDimension()});
    }
    else
        throw Error("The control space '", space.getName(),
                    "' is of an unknown kind: build it from RealVectorControlSpace and DiscreteControlSpace");
}

bool ControlLayout::isCurrent() const
{
    bool same = true;
    auto compare = [&same, c = coordinates_.begin()](double low, double high) mutable
    {
        same = same && c->low == low && c->high == high;
        ++c;
    };
    for (const Leaf &leaf : leaves_)
        if (leaf.isInteger)
        {
            const auto *space = leaf.space->as<oc::DiscreteControlSpace>();
            compare(space->getLowerBound(), space->getUpperBound());
        }
        else
        {
            const ob::RealVectorBounds &bounds = leaf.space->as<oc::RealVectorControlSpace>()->getBounds();
            for (unsigned i = 0; i < leaf.size; ++i)
                compare(bounds.low[i], bounds.high[i]);
        }
    return same;
}

template <class Visit>
[[gnu::noinline]] void ControlLayout::forEachValue(oc::Control *control, Visit visit) const
{
    for (const Leaf &leaf : leaves_)
    {
        oc::Control *part = control;
        for (const unsigned component : leaf.path)
            part = part->as<oc::CompoundControl>()->components[component];
        if (leaf.isInteger)
            visit(part->as<oc::DiscreteControlSpace::ControlType>()->value);
        else
            for (unsigned i = 0; i < leaf.size; ++i)
                visit(part->as<oc::RealVectorControlSpace::ControlType>()->values[i]);
    }
}

void ControlLayout::read(const oc::Control *control, double *values) const
{
    if (isOneLeaf(leaves_) && !leaves_[0].isInteger)
        return copyFew(control->as<oc::RealVectorControlSpace::ControlType>()->values, leaves_[0].size, values);
    forEachValue(const_cast<oc::Control *>(control), [values](auto value) mutable { *values++ = value; });
}

void ControlLayout::write(const double *values, oc::Control *control) const
{
    if (isOneLeaf(leaves_) && !leaves_[0].isInteger)
        return copyFew(values, leaves_[0].size, control->as<oc::RealVectorControlSpace::ControlType>()->values);
    forEachValue(control, [values](auto &slot) mutable { assign(slot, *values++); });
}
}  // namespace kite
