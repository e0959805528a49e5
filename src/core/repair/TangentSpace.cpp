#include "repair/TangentSpace.h"

#include "bundle/EdgeSampling.h"

#include <Eigen/Geometry>

#include <algorithm>

namespace kite
{
bool isContinuous(const StateLayout &states, const ControlLayout &controls, bool hasOwnSampler)
{
    const auto isInteger = [](const Coordinate &c) { return c.kind == Coordinate::Kind::Integer; };
    return !hasOwnSampler && std::none_of(states.coordinates().begin(), states.coordinates().end(), isInteger) &&
           std::none_of(controls.coordinates().begin(), controls.coordinates().end(), isInteger);
}

bool isStill(const StateLayout &states, const double *from, const double *to)
{
    for (unsigned i = 0; i < states.size(); ++i)
        if (states[i].isBounded() && std::abs(difference(states[i], to[i], from[i])) > 1e-6)
            return false;
    return true;
}

TangentSpace::TangentSpace(FlatSystem &system) : middleControl_(system.controls().size())
{
    constexpr unsigned PROBES = 32;
    // The unit of an axis that nothing moves, as a share of its range.
    constexpr double LEAST_UNIT = 1e-4;
    const StateLayout &layout = system.states();
    symmetry_ = probeSymmetry(system.si(), true, PROBES);
    for (unsigned i = 0, parts = 0; i < layout.size(); ++i)
    {
        const Coordinate &c = layout[i];
        const bool hasBounds = c.kind == Coordinate::Kind::Real && c.isBounded();
        if (c.kind != Coordinate::Kind::Quaternion || ++parts % 4 != 0)
            axes_.push_back({i, c.kind, hasBounds ? c.low : -INFINITY, hasBounds ? c.high : INFINITY, 1,
                             std::count(symmetry_.shifts.begin(), symmetry_.shifts.end(), i) > 0});
    }

    for (unsigned i = 0; i < system.controls().size(); ++i)
        middleControl_[i] = system.controls()[i].middle();

    Random random(1);
    std::vector<double> from(layout.size()), to(from), control(system.controls().size());
    Eigen::ArrayXd change(size()), squares = Eigen::ArrayXd::Zero(size());
    for (unsigned probe = 0; probe < PROBES; ++probe)
    {
        drawState(layout.coordinates(), random, from.data(), 0.9);
        system.drawControl(random, from.data(), control.data());
        if (!system.step(from.data(), control.data(), to.data()))
            continue;
        subtract(to.data(), from.data(), change.data());
        squares += change.square() / PROBES;
    }
    for (Eigen::Index first = 0, count = 0; first < size(); first += count)
    {
        count = (*this)[first].kind == Coordinate::Kind::Quaternion ? 3 : 1;
        const double usual = std::sqrt(squares.segment(first, count).maxCoeff());
        const double range = (*this)[first].high - (*this)[first].low;
        for (auto axis = axes_.begin() + first; axis != axes_.begin() + first + count; ++axis)
            axis->unit = usual > 0 ? usual : LEAST_UNIT * (std::isnormal(range) ? range : 1);
    }
}

void TangentSpace::subtract(const double *to, const double *from, double *change) const
{
    for (std::size_t i = 0; i < axes_.size(); ++i)
    {
        const Axis &axis = axes_[i];
        const double *a = to + axis.coordinate, *b = from + axis.coordinate;
        if (axis.kind != Coordinate::Kind::Quaternion)
        {
            change[i] = (axis.kind == Coordinate::Kind::Angle ? wrapAngle(*a - *b) : *a - *b) / axis.unit;
            continue;
        }
        const Eigen::AngleAxisd turn(Eigen::Quaterniond(a) * Eigen::Quaterniond(b).conjugate());
        Eigen::Vector3d::Map(change + i) = turn.angle() / axis.unit * turn.axis();
        i += 2;
    }
}

void TangentSpace::clamp(double *state) const
{
    for (const Axis &axis : axes_)
        state[axis.coordinate] = std::clamp(state[axis.coordinate], axis.low, axis.high);
}

void TangentSpace::add(double *state, const double *change, double factor) const
{
    for (std::size_t i = 0; i < axes_.size(); ++i)
    {
        const Axis &axis = axes_[i];
        double *value = state + axis.coordinate;
        if (axis.kind != Coordinate::Kind::Quaternion)
        {
            *value += factor * change[i] * axis.unit;
            *value = axis.kind == Coordinate::Kind::Angle ? wrapAngle(*value) : *value;
            continue;
        }
        const Eigen::Vector3d turn = factor * axis.unit * Eigen::Vector3d(change + i);
        if (const double angle = turn.norm(); angle > 0)
            Eigen::Vector4d::Map(value) =
                (Eigen::AngleAxisd(angle, turn / angle) * Eigen::Quaterniond(value)).normalized().coeffs();
        i += 2;
    }
}
}  // namespace kite
