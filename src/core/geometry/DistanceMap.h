#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace kite
{
/// Takes rows of cells that are 0 where blocked and 255 elsewhere. Leaves in each the Euclidean gap from its square to
/// the nearest blocked square, in half cells, rounded down and at most 254.
void measureGaps(std::vector<std::uint8_t> &cells, std::size_t width);
}  // namespace kite
