#include "bundle/EndRegression.h"

#include <Eigen/Cholesky>
#include <algorithm>

namespace kite
{
namespace
{
/// The floats of a key that belong to no drive. Retargeting already makes up for a mismatch in a driven coordinate.
std::vector<unsigned> undrivenFloats(const EdgeBundle &bundle)
{
    std::vector<unsigned> floats;
    unsigned next = 0;
    for (const unsigned coordinate : bundle.keys().keyed())
        for (const unsigned end = next + (bundle.keys().isAngle(coordinate) ? 2 : 1); next < end; ++next)
            if (bundle.isRelative(coordinate))
                floats.push_back(next);
    return floats;
}
}  // namespace

EndRegression::EndRegression(const EdgeBundle &bundle, const std::vector<float> &keys) : slopes_(bundle.stateSize())
{
    constexpr std::size_t SAMPLES = 4096;
    constexpr double LEAST_EXPLAINED = 0.2;
    const std::vector<unsigned> floats = undrivenFloats(bundle);
    if (floats.empty())
        return;

    // Least squares, with a last column for the drift that is alike at every key.
    const std::size_t rows = std::min(bundle.size(), SAMPLES), width = bundle.keys().size(), last = floats.size();
    Eigen::MatrixXd causes(rows, last + 1);
    const auto edgeOf = [&](std::size_t row) { return row * bundle.size() / rows; };
    for (std::size_t row = 0; row < rows; ++row)
        for (std::size_t column = 0, edge = edgeOf(row); column <= last; ++column)
            causes(row, column) = bundle.steps(edge) * (column < last ? keys[edge * width + floats[column]] : 1.0);
    Eigen::MatrixXd normal = causes.transpose().lazyProduct(causes);
    normal.diagonal().array() += 1;  // A float that never varies gets no slope.
    const Eigen::LLT<Eigen::MatrixXd> solver(normal);

    const auto &drives = bundle.data().drives;
    Eigen::VectorXd changes(rows);
    for (unsigned i = 0; i < bundle.stateSize(); ++i)
    {
        if (bundle.data().state[i].kind != Coordinate::Kind::Real || bundle.keys().isAngle(i) ||
            std::any_of(drives.begin(), drives.end(), [i](const Drive &drive) { return drive.coordinate == i; }))
            continue;
        for (std::size_t row = 0; row < rows; ++row)
            changes[row] = bundle.end(edgeOf(row))[i] - bundle.start(edgeOf(row))[i];
        const Eigen::VectorXd law = solver.solve(causes.transpose().lazyProduct(changes));
        const double unexplained = (changes - causes.lazyProduct(law)).squaredNorm();
        const double withoutKey =
            changes.squaredNorm() - std::pow(changes.dot(causes.col(last)), 2) / normal(last, last);
        if (!(unexplained < (1 - LEAST_EXPLAINED) * withoutKey))
            continue;
        slopes_[i].resize(width);
        for (std::size_t column = 0; column < last; ++column)
            slopes_[i][floats[column]] = static_cast<float>(law[column]);
    }
}
}  // namespace kite
