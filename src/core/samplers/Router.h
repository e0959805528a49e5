#pragma once

#include "bundle/FlatSystem.h"
#include "samplers/RouteGrid.h"

namespace kite
{
/// Says where to aim for a way round what lies between a node and the goal. Its grid covers the tree and the goal, and
/// is made anew, finer, each time that the search has done four times the work: so it costs an easy query nothing, and
/// comes to see the thin walls and narrow doors of a hard one. Made for one goal.
class Router
{
public:
    /// `axes` are the two or three coordinates of the position, and `targets` states in the goal.
    Router(FlatSystem &dynamics, std::vector<unsigned> axes, const std::vector<std::vector<double>> &targets);

    /// Counts a search's work from a valid state, in steps propagated.
    void earn(const double *state, std::uint64_t steps);
    /// Moves the position in `target` to a point on the way round, and returns true, unless it knows no better way
    /// than straight to the goal.
    bool redirect(const double *state, double *target);
    /// By which to rank the ends of motions towards that point.
    const double *weights() const { return weights_.data(); }
    /// Where the whole way round turns; none if it knows no better way than straight to the goal.
    std::vector<Point> corners(const double *state);
    /// The target that is nearest to the end of such a way.
    std::size_t targetNear(const std::vector<Point> &corners, const double *state) const;
    const std::vector<unsigned> &axes() const { return axes_; }

private:
    Point positionOf(const double *state) const;
    double probeReach();
    bool isFree(const Point &position);
    void renewGrid();

    FlatSystem &dynamics_;
    std::vector<unsigned> axes_;
    std::vector<double> weights_;
    std::vector<Point> goals_;
    /// Valid states, whose other coordinates fill in a position. They stand differently: a long body fits only some
    /// ways.
    std::vector<std::vector<double>> samples_;
    Eigen::AlignedBox3d seen_;
    Point start_ = Point::Zero();  ///< Of the first extension.
    /// How far the grid extends beyond what has been seen, in widths of that.
    double padding_ = 0.75;
    double reach_ = 0;  ///< Of one long motion.
    std::uint64_t work_ = 0, due_;
    std::optional<RouteGrid> grid_;
};
}  // namespace kite
