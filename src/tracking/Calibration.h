#pragma once

#include "tracking/VelocityController.h"

namespace kite
{
/// Probes how a robot's controls set its velocity, and then has it drive a trial route in empty space. Gives nothing
/// for a robot that cannot follow that closely: one that cannot stop or turn on the spot, or whose controls are
/// discrete or come from its own sampler.
std::optional<Actuation> calibrate(const Member &robot, FlatSystem &system);
}  // namespace kite
