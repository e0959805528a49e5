#pragma once

/// @file
/// The options for making an edge bundle.

#include <kite/bundle/Symmetry.h>

#include <cstdint>
#include <functional>
#include <string>

namespace ompl::base
{
class ParamSet;
class State;
}  // namespace ompl::base

namespace kite
{
/// How an edge bundle is made. Edges last from the space information's least to its greatest control duration.
struct KITE_EXPORT BundleOptions
{
    /// The number of edges. With 0, it is chosen from the size of the key.
    unsigned edges = 0;
    /// How near to a node's key an edge's key must be for the node to retrieve it. With 0, it is chosen to hold about
    /// 400 edges. In a key, a bounded coordinate spans [-1, 1] and an angle is in radians.
    double radius = 0;
    /// The most edges that one node retrieves.
    unsigned candidates = 1000;
    /// Whether edges may turn with the heading.
    bool rotation = true;
    /// Whether to favour long edges and zero and extreme controls. The paper draws both uniformly.
    bool shaped = true;
    /// The same seed gives the same bundle.
    std::uint64_t seed = 1;
    /// The system's symmetry, if you would rather state it than have it probed for. It is still verified.
    std::optional<Symmetry> symmetry;
    /// Limits other than bounds, such as a trailer's hitch angle. An edge is dropped if any of its states fails this
    /// test. The test must not depend on position or heading.
    std::function<bool(const ob::State *)> feasible;
    /// Where bundles are kept between processes. Empty keeps them in memory only.
    std::string cacheFolder;

    /// Declares the numeric and boolean options as OMPL parameters. They refer to this object.
    void declareIn(ob::ParamSet &set);
};
}  // namespace kite
