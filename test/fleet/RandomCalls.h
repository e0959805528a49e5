#pragma once

#include <cstdint>
#include <functional>
#include <string>

namespace kite::soak
{
struct Tally
{
    unsigned errands = 0, calls = 0, refusals = 0, dangers = 0;
    /// How often a robot that stayed in danger had to be carried away.
    unsigned rescues = 0;
    /// In seconds of the fleet's clock.
    double time = 0, longestErrand = 0;
    /// Between any two bodies or blocked places, in metres.
    double leastGap = 1;
    /// The first thing that went wrong, if any did.
    std::string fault;
};

/// Makes random calls of every kind on a fleet until it has done that many errands. The robots drive the trajectories
/// that the answers hand them, and each step is checked. `onErrand` is called after each errand.
Tally makeRandomCalls(std::uint64_t seed, unsigned errands, const std::function<void(const Tally &)> &onErrand = {});
}  // namespace kite::soak
