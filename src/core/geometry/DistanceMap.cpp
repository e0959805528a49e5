#include "geometry/DistanceMap.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace kite
{
namespace
{
/// The greatest gap that is told, in cells. Two squares of it fit in 16 bits, so the loops below run on vectors.
constexpr int FARTHEST = 127;
constexpr std::size_t BLOCK = 64;
using Square = std::int16_t;

/// Lets each cell count the rows to a blocked one by way of a neighbouring row.
void spread(const std::uint8_t *from, std::uint8_t *to, std::size_t width)
{
    for (std::size_t x = 0; x < width; ++x)
        to[x] = std::min(to[x], static_cast<std::uint8_t>(std::min<std::uint8_t>(from[x], FARTHEST) + 1));
}

/// The least squared gaps of a block of a row, given those within each column. It looks no farther than can matter.
std::array<Square, BLOCK> acrossColumns(const Square *columns)
{
    std::array<Square, BLOCK> least;
    std::copy_n(columns, BLOCK, least.begin());
    for (int gap = 0; gap < FARTHEST; ++gap)
    {
        const auto square = static_cast<Square>(gap * gap);
        const Square *left = columns - gap - 1, *right = columns + gap + 1;
        Square most = 0;
        for (std::size_t x = 0; x < BLOCK; ++x)
        {
            least[x] = std::min(least[x], static_cast<Square>(std::min(left[x], right[x]) + square));
            most = std::max(most, least[x]);
        }
        if (most <= square)
            break;
    }
    return least;
}
}  // namespace

void measureGaps(std::vector<std::uint8_t> &cells, std::size_t width)
{
    std::uint8_t *const first = cells.data(), *const last = first + cells.size() - width;
    for (std::uint8_t *row = first; row != last; row += width)
        spread(row, row + width, width);
    for (std::uint8_t *row = last; row != first; row -= width)
        spread(row, row - width, width);

    std::vector<Square> padded(FARTHEST + width + BLOCK + FARTHEST, FARTHEST * FARTHEST);
    Square *const columns = padded.data() + FARTHEST;
    for (std::uint8_t *row = first; row <= last; row += width)
    {
        for (std::size_t x = 0; x < width; ++x)
        {
            const int gap = std::min(std::max(row[x] - 1, 0), FARTHEST);
            columns[x] = static_cast<Square>(gap * gap);
        }
        for (std::size_t x = 0; x < width; x += BLOCK)
        {
            const std::array<Square, BLOCK> least = acrossColumns(columns + x);
            std::transform(least.begin(), least.begin() + std::min(BLOCK, width - x), row + x,
                           [](Square square)
                           { return static_cast<std::uint8_t>(2 * std::sqrt(static_cast<float>(square))); });
        }
    }
}
}  // namespace kite
