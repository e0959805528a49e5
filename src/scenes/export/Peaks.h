#pragma once

#include "export/Spline.h"

namespace kite
{
/// The greatest values of a spline's position at any instant. They are never too low, and at most a millionth too high.
struct Peaks
{
    explicit Peaks(const Spline &spline);

    double speed = 0, acceleration = 0;
    /// The acceleration downwards.
    double fall = 0;
};
}  // namespace kite
