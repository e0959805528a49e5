#pragma once

#include <Eigen/Core>

#include <vector>

namespace kite
{
/// A curve in space and in a fourth coordinate, made of polynomials of degree 7.
struct Spline
{
    struct Piece
    {
        double duration;
        /// A row for each power of the piece's own time, the lowest first, and a column for each axis.
        Eigen::Matrix<double, 8, 4> coefficients;
        /// The greatest distance from a sample, with what rounding the coefficients to floats could add.
        double error;
    };
    std::vector<Piece> pieces;
    /// The greatest of its pieces'.
    double error = 0;

    /// Makes the same curve take `factor` times as long.
    void slowDown(double factor);
};

/// A piece spans at least this many intervals between samples, unless there are too few for two such pieces.
constexpr unsigned LEAST_INTERVALS = 8;

/// Fits positions that are `interval` seconds apart, at least LEAST_INTERVALS + 1 of them, by least squares. The spline
/// is continuous up to its jerk, and is at rest on the first and the last. It has from 2 to `mostPieces` pieces: as few
/// as are found to bring the error down to `wanted`, or else the closest fit that is found.
Spline fitSpline(const std::vector<Eigen::Vector4d> &samples, double interval, unsigned mostPieces, double wanted);
}  // namespace kite
