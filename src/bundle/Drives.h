#pragma once

#include "bundle/Dynamics.h"

#include <kite/bundle/EdgeBundle.h>

namespace kite
{
/// Probes which of the key's coordinates follow one control each by a linear law.
std::vector<Drive> findDrives(Dynamics &dynamics, const KeySpace &keys);
}  // namespace kite
