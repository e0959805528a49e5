#include <kite/bundle/Symmetry.h>
#include <kite/support/Angle.h>

#include "bundle/EdgeSampling.h"
#include "bundle/Rotation.h"

#include <algorithm>

namespace kite
{
namespace
{
using Kind = Coordinate::Kind;
using Values = std::vector<double>;
constexpr unsigned PROBES = 192;

bool contains(const std::vector<unsigned> &list, unsigned item)
{
    return std::find(list.begin(), list.end(), item) != list.end();
}

/// Tests claims of symmetry: a step from a moved state must end where the step from the state ends, moved alike.
class Prober
{
public:
    Prober(const oc::SpaceInformation &si, unsigned probes)
      : dynamics_(si), layout_(dynamics_.states()), enough_(probes / 8)
    {
        dynamics_.seedSampler(1);
        for (unsigned i = 0; i < probes; ++i)
        {
            Probe probe{Values(layout_.size()), Values(dynamics_.controls().size()), Values(layout_.size())};
            drawState(layout_.coordinates(), random_, probe.from.data(), 0.95);
            dynamics_.drawControl(random_, probe.from.data(), probe.control.data());
            if (dynamics_.step(probe.from.data(), probe.control.data(), probe.to.data()))
                probes_.push_back(std::move(probe));
        }
        for (unsigned i = 0; i < layout_.size(); ++i)
            noise_.push_back(noiseOf(i));
    }

    const StateLayout &layout() const { return layout_; }

    bool shifts(unsigned index)
    {
        if (layout_[index].kind == Kind::Quaternion || layout_[index].kind == Kind::Integer)
            return false;
        Values elsewhere(layout_.size());
        return holds({index},
                     [&](Values &from, Values &to)
                     {
                         drawState(layout_.coordinates(), random_, elsewhere.data(), 0.95);
                         to[index] += elsewhere[index] - from[index];
                         from[index] = elsewhere[index];
                     });
    }

    bool turns(const Symmetry &symmetry)
    {
        const Symmetry::Rotation &rotation = *symmetry.rotation;
        std::vector<unsigned> angles = rotation.angles;
        if (!rotation.isQuaternion)
            angles.push_back(rotation.heading);
        return holds(angles,
                     [&](Values &from, Values &to)
                     {
                         const Values before = from;
                         const double angle = random_.uniform(-PI, PI);
                         symmetry.turn(from.data(), angle);
                         symmetry.turn(to.data(), angle);
                         for (const unsigned axis : rotation.vectors.front())
                         {
                             to[axis] += before[axis] - from[axis];
                             from[axis] = before[axis];
                         }
                     });
    }

private:
    struct Probe
    {
        Values from, control, to;
    };

    /// What rounding may leave in a coordinate. It grows with the distance from the origin, but far less in a double
    /// than in a float, and must stay well below the motion itself: otherwise any claim would hold.
    double noiseOf(unsigned index) const
    {
        constexpr double PER_FLOAT = 6e-7, PER_DOUBLE = 4e-15, NEAR_ORIGIN = 100, SHARE_OF_MOTION = 0.02;
        double low = INFINITY, high = -INFINITY, motion = 0;
        bool isFloat = true;
        for (const Probe &probe : probes_)
        {
            std::tie(low, high) = std::pair(std::min(low, probe.from[index]), std::max(high, probe.from[index]));
            motion += std::abs(difference(layout_[index], probe.to[index], probe.from[index]));
            isFloat &= static_cast<float>(probe.to[index]) == probe.to[index];
        }
        const double farthest = std::max(-low, high), anywhere = PER_FLOAT * std::min(high - low + 1, NEAR_ORIGIN);
        const double most = SHARE_OF_MOTION * motion / static_cast<double>(std::max<std::size_t>(probes_.size(), 1));
        return anywhere + (isFloat ? std::min(PER_FLOAT * farthest, most) : PER_DOUBLE * farthest);
    }

    /// A propagator may clamp, so a step that reaches a bound shows nothing about that coordinate.
    bool isAtBound(unsigned index, double value) const
    {
        const Coordinate &c = layout_[index];
        return c.kind == Kind::Real && c.high > c.low && (value <= c.low + 1e-9 || value >= c.high - 1e-9);
    }

    /// A propagator may also wrap by hand a real coordinate that is `periodic`.
    template <class Move>
    bool holds(const std::vector<unsigned> &periodic, const Move &move)
    {
        unsigned shown = 0;
        Values from, expected, actual(layout_.size());
        for (const Probe &probe : probes_)
        {
            move(from = probe.from, expected = probe.to);
            if (!dynamics_.step(from.data(), probe.control.data(), actual.data()))
                continue;
            bool agrees = true, clamped = false;
            for (unsigned i = 0; i < layout_.size(); ++i)
            {
                double error = difference(layout_[i], actual[i], expected[i]);
                error = contains(periodic, i) ? wrapAngle(error) : error;
                // Adaptive integrators and floats leave a little.
                const double change = std::abs(difference(layout_[i], probe.to[i], probe.from[i]));
                agrees &= std::abs(error) <= 1e-4 * change + noise_[i];
                clamped |= (!contains(periodic, i) && isAtBound(i, from[i])) || isAtBound(i, actual[i]) ||
                           isAtBound(i, probe.to[i]);
            }
            if (!agrees && !clamped)
                return false;
            shown += agrees ? 1 : 0;
        }
        return shown >= enough_;
    }

    FlatSystem dynamics_;
    const StateLayout &layout_;
    unsigned enough_;  ///< Of the probes, must bear a claim out.
    Random random_{1};
    std::vector<Probe> probes_;
    Values noise_;
};

bool isAngular(const Coordinate &c)
{
    return c.kind == Kind::Angle || (c.kind == Kind::Real && c.high - c.low > 2 * PI - 0.01);
}

bool beginsQuaternion(const StateLayout &layout, unsigned index)
{
    const auto isPart = [](const Coordinate &c) { return c.kind == Kind::Quaternion; };
    const auto first = layout.coordinates().begin();
    return isPart(layout[index]) && std::count_if(first, first + index, isPart) % 4 == 0;
}

/// The rotations about `heading` that are worth testing, the simplest first.
std::vector<Symmetry::Rotation> guesses(const StateLayout &layout, const std::vector<unsigned> &shifts,
                                        unsigned heading)
{
    const auto isReal = [&](unsigned i) { return i != heading && layout[i].kind == Kind::Real; };
    std::vector<unsigned> otherAngles;
    std::vector<std::array<unsigned, 2>> velocities;
    for (unsigned i = 0; i < layout.size(); ++i)
    {
        if (i != heading && isAngular(layout[i]) && !contains(shifts, i))
            otherAngles.push_back(i);
        for (unsigned j = i + 1; j < std::min(i + 3, layout.size()); ++j)
            if (isReal(i) && isReal(j) && !contains(shifts, i) && !contains(shifts, j))
                velocities.push_back({i, j});
    }
    // None of the other angles may turn, or all, or one, as a trailer's does and a steering angle does not.
    std::vector<std::vector<unsigned>> angleSets(1);
    if (otherAngles.size() > 1)
        angleSets.push_back(otherAngles);
    for (const unsigned angle : otherAngles)
        angleSets.push_back({angle});

    const bool isQuaternion = layout[heading].kind == Kind::Quaternion;
    std::vector<Symmetry::Rotation> result;
    for (const unsigned x : shifts)
        for (const unsigned y : shifts)
        {
            if (x == y || !isReal(x) || !isReal(y))
                continue;
            for (const std::vector<unsigned> &angles : angleSets)
            {
                result.push_back({heading, {{x, y}}, angles, isQuaternion});
                for (const auto &[a, b] : velocities)
                    result.push_back({heading, {{x, y}, {x < y ? a : b, x < y ? b : a}}, angles, isQuaternion});
            }
        }
    return result;
}

void checkIndices(const Symmetry &symmetry, const StateLayout &layout)
{
    std::vector<unsigned> turned, all = symmetry.shifts;
    if (const auto &rotation = symmetry.rotation)
    {
        const auto &vectors = rotation->vectors;
        if (vectors.empty() || !contains(all, vectors[0][0]) || !contains(all, vectors[0][1]))
            throw Error("The first vector of a stated rotation must be a position: two of the shifts");
        turned = rotation->angles;
        turned.push_back(rotation->heading);
        for (const auto &vector : vectors)
            turned.insert(turned.end(), vector.begin(), vector.end());
        all.insert(all.end(), turned.begin(), turned.end());
    }
    for (const unsigned index : all)
    {
        if (index >= layout.size())
            throw Error("The stated symmetry names coordinate ", index, ", but a state has ", layout.size());
        if (std::count(turned.begin(), turned.end(), index) > 1)
            throw Error("The stated rotation names coordinate ", index, " twice");
    }
    if (const auto &rotation = symmetry.rotation;
        rotation && rotation->isQuaternion != beginsQuaternion(layout, rotation->heading))
        throw Error("The stated rotation must set isQuaternion if, and only if, its heading begins a quaternion");
}
}  // namespace

void Symmetry::turn(double *state, double angle) const
{
    if (!rotation)
        return;
    const double cos = std::cos(angle), sin = std::sin(angle);
    for (const auto &[x, y] : rotation->vectors)
        rotate(state[x], state[y], cos, sin);
    for (const unsigned index : rotation->angles)
        state[index] = wrapAngle(state[index] + angle);
    if (rotation->isQuaternion)
        yaw(state + rotation->heading, angle);
    else
        state[rotation->heading] = wrapAngle(state[rotation->heading] + angle);
}

std::string Symmetry::describe() const
{
    if (shifts.empty())
        return "no symmetry";
    std::string line = "translation along coordinates";
    for (const unsigned index : shifts)
        line += text(' ', index);
    if (!rotation)
        return line;
    line += "; rotation of";
    for (const auto &[x, y] : rotation->vectors)
        line += text(" (", x, ", ", y, ')');
    for (const unsigned index : rotation->angles)
        line += text(' ', index);
    return line + text(rotation->isQuaternion ? " with the yaw of quaternion " : " with heading ", rotation->heading);
}

Symmetry findSymmetry(const oc::SpaceInformation &si, bool rotation)
{
    return probeSymmetry(si, rotation, PROBES);
}

Symmetry probeSymmetry(const oc::SpaceInformation &si, bool rotation, unsigned probes)
{
    Prober prober(si, std::min(probes, PROBES));
    const StateLayout &layout = prober.layout();
    Symmetry symmetry;
    for (unsigned i = 0; i < layout.size(); ++i)
        if (prober.shifts(i))
            symmetry.shifts.push_back(i);
    for (unsigned heading = 0; rotation && heading < layout.size(); ++heading)
        if ((isAngular(layout[heading]) || beginsQuaternion(layout, heading)) && !contains(symmetry.shifts, heading))
            for (Symmetry::Rotation &guess : guesses(layout, symmetry.shifts, heading))
                if (Symmetry claim{symmetry.shifts, std::move(guess)}; prober.turns(claim))
                    return claim;
    return symmetry;
}

void verifySymmetry(const oc::SpaceInformation &si, const Symmetry &symmetry)
{
    Prober prober(si, PROBES);
    checkIndices(symmetry, prober.layout());
    for (const unsigned index : symmetry.shifts)
        if (!prober.shifts(index))
            throw Error("The stated symmetry is false: the motion changes with coordinate ", index,
                        ", so that is no position");
    if (symmetry.rotation && !prober.turns(symmetry))
        throw Error("The stated symmetry is false: the motion does not turn with coordinate ",
                    symmetry.rotation->heading, " as its rotation says");
}
}  // namespace kite
