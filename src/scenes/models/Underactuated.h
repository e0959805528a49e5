#pragma once

#include "models/Dynamics.h"

/// The equations of Dynobench's rotors and acrobot, for the table of Equations.cpp.
namespace kite
{
/// x y theta vx vy omega. Each of two controls is a thrust, and is 1 in a hover.
Equations planarRotors();
/// x y theta q vx vy omega q_rate. A pole hangs from the rotor, at the angle q from the body's down.
Equations rotorsWithPole();
/// x y z, qx qy qz qw, vx vy vz, and the rates about the body's axes. Each of four motors is 1 in a hover.
Equations quadrotors();
/// The same states. The controls are the thrust in g, and three angular accelerations in units of 20 rad/s^2.
Equations torqueQuadrotors();
/// q1 q2 and their rates: two links that hang from the origin, with a motor between them.
Equations acrobots();
}  // namespace kite
