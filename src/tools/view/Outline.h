#pragma once

#include <Eigen/Core>

#include <string>
#include <vector>

namespace kite::view
{
/// A place in a picture, with y downwards.
using Pixel = Eigen::Vector2d;

/// SVG path data through the pixels, in few bytes: those within `slack` of the line are left out.
std::string lineThrough(const std::vector<Pixel> &pixels, double slack = 0.2);

/// SVG path data around the corners, always clockwise, so that overlapping polygons fill as one shape.
std::string polygon(std::vector<Pixel> corners);

std::string circle(const Pixel &centre, double radius);

/// Positive where the corners turn from x towards y.
double areaOf(const std::vector<Pixel> &corners);
}  // namespace kite::view
