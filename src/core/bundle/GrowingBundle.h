#pragma once

#include "bundle/FlatSystem.h"

#include <kite/bundle/EdgeBundle.h>

namespace kite
{
/// A system's bundle, for a search that cannot wait for it. It starts with few edges, and is replaced by one four times
/// the size whenever the searches so far have done more work than that takes, until it is the one of obtainBundle. The
/// work is counted, not timed, so that a seeded program repeats itself.
///
/// All that are made for the same system and options, in any thread, share the bundle and the count. Options that state
/// a size, a radius or a cache folder get the whole bundle at once.
class GrowingBundle
{
public:
    /// Both must outlive it.
    GrowingBundle(const oc::SpaceInformation &si, const BundleOptions &options);

    /// The largest that has been earned, made now if need be.
    EdgeBundlePtr current();
    /// The whole bundle, which is the current one from now on.
    EdgeBundlePtr complete();
    /// Counts a search's work, in steps propagated. Returns whether `current` would now give another bundle.
    bool earn(std::uint64_t steps);

private:
    struct Growth;
    static std::shared_ptr<Growth> growthOf(std::uint64_t key);
    void grow();

    const oc::SpaceInformation &si_;
    const BundleOptions &options_;
    std::shared_ptr<Growth> growth_;  ///< Null for a bundle that does not grow.
    std::uint64_t due_ = 0;           ///< As it was at the last call of `current`.
};
}  // namespace kite
