#pragma once

#include "bundle/FlatSystem.h"

#include <kite/bundle/Symmetry.h>

#include <string_view>

namespace kite
{
/// A hash of how a system behaves: its bounds, step, durations and own control sampler, and what its propagator does
/// at 256 states. It ignores where the workspace lies along the symmetry's shifts. Bundle files hold it, so it must
/// never change.
std::uint64_t fingerprintOf(FlatSystem &dynamics, const Symmetry &symmetry, unsigned probes = 256);

/// A quicker one, which is never stored: it tells whether a system has changed, its workspace or sampler included.
std::uint64_t quickFingerprintOf(FlatSystem &dynamics);

std::uint64_t mixReal(std::uint64_t hash, double value);
std::uint64_t mixBytes(std::uint64_t hash, std::string_view bytes);
}  // namespace kite
