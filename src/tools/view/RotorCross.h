#pragma once

#include "view/Drawing.h"

namespace kite::view
{
/// A quadrotor within a ball of this radius, in its own frame: four rotors on a cross, and a fin that rises towards
/// the back to show which way is up and which is forwards.
Triangles rotorCross(double radius);
}  // namespace kite::view
