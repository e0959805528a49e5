#include "lattice/Steering.h"

#include "bundle/FlatSystem.h"

namespace kite
{
/// The variables are the limited coordinates and the controls, each over its range.
Steering::Trim Steering::trim(const State &rest, const Point &direction, double stride)
{
    std::vector<Coordinate> ranges;
    std::vector<double *> unknowns;
    Trim trim{rest, vehicle_.hold, 0}, best = trim;
    for (const Vehicle::Limit &limit : vehicle_.limits)
        if (!limit.isFromHeading && vehicle_.palette.empty())
        {
            ranges.push_back({Coordinate::Kind::Real, limit.low, limit.high});
            unknowns.push_back(&trim.state[limit.coordinate]);
        }
    for (unsigned j = 0; j < width_ && vehicle_.palette.empty(); ++j)
    {
        ranges.push_back((*robot_.controls)[j]);
        unknowns.push_back(&trim.control[j]);
    }
    const auto count = static_cast<Eigen::Index>(ranges.size());
    Eigen::VectorXd values(3 + size_), sizes(count);
    for (Eigen::VectorXd *vector : {&solver_.x, &solver_.low, &solver_.high})
        vector->resize(count);
    for (Eigen::Index i = 0; i < count; ++i)
    {
        sizes[i] = std::max(ranges[i].high - ranges[i].low, 1e-12);
        solver_.x[i] = *unknowns[i] / sizes[i];
        solver_.low[i] = ranges[i].low / sizes[i];
        solver_.high[i] = ranges[i].high / sizes[i];
    }
    double pull = 0.02;
    const auto function = [&](const Eigen::VectorXd &x, Eigen::Index, Eigen::VectorXd &residuals)
    {
        for (Eigen::Index i = 0; i < count; ++i)
            *unknowns[i] = std::clamp(x[i] * sizes[i], ranges[i].low, ranges[i].high);
        startAt(trim.state.data());
        advance(trim.control.data(), 1, after_.data());
        const Point moved = robot_.position(after_.data()) - robot_.position(trim.state.data());
        trim.stride = moved.dot(direction);
        residuals.setZero();
        residuals.head<3>() = (moved - (trim.stride - pull * (trim.stride - stride)) * direction) / robot_.stride;
        for (const unsigned i : vehicle_.attitude)
            residuals[3 + i] =
                vehicle_.scales[i] * difference((*robot_.states)[i], after_[i], trim.state[i]) / robot_.stride;
    };
    for (const State &control : vehicle_.palette.empty() ? std::vector<State>{vehicle_.hold} : vehicle_.palette)
    {
        std::copy(control.begin(), control.end(), trim.control.begin());
        for (const double each : {0.02, 0.0})
        {
            pull = each;
            solver_.minimize({function, values.size(), 0, 30, 1e-6});
        }
        function(solver_.x, LeastSquares::ALL, values);
        if (values.norm() < tolerance() / lane_ * 10 * trim.stride / robot_.stride && trim.stride > best.stride)
            best = trim;
    }
    return best;
}
}  // namespace kite
