#pragma once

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
    explicit Random(std::uint64_t seed) : seed_(mix(seed, 0)) {}

    std::uint64_t next() { return mix(seed_, count_++); }
    /// In [0, 1).
    double uniform() { return static_cast<double>(next() >> 11) * 0x1p-53; }
    double uniform(double low, double high) { return low + (high - low) * uniform(); }
    /// In [0, count).
    unsigned below(std::size_t count) { return static_cast<unsigned>(((next() >> 32) * count) >> 32); }
    /// In [low, high].
    unsigned between(unsigned low, unsigned high) { return low + below(high - low + 1); }
    bool chance(double probability) { return uniform() < probability; }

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
