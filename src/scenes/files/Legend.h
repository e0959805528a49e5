#pragma once

#include <kite/support/Common.h>

#include <array>
#include <cstdint>

namespace kite
{
/// What the pixels of a ROS map mean. Nav2's releases read colour and alpha in two ways, and the more blocked reading
/// counts. Up to Humble it is the mean of the channels. From Jazzy on it is the luma, or unknown if it is not opaque.
class KITE_EXPORT Legend
{
public:
    /// Cells as OccupancyMap takes them. PALE is free, but has the grey that savers write for unknown.
    static constexpr std::int8_t FREE = 0, PALE = 1, OCCUPIED = 100, UNKNOWN = -1;
    static constexpr unsigned SAVERS_UNKNOWN = 205;

    enum class Mode
    {
        Trinary,
        Scale,
        Raw
    };

    Legend(Mode mode, bool negate, double freeUpTo, double occupiedFrom);

    /// Each channel is from 0 to 255. The first two are for images that have no alpha.
    std::int8_t ofGrey(unsigned grey) const { return byGrey_[grey]; }
    std::int8_t ofColour(unsigned red, unsigned green, unsigned blue) const;
    std::int8_t ofColour(unsigned red, unsigned green, unsigned blue, unsigned alpha) const;

private:
    std::int8_t ofLuma(unsigned red, unsigned green, unsigned blue) const;

    Mode mode_;
    std::array<std::int8_t, 255 + 1> byGrey_{};
    std::array<std::int8_t, 3 * 255 + 1> bySumOfThree_{};
    std::array<std::int8_t, 4 * 255 + 1> bySumOfFour_{};
};
}  // namespace kite
