#pragma once

#include "bundle/FlatSystem.h"

#include <kite/bundle/EdgeBundle.h>

namespace kite
{
/// A hash of what limits a bundle's edges, but is not in the system's fingerprint: the durations that the user's
/// sampler gives, and the option `feasible`.
std::uint64_t hashOfLimits(FlatSystem &dynamics, const BundleOptions &options);

/// What a bundle is cached under, given a hash of its system.
std::uint64_t keyOf(std::uint64_t system, const std::optional<Symmetry> &symmetry, const BundleOptions &options);

/// Whether the options leave a bundle free to start small: they state no size, radius or cache folder.
inline bool mayGrow(const BundleOptions &options)
{
    return options.edges == 0 && options.radius == 0 && options.cacheFolder.empty();
}

/// As obtainBundle, but one that may grow has at most so many edges.
EdgeBundlePtr obtainDraft(const oc::SpaceInformation &si, BundleOptions options, unsigned mostEdges);
}  // namespace kite
