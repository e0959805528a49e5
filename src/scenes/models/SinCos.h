#pragma once

#include <kite/support/Angle.h>

#include <Eigen/Core>

#include <array>
#include <cstdint>
#include <cstring>

namespace kite
{
/// The cosine and sine of an angle.
struct SinCos
{
    double cos, sin;

    double tan() const { return sin / cos; }
};

namespace sin_cos
{
constexpr int COUNT = 256;

/// A whole circle in equal parts, from the series of exp(i angle).
constexpr std::array<SinCos, COUNT> tabulate()
{
    std::array<SinCos, COUNT> table{};
    for (int part = 0; part < COUNT / 4; ++part)
    {
        const double angle = part * (2 * PI / COUNT);
        SinCos turn{1, 0};
        for (int term = 26; term > 0; --term)
            turn = {1 - turn.sin * angle / term, turn.cos * angle / term};
        for (int quarter = 0; quarter < 4; ++quarter)
        {
            table[part + quarter * COUNT / 4] = turn;
            turn = {0 - turn.sin, turn.cos};
        }
    }
    return table;
}
inline constexpr std::array<SinCos, COUNT> TABLE = tabulate();
}  // namespace sin_cos

/// Within 1e-14 of std::cos and std::sin, and several times faster: the nearest entry of a table, turned by a short
/// series for the rest.
[[gnu::always_inline]] inline SinCos sinCos(double angle)
{
    if (!(std::abs(angle) < 4 * PI))
        return {std::cos(angle), std::sin(angle)};
    // Adding this rounds to a whole number, and leaves it in the low bits.
    constexpr double ROUNDER = 0x1.8p52;
    const double rounded = angle * (sin_cos::COUNT / (2 * PI)) + ROUNDER;
    std::uint64_t bits = 0;
    std::memcpy(&bits, &rounded, sizeof bits);
    const SinCos &near = sin_cos::TABLE[bits % sin_cos::COUNT];
    const double rest = angle - (rounded - ROUNDER) * (2 * PI / sin_cos::COUNT), square = rest * rest;
    const double cos = 1 + square * (square * (1.0 / 24) - 0.5);
    const double sin = rest + rest * square * (square * (1.0 / 120) - 1.0 / 6);
    return {near.cos * cos - near.sin * sin, near.sin * cos + near.cos * sin};
}

/// Up to this angle the two series below are within 1e-15.
constexpr double SMALL_ANGLE = 0.25;

/// The cosine, and the sine over the angle, from the angle's square.
template <class Number>
Number smallCos(const Number &square)
{
    const Number fourth = square * square;
    return 1 - square * 0.5 +
           fourth * (1.0 / 24 - square * (1.0 / 720) + fourth * (1.0 / 40320 - square * (1.0 / 3628800)));
}
template <class Number>
Number smallSinc(const Number &square)
{
    const Number fourth = square * square;
    return 1 - square * (1.0 / 6) +
           fourth * (1.0 / 120 - square * (1.0 / 5040) + fourth * (1.0 / 362880 - square * (1.0 / 39916800)));
}

/// Two numbers that the processor works side by side.
using Pair = Eigen::Array2d;

/// Within a car's usual steering, Lambert's continued fraction down to its term 17.
[[gnu::always_inline]] inline Pair tanOf(const Pair &angles)
{
    const Pair square = angles * angles, fourth = square * square;
    if (!(square.maxCoeff() <= 1.25))
        return {std::tan(angles[0]), std::tan(angles[1])};
    return angles * (34459425 - 4729725 * square + fourth * (135135 - 990 * square + fourth)) /
           (34459425 - 16216200 * square + fourth * (945945 - 13860 * square + 45 * fourth));
}
}  // namespace kite
