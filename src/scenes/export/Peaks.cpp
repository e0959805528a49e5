#include "export/Peaks.h"

#include <algorithm>
#include <array>

namespace kite
{
namespace
{
/// A Bezier curve of degree 7, which lies within the hull of these points.
using Bezier = std::array<Eigen::Vector3d, 8>;

constexpr double PEAK_PRECISION = 1e-6, NEGLIGIBLE = 1e-12;

Bezier derivativeOf(const Spline::Piece &piece, int order)
{
    Bezier points;
    points.fill(Eigen::Vector3d::Zero());
    double scale = 1;  // The duration to the power, over 7 choose that power.
    for (int power = 0; power + order < 8; ++power)
    {
        points[power] = scale * piece.coefficients.row(power + order).head<3>().transpose();
        for (int factor = 1; factor <= order; ++factor)
            points[power] *= power + factor;
        scale *= piece.duration * (power + 1) / std::max(7 - power, 1);
    }
    for (int pass = 1; pass < 8; ++pass)
        for (int index = 7; index >= pass; --index)
            points[index] += points[index - 1];
    return points;
}

/// Raises `peak` to the greatest value on the curve of a convex measure, by halving wherever the hull is above it.
void raisePeak(Bezier points, double (*measure)(const Eigen::Vector3d &), double &peak)
{
    for (const Eigen::Vector3d &end : {points.front(), points.back()})
        peak = std::max(peak, measure(end) * (1 + PEAK_PRECISION));
    const auto isAbove = [&](const Eigen::Vector3d &point) { return measure(point) > peak + NEGLIGIBLE; };
    if (std::none_of(points.begin(), points.end(), isAbove))
        return;
    Bezier firstHalf = points;
    for (int pass = 1; pass < 8; ++pass)
    {
        for (int index = 0; index + pass < 8; ++index)
            points[index] = (points[index] + points[index + 1]) / 2;
        firstHalf[pass] = points[0];
    }
    raisePeak(firstHalf, measure, peak);
    raisePeak(points, measure, peak);
}
}  // namespace

Peaks::Peaks(const Spline &spline)
{
    const auto length = [](const Eigen::Vector3d &vector) { return vector.norm(); };
    const auto downwards = [](const Eigen::Vector3d &vector) { return -vector.z(); };
    for (const Spline::Piece &piece : spline.pieces)
    {
        raisePeak(derivativeOf(piece, 1), length, speed);
        raisePeak(derivativeOf(piece, 2), length, acceleration);
        raisePeak(derivativeOf(piece, 2), downwards, fall);
    }
}
}  // namespace kite
