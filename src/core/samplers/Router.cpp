#include "samplers/Router.h"

namespace kite
{
namespace
{
/// The steps of search before the first grid, and for each cell of any grid.
constexpr std::uint64_t FIRST_WORK = 400, WORK_PER_CELL = 2;
constexpr std::uint64_t MOST_CELLS = 1 << 18;
/// How far ahead to aim, and how far to keep from obstacles, in the reach of one long motion.
constexpr double LOOKAHEAD = 1.5, MARGIN = 1;
constexpr std::size_t MOST_SAMPLES = 3;
}  // namespace

Router::Router(FlatSystem &dynamics, std::vector<unsigned> axes, const std::vector<std::vector<double>> &targets)
  : dynamics_(dynamics), axes_(std::move(axes)), weights_(dynamics.states().size()), due_(FIRST_WORK)
{
    for (const unsigned axis : axes_)
        weights_[axis] = 1;
    for (const std::vector<double> &target : targets)
        seen_.extend(goals_.emplace_back(positionOf(target.data())));
}

Point Router::positionOf(const double *state) const
{
    return {state[axes_[0]], state[axes_[1]], axes_.size() > 2 ? state[axes_[2]] : 0};
}

void Router::earn(const double *state, std::uint64_t steps)
{
    seen_.extend(positionOf(state));
    if (samples_.empty())
        start_ = positionOf(state);
    if (samples_.size() < MOST_SAMPLES && work_ >= samples_.size() * FIRST_WORK / MOST_SAMPLES)
        samples_.emplace_back(state, state + weights_.size());
    work_ += steps;
}

bool Router::redirect(const double *state, double *target)
{
    renewGrid();
    const std::optional<Point> waypoint = grid_ ? grid_->waypoint(positionOf(state), LOOKAHEAD * reach_) : std::nullopt;
    for (unsigned i = 0; waypoint && i < axes_.size(); ++i)
        target[axes_[i]] = (*waypoint)[i];
    return waypoint.has_value();
}

std::vector<Point> Router::corners(const double *state)
{
    renewGrid();
    return grid_ ? grid_->route(positionOf(state)) : std::vector<Point>();
}

std::size_t Router::targetNear(const std::vector<Point> &corners, const double *state) const
{
    const Point end = corners.empty() ? positionOf(state) : corners.back();
    const auto isNearer = [&](const Point &a, const Point &b) { return (a - end).norm() < (b - end).norm(); };
    return static_cast<std::size_t>(std::min_element(goals_.begin(), goals_.end(), isNearer) - goals_.begin());
}

double Router::probeReach()
{
    constexpr unsigned PROBES = 16;
    Random random(1);
    std::vector<double> from(weights_.size()), to(from), control(dynamics_.controls().size());
    double stride = 0;
    for (unsigned probe = 0; probe < PROBES; ++probe)
    {
        drawState(dynamics_.states().coordinates(), random, from.data());
        dynamics_.drawControl(random, from.data(), control.data());
        if (dynamics_.step(from.data(), control.data(), to.data()))
            stride = std::max(stride, (positionOf(to.data()) - positionOf(from.data())).norm());
    }
    return stride * dynamics_.si().getMaxControlDuration();
}

bool Router::isFree(const Point &position)
{
    for (std::vector<double> &sample : samples_)
    {
        for (unsigned i = 0; i < axes_.size(); ++i)
            sample[axes_[i]] = position[i];
        if (dynamics_.si().isValid(dynamics_.asState(sample.data())))
            return true;
    }
    return false;
}

/// A way round may lead well beyond all that has been seen, so after a grid that found none, the next is wider.
void Router::renewGrid()
{
    if (work_ < due_)
        return;
    due_ = work_ < MOST_CELLS * WORK_PER_CELL ? 4 * work_ : ~std::uint64_t{0};
    if (!grid_)
        reach_ = probeReach();
    else if (!grid_->hasRoute(start_))
        padding_ *= 2;
    const double pad = padding_ * seen_.sizes().maxCoeff() + reach_;
    Eigen::AlignedBox3d box(Point::Zero(), Point::Zero());
    for (unsigned i = 0; i < axes_.size(); ++i)
    {
        const Coordinate &bounds = dynamics_.states()[axes_[i]];
        box.min()[i] = std::clamp(seen_.min()[i] - pad, bounds.low, bounds.high);
        box.max()[i] = std::clamp(seen_.max()[i] + pad, bounds.low, bounds.high);
    }
    if (box.sizes().allFinite() && box.sizes().maxCoeff() > 0)
        grid_.emplace(
            box, std::min(work_ / WORK_PER_CELL, MOST_CELLS), [this](const Point &point) { return isFree(point); },
            goals_, MARGIN * reach_);
}
}  // namespace kite
