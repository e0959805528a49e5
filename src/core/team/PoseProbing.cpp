#include "team/PoseProbing.h"

#include <kite/support/Angle.h>
#include <ompl/base/spaces/SE2StateSpace.h>
#include <ompl/base/spaces/SE3StateSpace.h>

#include <algorithm>

namespace kite
{
namespace
{
using Indices = std::vector<unsigned>;

bool has(const Indices &list, unsigned item)
{
    return std::find(list.begin(), list.end(), item) != list.end();
}

Indices without(Indices list, const Indices &others)
{
    list.erase(std::remove_if(list.begin(), list.end(), [&](unsigned i) { return has(others, i); }), list.end());
    return list;
}

/// The first coordinate of each SE(2), SE(3) and R2 that a space is made of.
struct Subspaces
{
    explicit Subspaces(const ob::StateSpace &space) { add(space, 0); }

    void add(const ob::StateSpace &space, unsigned first)
    {
        if (dynamic_cast<const ob::SE2StateSpace *>(&space))
            se2.push_back(first);
        else if (dynamic_cast<const ob::SE3StateSpace *>(&space))
            se3.push_back(first);
        else if (const auto *compound = dynamic_cast<const ob::CompoundStateSpace *>(&space))
            for (const ob::StateSpacePtr &part : compound->getSubspaces())
                add(*part, std::exchange(first, first + StateLayout(*part).size()));
        else if (space.getDimension() == 2)
            pairs.push_back(first);
    }

    Indices se2, se3, pairs;
};

class PoseFinder
{
public:
    PoseFinder(FlatSystem &dynamics, const Symmetry &symmetry)
      : layout_(dynamics.states()), symmetry_(symmetry), subspaces_(*dynamics.si().getStateSpace())
    {
        sortShifts(dynamics);
    }

    PoseGuess find()
    {
        guess_.isPositionSure = findPosition();
        guess_.isHeadingSure = findHeading();
        return guess_;
    }

private:
    using Kind = Coordinate::Kind;

    bool isOf(unsigned i, Kind kind) const { return i < layout_.size() && layout_[i].kind == kind; }
    bool isPair(unsigned i) const { return isOf(i, Kind::Real) && isOf(i + 1, Kind::Real); }

    /// The dynamics ignore a clock, a battery or an odometer just as they do a position, but those never turn back.
    void sortShifts(FlatSystem &dynamics)
    {
        constexpr unsigned PROBES = 96;
        constexpr double NOISE = 1e-7;
        for (const unsigned i : symmetry_.shifts)
            if (isOf(i, Kind::Real))
                oneWay_.push_back(i);
        Indices clocks = oneWay_;
        Random random(1);
        std::vector<double> from(layout_.size()), to(from), least(from), most(from);
        std::vector<double> control(dynamics.controls().size());
        const auto turnsBack = [&](unsigned i) { return least[i] < -NOISE && most[i] > NOISE; };
        for (unsigned probe = 0; probe < PROBES && !std::all_of(oneWay_.begin(), oneWay_.end(), turnsBack); ++probe)
        {
            drawState(layout_.coordinates(), random, from.data(), 0.9);
            dynamics.drawControl(random, from.data(), control.data());
            if (!dynamics.step(from.data(), control.data(), to.data()))
                continue;
            for (const unsigned i : oneWay_)
            {
                const double change = to[i] - from[i];
                std::tie(least[i], most[i]) = std::pair(std::min(least[i], change), std::max(most[i], change));
                if (std::abs(change - dynamics.si().getPropagationStepSize()) > NOISE)
                    clocks = without(clocks, {i});
            }
        }
        std::copy_if(oneWay_.begin(), oneWay_.end(), std::back_inserter(free_), turnsBack);
        oneWay_ = without(without(oneWay_, free_), clocks);
    }

    /// Returns whether it is sure.
    bool findPosition()
    {
        Indices &position = guess_.pose.position;
        if (subspaces_.se3.size() == 1 || (isPair(0) && isOf(2, Kind::Real) && isOf(3, Kind::Quaternion)))
        {
            const unsigned x = subspaces_.se3.size() == 1 ? subspaces_.se3[0] : 0;
            position = {x, x + 1, x + 2};
            return true;
        }
        position = findPlane();
        if (position.empty())
        {
            position = free_.size() > 1 ? free_ : firstReals();
            position.resize(std::min<std::size_t>(position.size(), 3));
            return false;
        }
        // A third that moves freely may be a height or a turret, and one next to the plane's a glider's height.
        const Indices others = without(free_, position);
        if (!others.empty() && layout_[others[0]].isBounded())
            position.push_back(others[0]);
        return others.empty() && !has(oneWay_, std::max(position[0], position[1]) + 1);
    }

    /// Empty if no two coordinates stand out.
    Indices findPlane() const
    {
        if (const auto &rotation = symmetry_.rotation)
            return {rotation->vectors[0][0], rotation->vectors[0][1]};
        if (subspaces_.se2.size() == 1)
            return {subspaces_.se2[0], subspaces_.se2[0] + 1};
        if (isPair(0) && isOf(2, Kind::Angle) && (free_.size() < 2 || free_[0] < 2))
            return {0, 1};
        if (free_.size() == 2)
            return free_;
        // A robot that cannot go back along an axis.
        for (const unsigned x : subspaces_.pairs)
            if (without({x, x + 1}, free_).size() == (has(oneWay_, x) ? 1U : 0U) + (has(oneWay_, x + 1) ? 1U : 0U) &&
                without(free_, {x, x + 1}).empty() && (!free_.empty() || oneWay_.size() == 2))
                return {x, x + 1};
        return {};
    }

    Indices firstReals() const
    {
        Indices reals;
        for (unsigned i = 0; i < layout_.size() && reals.size() < 2; ++i)
            if (isOf(i, Kind::Real) && layout_[i].isBounded())
                reals.push_back(i);
        return reals;
    }

    bool isAngle(unsigned i) const
    {
        const double turns = (layout_[i].high - layout_[i].low) / (2 * PI);
        return isOf(i, Kind::Angle) || (isOf(i, Kind::Real) && !has(guess_.pose.position, i) &&
                                        (std::abs(turns - 1) < 0.003 || std::abs(turns - 2) < 0.003));
    }

    /// Returns whether it is sure. A steering angle, a trailer's and a turret's can each pass for a heading.
    bool findHeading()
    {
        const Indices &position = guess_.pose.position;
        std::optional<unsigned> &heading = guess_.pose.heading;
        if (position.size() > 1 && has(subspaces_.se2, std::min(position[0], position[1])))
        {
            heading = std::min(position[0], position[1]) + 2;
            return true;
        }
        Indices angles;
        for (unsigned i = 0; i < layout_.size(); ++i)
            if (isAngle(i))
                angles.push_back(i);
        const auto &rotation = symmetry_.rotation;
        if (rotation && !rotation->isQuaternion)
        {
            heading = rotation->heading;
            const auto isRival = [&](unsigned i) { return has(symmetry_.shifts, i); };
            return (rotation->angles.empty() && std::none_of(angles.begin(), angles.end(), isRival)) ||
                   *heading == *std::max_element(position.begin(), position.end()) + 1;
        }
        const auto wraps = std::find_if(angles.begin(), angles.end(), [&](unsigned i) { return isOf(i, Kind::Angle); });
        if (wraps != angles.end())
            heading = *wraps;
        return angles.size() == (heading ? 1U : 0U);
    }

    const StateLayout &layout_;
    const Symmetry &symmetry_;
    const Subspaces subspaces_;
    /// The real shifts that move both ways, and the others but for clocks.
    Indices free_, oneWay_;
    PoseGuess guess_;
};
}  // namespace

PoseGuess guessPose(FlatSystem &dynamics, const Symmetry &symmetry)
{
    return PoseFinder(dynamics, symmetry).find();
}
}  // namespace kite
