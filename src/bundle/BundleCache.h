#pragma once

#include "bundle/FlatSystem.h"

#include <kite/bundle/BundleOptions.h>

namespace kite
{
/// A hash of what limits a bundle's edges, but is not in the system's fingerprint: the durations that the user's
/// sampler gives, and the option `feasible`.
std::uint64_t hashOfLimits(FlatSystem &dynamics, const BundleOptions &options);

/// What a bundle is cached under, given a hash of its system.
std::uint64_t keyOf(std::uint64_t system, const std::optional<Symmetry> &symmetry, const BundleOptions &options);
}  // namespace kite
