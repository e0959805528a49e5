#pragma once

/// @file
/// Random numbers that are the same with every compiler.

#include <cstddef>
#include <cstdint>
#include <utility>

namespace kite
{
/// Folds a value into a hash or a seed.
inline std::uint64_t mix(std::uint64_t hash, std::uint64_t value)
{
    std::uint64_t z = hash + 0x9e3779b97f4a7c15 * (value + 1);
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
}

/// A SplitMix64 stream. Unlike ompl::RNG it costs nothing to make, which lets each search have its own, and unlike
/// the standard distributions it draws the same numbers with every compiler.
class Random
{
public:
    /// The same seed gives the same stream.
    explicit Random(std::uint64_t seed) : seed_(mix(seed, 0)) {}

    /// The next 64 bits.
    std::uint64_t next() { return mix(seed_, count_++); }
    /// A number in [0, 1).
    double uniform() { return static_cast<double>(next() >> 11) * 0x1p-53; }
    /// A number in [low, high).
    double uniform(double low, double high) { return low + (high - low) * uniform(); }
    /// A whole number in [0, count).
    unsigned below(std::size_t count) { return static_cast<unsigned>(((next() >> 32) * count) >> 32); }
    /// A whole number in [low, high].
    unsigned between(unsigned low, unsigned high) { return low + below(high - low + 1); }
    /// True with this probability.
    bool chance(double probability) { return uniform() < probability; }

    /// Puts the items in a random order.
    template <class Sequence>
    void shuffle(Sequence &items)
    {
        for (std::size_t count = items.size(); count > 1; --count)
            std::swap(items[count - 1], items[below(count)]);
    }

private:
    std::uint64_t seed_;
    std::uint64_t count_ = 0;
};
}  // namespace kite
