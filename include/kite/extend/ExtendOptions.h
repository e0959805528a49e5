#pragma once

/// @file
/// The options and counters of KiTE-Extend.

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
    /// The ways to choose a motion.
    enum class Method
    {
        Kite,   ///< KiTE-Extend, the paper's Algorithm 3.
        Random  ///< Rand-Extend, the paper's baseline: the best of `attempts` random rollouts.
    };
    /// How to choose a motion.
    Method method = Method::Kite;
    /// The share of extensions that skip the bundle and try one random control.
    double epsilon = 0.01;
    /// The most motions that one extension tries, unless `skip` is set.
    unsigned attempts = 10;
    /// The stride through the ranked edges. 0 adapts it, so that an extension makes at most `attempts`.
    unsigned skip = 0;
    /// Whether to rank the retrieved edges. If not, they are tried in random order.
    bool ranking = true;
    /// Whether to follow Algorithm 3 to the letter: retrieve at the node's own key, sort exactly, and use each control
    /// as stored. This is much slower.
    bool exact = false;

    /// Declares the options as OMPL parameters. They refer to this object.
    void declareIn(ob::ParamSet &set);
};

/// How much work the extensions have done.
struct Counters
{
    /// Tries to grow a tree from a node.
    std::uint64_t extensions = 0;
    /// Edges that were propagated.
    std::uint64_t edgesTried = 0;
    /// Extensions that used a random control, by `epsilon` or because no edge was valid.
    std::uint64_t fallbacks = 0;

    /// Adds another's counts.
    Counters &operator+=(const Counters &other)
    {
        extensions += other.extensions;
        edgesTried += other.edgesTried;
        fallbacks += other.fallbacks;
        return *this;
    }
};
}  // namespace kite
