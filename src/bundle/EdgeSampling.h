#pragma once

#include "bundle/FlatSystem.h"

#include <kite/bundle/EdgeBundle.h>

namespace kite
{
/// The symmetry that the options state, verified, or else the one that probing finds.
Symmetry symmetryFor(const oc::SpaceInformation &si, const BundleOptions &options);

/// Algorithm 2, for a symmetry that is known to hold.
EdgeBundlePtr generate(FlatSystem &dynamics, const Symmetry &symmetry, const BundleOptions &options);
}  // namespace kite
