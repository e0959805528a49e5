#include "bundle/LinearActuation.h"

#include <algorithm>

namespace kite
{
namespace
{
using Values = std::vector<double>;

/// The law that the coordinate would follow, from three steps near the middle of the bounds.
Drive fit(FlatSystem &dynamics, unsigned coordinate, unsigned control)
{
    Random random(1);
    Values from(dynamics.states().size()), to(from), applied(dynamics.controls().size());
    drawState(dynamics.states().coordinates(), random, from.data(), 0.1);
    drawState(dynamics.controls().coordinates(), random, applied.data(), 0.1);
    const auto after = [&](double x, double u)
    {
        from[coordinate] = x;
        applied[control] = u;
        dynamics.step(from.data(), applied.data(), to.data());
        return to[coordinate];
    };
    const Coordinate &state = dynamics.states()[coordinate], &input = dynamics.controls()[control];
    const double x = state.middle(), dx = (state.high - state.low) / 8, u = input.middle(),
                 du = (input.high - input.low) / 32;
    const double base = after(x, u), retention = (after(x + dx, u) - base) / dx, gain = (after(x, u + du) - base) / du;
    return {coordinate, control, retention, gain, base - retention * x - gain * u};
}

bool holds(FlatSystem &dynamics, const Drive &drive)
{
    const Coordinate &c = dynamics.states()[drive.coordinate];
    if (!(std::abs(drive.gain) > 1e-9 && drive.retention > 0.2 && drive.retention < 1.01))
        return false;
    Random random(2);
    Values from(dynamics.states().size()), to(from), control(dynamics.controls().size());
    for (unsigned probe = 0; probe < 64; ++probe)
    {
        drawState(dynamics.states().coordinates(), random, from.data());
        drawState(dynamics.controls().coordinates(), random, control.data());
        const double expected =
            drive.retention * from[drive.coordinate] + drive.gain * control[drive.control] + drive.bias;
        // Beyond a bound the propagator may clamp.
        if (dynamics.step(from.data(), control.data(), to.data()) && expected > c.low && expected < c.high &&
            std::abs(to[drive.coordinate] - expected) > 1e-10 * (c.high - c.low))
            return false;
    }
    return true;
}
}  // namespace

std::vector<Drive> findDrives(FlatSystem &dynamics, const KeySpace &keys)
{
    std::vector<Drive> drives;
    const auto isReal = [](const Coordinate &c) { return c.kind == Coordinate::Kind::Real && c.high > c.low; };
    for (unsigned control = 0; control < dynamics.controls().size(); ++control)
        for (const unsigned coordinate : keys.keyed())
        {
            if (!isReal(dynamics.controls()[control]) || !isReal(dynamics.states()[coordinate]) ||
                keys.isAngle(coordinate))
                continue;
            if (const Drive drive = fit(dynamics, coordinate, control); holds(dynamics, drive))
            {
                drives.push_back(drive);
                break;
            }
        }
    return drives;
}
}  // namespace kite
