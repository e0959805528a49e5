#include "bundle/Fingerprint.h"

#include <algorithm>
#include <cstring>

namespace kite
{
namespace
{
/// Coarse, so that another maths library's last digits do not count, and on a scale that no round number straddles.
std::uint64_t mixRoughly(std::uint64_t hash, double value)
{
    return mixReal(hash, std::isfinite(value) ? std::round(value * 314159.26535) + 0.0 : INFINITY);
}

std::uint64_t mixCoordinate(std::uint64_t hash, const Coordinate &c)
{
    return mixRoughly(mixRoughly(mix(hash, static_cast<std::uint64_t>(c.kind)), c.low), c.high);
}

/// A sampler with a generator of its own cannot be made to repeat, and is known by its class alone.
std::uint64_t hashOfSampler(FlatSystem &dynamics)
{
    std::vector<double> state(dynamics.states().size()), control(dynamics.controls().size());
    const auto draws = [&]
    {
        Random random(1);
        dynamics.seedSampler(1);
        std::uint64_t hash = 0;
        for (unsigned draw = 0; draw < 32; ++draw)
        {
            drawState(dynamics.states().coordinates(), random, state.data());
            dynamics.drawControl(random, state.data(), control.data());
            for (const double value : control)
                hash = mixRoughly(hash, value);
        }
        return hash;
    };
    const std::uint64_t first = draws();
    return mixBytes(first == draws() ? first : 0, dynamics.samplerName());
}
}  // namespace

std::uint64_t mixReal(std::uint64_t hash, double value)
{
    std::uint64_t bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    return mix(hash, bits);
}

std::uint64_t mixBytes(std::uint64_t hash, std::string_view bytes)
{
    hash = mix(hash, bytes.size());
    for (std::size_t first = 0; first < bytes.size(); first += sizeof hash)
    {
        std::uint64_t word = 0;
        std::memcpy(&word, bytes.data() + first, std::min(sizeof word, bytes.size() - first));
        hash = mix(hash, word);
    }
    return hash;
}

std::uint64_t fingerprintOf(FlatSystem &dynamics, const Symmetry &symmetry, unsigned probes)
{
    const oc::SpaceInformation &si = dynamics.si();
    const StateLayout &layout = dynamics.states();
    std::uint64_t hash =
        mix(mix(mixReal(0, si.getPropagationStepSize()), si.getMinControlDuration()), si.getMaxControlDuration());
    for (unsigned i = 0; i < layout.size(); ++i)
        hash = std::count(symmetry.shifts.begin(), symmetry.shifts.end(), i) ? mix(hash, i)
                                                                             : mixCoordinate(hash, layout[i]);
    for (const Coordinate &c : dynamics.controls().coordinates())
        hash = mixCoordinate(hash, c);
    if (dynamics.hasOwnSampler())
        hash = mix(hash, hashOfSampler(dynamics));

    Random random(1);
    std::vector<double> from(layout.size()), to(from), control(dynamics.controls().size());
    for (unsigned probe = 0; probe < probes; ++probe)
    {
        drawState(layout.coordinates(), random, from.data());
        drawState(dynamics.controls().coordinates(), random, control.data());
        for (const unsigned i : symmetry.shifts)
            from[i] = layout[i].middle();
        dynamics.step(from.data(), control.data(), to.data());
        for (unsigned i = 0; i < layout.size(); ++i)
            hash = mixRoughly(hash, difference(layout[i], to[i], from[i]));
    }
    return hash;
}

std::uint64_t quickFingerprintOf(FlatSystem &dynamics)
{
    constexpr unsigned PROBES = 32;
    const ControlLimits &limits = dynamics.limits();
    return mix(mix(fingerprintOf(dynamics, {}, PROBES), limits.onChange ? 1 : 0), limits.durations);
}
}  // namespace kite
