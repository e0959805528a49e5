#pragma once

#include "geometry/Box.h"
#include "lattice/Grid.h"
#include "lattice/Vehicle.h"

#include <kite/support/Random.h>

namespace kite
{
/// Fits a grid to a site through the robots' validity checkers: turned as most of its walls are, and with a pitch and
/// an origin that put lines along the middles of its aisles and doors, and places on the robots' starts and goals.
class GridFit
{
public:
    /// Where a kind of robot starts or ends.
    struct Ends
    {
        const Vehicle *vehicle;
        std::vector<Point> centres;
    };

    /// Surveys the site within `window`. `clearance` is that between robots.
    GridFit(const std::vector<Ends> &ends, const Box &window, double clearance, std::uint64_t seed);

    /// With that many places across a lane.
    Grid grid(int span) const;
    /// The share of the narrow passages that a line of such a grid leads through.
    double threaded(int span) const;

private:
    /// A place along one axis where a line should cross it, to within `slack`.
    struct Mark
    {
        double at, slack, weight;
        bool isPassage;
    };
    /// The lines across one axis.
    struct Lines
    {
        double pitch, offset, score;
    };

    void findAngle(const Vehicle &vehicle, const Box &window);
    void findPassages(const Vehicle &vehicle, const Box &window);
    void mergeMarks(std::vector<Mark> &marks, double total) const;
    void choosePitches(double stride);
    std::vector<double> peaksOf(unsigned axis) const;
    Lines place(unsigned axis, double pitch) const;
    Lines refine(unsigned axis, Lines lines, bool keepsPitch) const;
    double scoreOf(unsigned axis, double pitch, double offset) const;

    Random random_;
    Grid grid_;
    /// The least pitch along each axis at which robots on neighbouring places are clear of each other.
    Point least_ = Point::Zero();
    /// Whether any of the robots has a heading, and needs room to turn.
    bool turns_ = false;
    std::array<std::vector<Mark>, 3> marks_;
};
}  // namespace kite
