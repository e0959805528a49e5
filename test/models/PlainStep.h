#pragma once

#include <kite/scene/RobotModel.h>

namespace kite::test
{
/// One Euler or RK4 step of `h` seconds under the control `u`, by equations that share no code with the library's.
std::vector<double> plainStep(const RobotModel &model, const std::vector<double> &state, const double *u, double h);
}  // namespace kite::test
