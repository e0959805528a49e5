#include "export/Spline.h"

#include <Eigen/Cholesky>

#include <algorithm>
#include <limits>

namespace kite
{
namespace
{
using Samples = std::vector<Eigen::Vector4d>;
/// The samples at which pieces begin and end.
using Knots = std::vector<std::size_t>;
using Vector8 = Eigen::Matrix<double, 8, 1>;
using Matrix8 = Eigen::Matrix<double, 8, 8>;

/// Once there may be no more pieces, the knots are moved this many more times.
constexpr unsigned LAST_ROUNDS = 30;
/// Pieces are taken to be too long by their error to this power. A higher one makes the knots swing to and fro.
constexpr double ERROR_POWER = 0.2;

Vector8 powersOf(double value)
{
    Vector8 powers = Vector8::Ones();
    for (int power = 1; power < 8; ++power)
        powers[power] = powers[power - 1] * value;
    return powers;
}

/// Takes the position, velocity, acceleration and jerk at a piece's start, and then at its end, to its coefficients.
Matrix8 hermiteBasis(double duration)
{
    static const Matrix8 unit = (Matrix8() << 1, 0, 0, 0, 0, 0, 0, 0,             //
                                 0, 1, 0, 0, 0, 0, 0, 0,                          //
                                 0, 0, 0.5, 0, 0, 0, 0, 0,                        //
                                 0, 0, 0, 1.0 / 6, 0, 0, 0, 0,                    //
                                 -35, -20, -5, -2.0 / 3, 35, -15, 2.5, -1.0 / 6,  //
                                 84, 45, 10, 1, -84, 39, -7, 0.5,                 //
                                 -70, -36, -7.5, -2.0 / 3, 70, -34, 6.5, -0.5,    //
                                 20, 10, 2, 1.0 / 6, -20, 10, -2, 1.0 / 6)
                                    .finished();
    const Vector8 powers = powersOf(duration);
    return powers.cwiseInverse().asDiagonal() * unit * powers.head<4>().replicate<2, 1>().asDiagonal();
}

/// Four rows for each knot: the position, from the first sample, and its derivatives.
Eigen::MatrixX4d solveKnots(const Samples &samples, double interval, const Knots &knots)
{
    const auto size = static_cast<Eigen::Index>(4 * knots.size());
    Eigen::MatrixXd normal = Eigen::MatrixXd::Zero(size, size);
    Eigen::MatrixX4d right = Eigen::MatrixX4d::Zero(size, 4), values = right;
    values.row(size - 4) = samples.back() - samples.front();
    for (std::size_t piece = 0; piece + 1 < knots.size(); ++piece)
    {
        const std::size_t first = knots[piece], count = knots[piece + 1] - first;
        const Matrix8 basis = hermiteBasis(interval * static_cast<double>(count));
        const auto at = static_cast<Eigen::Index>(4 * piece);
        for (std::size_t index = 0; index < count; ++index)
        {
            const Vector8 weights = basis.transpose().lazyProduct(powersOf(interval * static_cast<double>(index)));
            const Eigen::RowVector4d known = weights[4] * values.row(at + 4);
            normal.block<8, 8>(at, at) += weights.lazyProduct(weights.transpose());
            right.middleRows<8>(at) +=
                weights.lazyProduct((samples[first + index] - samples.front()).transpose() - known);
        }
    }
    const Eigen::Index inner = size - 8;
    values.middleRows(4, inner) = normal.block(4, 4, inner, inner).ldlt().solve(right.middleRows(4, inner));
    return values;
}

Spline fitOn(const Samples &samples, double interval, const Knots &knots)
{
    const Eigen::MatrixX4d values = solveKnots(samples, interval, knots);
    Spline spline;
    for (std::size_t number = 0; number + 1 < knots.size(); ++number)
    {
        const std::size_t first = knots[number], count = knots[number + 1] - first;
        Spline::Piece piece{interval * static_cast<double>(count), {}, 0};
        piece.coefficients =
            hermiteBasis(piece.duration).lazyProduct(values.middleRows<8>(static_cast<Eigen::Index>(4 * number)));
        piece.coefficients.row(0) += samples.front();
        const Eigen::Matrix<double, 4, 8> terms = piece.coefficients.transpose();
        for (std::size_t index = 0; index <= count; ++index)
        {
            const Vector8 powers = powersOf(interval * static_cast<double>(index));
            piece.error = std::max(piece.error, (terms.lazyProduct(powers) - samples[first + index]).norm());
        }
        piece.error +=
            std::numeric_limits<float>::epsilon() * terms.cwiseAbs().lazyProduct(powersOf(piece.duration)).norm();
        spline.error = std::max(spline.error, piece.error);
        spline.pieces.push_back(piece);
    }
    return spline;
}

/// Knots for `count` pieces that share the errors of a fit more evenly, after de Boor's NEWNOT.
Knots respaced(const Knots &knots, const Spline &spline, std::size_t count)
{
    std::vector<double> sums{0};
    for (const Spline::Piece &piece : spline.pieces)
        sums.push_back(sums.back() + std::pow(piece.error + 1e-3 * spline.error, ERROR_POWER));
    Knots result{0};
    for (std::size_t knot = 1, piece = 0; knot < count; ++knot)
    {
        const double sum = sums.back() * static_cast<double>(knot) / static_cast<double>(count);
        while (sums[piece + 1] < sum)
            ++piece;
        const double share = (sum - sums[piece]) / (sums[piece + 1] - sums[piece]);
        const std::size_t place =
            knots[piece] + std::lround(share * static_cast<double>(knots[piece + 1] - knots[piece]));
        result.push_back(
            std::clamp(place, result.back() + LEAST_INTERVALS, knots.back() - (count - knot) * LEAST_INTERVALS));
    }
    result.push_back(knots.back());
    return result;
}
}  // namespace

void Spline::slowDown(double factor)
{
    for (Piece &piece : pieces)
    {
        piece.duration *= factor;
        piece.coefficients = powersOf(1 / factor).asDiagonal() * piece.coefficients;
    }
}

Spline fitSpline(const Samples &samples, double interval, unsigned mostPieces, double wanted)
{
    const std::size_t last = samples.size() - 1, most = std::min<std::size_t>(mostPieces, last / LEAST_INTERVALS);
    Knots knots{0, last / 2, last};
    Spline spline = fitOn(samples, interval, knots), best = spline;
    for (std::size_t count = 3; most >= 2 && count <= most + LAST_ROUNDS && best.error > wanted; ++count)
    {
        knots = respaced(knots, spline, std::min(count, most));
        spline = fitOn(samples, interval, knots);
        if (spline.error < best.error)
            best = spline;
    }
    return best;
}
}  // namespace kite
