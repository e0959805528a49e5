#pragma once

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
    /// 0 chooses from the size of the key.
    unsigned edges = 0;
    /// A node retrieves edges this near its key: bounded coordinates span [-1, 1], angles are radians. 0 chooses it.
    double radius = 0;
    /// The most edges that one node retrieves.
    unsigned candidates = 1000;
    /// Whether edges may turn with the heading.
    bool rotation = true;
    /// Whether to favour long edges and zero and extreme controls. The paper draws both uniformly.
    bool shaped = true;
    std::uint64_t seed = 1;
    /// Stated instead of probed for. It is still verified.
    std::optional<Symmetry> symmetry;
    /// Limits that are no bounds, such as a trailer's hitch. An edge is dropped if its start or any step fails them.
    /// They must not depend on place or heading.
    std::function<bool(const ob::State *)> feasible;
    /// Where bundles are kept between processes. Empty keeps them in memory only.
    std::string cacheFolder;

    /// Adds the numbers and switches above as parameters, which refer to this object.
    void declareIn(ob::ParamSet &set);
};
}  // namespace kite
