#pragma once

#include <kite/support/Common.h>

#include <cstdint>

namespace ompl::base
{
class ParamSet;
}

namespace kite
{
/// How a tree grows from a node.
struct KITE_EXPORT ExtendOptions
{
    enum class Method
    {
        Kite,   ///< KiTE-Extend, the paper's Algorithm 3.
        Random  ///< Rand-Extend, the paper's baseline: the best of `attempts` random rollouts.
    };
    Method method = Method::Kite;
    /// The share of extensions that skip the bundle and try one random control.
    double epsilon = 0.01;
    unsigned attempts = 10;
    /// The stride through the ranked edges. 0 adapts it, so that an extension makes at most `attempts`.
    unsigned skip = 0;
    /// Without it, retrieved edges are tried in random order.
    bool ranking = true;
    /// Algorithm 3 to the letter: retrieval at the node's own key, exact ranks, and each control as stored.
    bool exact = false;

    /// Adds the above as parameters, which refer to this object.
    void declareIn(ob::ParamSet &set);
};

struct Counters
{
    std::uint64_t extensions = 0;
    std::uint64_t edgesTried = 0;
    /// Extensions that came to a random control: by epsilon, or because no edge served.
    std::uint64_t fallbacks = 0;

    Counters &operator+=(const Counters &other)
    {
        extensions += other.extensions;
        edgesTried += other.edgesTried;
        fallbacks += other.fallbacks;
        return *this;
    }
};
}  // namespace kite
