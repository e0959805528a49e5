#pragma once

#include "bundle/FlatSystem.h"

#include <kite/bundle/EdgeBundle.h>

namespace kite
{
/// findSymmetry, with each claim tested at no more than so many states.
Symmetry probeSymmetry(const oc::SpaceInformation &si, bool rotation, unsigned probes);

/// The symmetry that the options state, verified, or else the one that probing finds.
Symmetry symmetryFor(const oc::SpaceInformation &si, const BundleOptions &options);

/// Algorithm 2, for a symmetry that is known to hold.
EdgeBundlePtr generate(FlatSystem &dynamics, const Symmetry &symmetry, const BundleOptions &options);

/// The edges of a bundle whose options leave that open.
unsigned defaultSize(const KeySpace &keys, const oc::SpaceInformation &si, const BundleOptions &options);

/// A bundle to search with until a better one is worth making: few edges, a symmetry from as few probes, no
/// fingerprint, and no word in the log.
EdgeBundlePtr generateDraft(const oc::SpaceInformation &si, const BundleOptions &options, unsigned edges);
}  // namespace kite
