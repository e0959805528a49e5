#include "files/Legend.h"

#include <cmath>

namespace kite
{
namespace
{
std::int8_t moreBlocked(std::int8_t a, std::int8_t b)
{
    const auto rank = [](std::int8_t cell) { return cell == Legend::UNKNOWN ? Legend::OCCUPIED / 2 : int{cell}; };
    return rank(a) > rank(b) ? a : b;
}
}  // namespace

Legend::Legend(Mode mode, bool negate, double freeUpTo, double occupiedFrom) : mode_(mode)
{
    const auto fill = [&](auto &table, double channels)
    {
        for (unsigned sum = 0; sum < table.size(); ++sum)
        {
            const double grey = sum / channels;
            const double occupancy = mode == Mode::Raw ? std::round(grey) / 100 : negate ? grey / 255 : 1 - grey / 255;
            table[sum] = occupancy > 1               ? UNKNOWN
                         : occupancy >= occupiedFrom ? OCCUPIED
                         : occupancy <= freeUpTo     ? FREE
                                                     : UNKNOWN;
        }
    };
    fill(byGrey_, 1);
    fill(bySumOfThree_, 3);
    fill(bySumOfFour_, 4);
    if (byGrey_[SAVERS_UNKNOWN] == FREE)
        byGrey_[SAVERS_UNKNOWN] = PALE;
}

/// By the weights of ITU-R BT.601.
std::int8_t Legend::ofLuma(unsigned red, unsigned green, unsigned blue) const
{
    return byGrey_[(299 * red + 587 * green + 114 * blue + 500) / 1000];
}

std::int8_t Legend::ofColour(unsigned red, unsigned green, unsigned blue) const
{
    return moreBlocked(bySumOfThree_[red + green + blue], ofLuma(red, green, blue));
}

/// Alpha is part of the mean in the trinary mode alone.
std::int8_t Legend::ofColour(unsigned red, unsigned green, unsigned blue, unsigned alpha) const
{
    const unsigned sum = red + green + blue;
    return moreBlocked(mode_ == Mode::Trinary ? bySumOfFour_[sum + alpha] : bySumOfThree_[sum],
                       alpha == 255 ? ofLuma(red, green, blue) : UNKNOWN);
}
}  // namespace kite
