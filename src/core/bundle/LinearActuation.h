#pragma once

#include "bundle/FlatSystem.h"

#include <kite/bundle/EdgeBundle.h>

namespace kite
{
/// Probes which of the key's coordinates follow one control each by a linear law.
std::vector<Drive> findDrives(FlatSystem &dynamics, const KeySpace &keys);
}  // namespace kite
