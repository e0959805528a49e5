#include "guidance/Passage.h"

#include "refine/ContactProbe.h"

#include <kite/support/Angle.h>

namespace kite
{
namespace
{
// Lengths are in the robot's arms.
/// The distance between the poses that are tested along a line: up to the first obstacle, and from there on.
constexpr double COARSE_STEP = 0.5, FINE_STEP = 0.125;
/// The greatest change to a line, sideways and in radians, and the least as a share of that.
constexpr double MOST_SHIFT = 0.5, MOST_TURN = 0.3, LEAST_SHARE = 0.02;
/// It gives up after this many changes without a gain, or this many gains.
constexpr unsigned PATIENCE = 60, MOST_GAINS = 40;
/// A pose is in a gap if there are obstacles within this distance on both sides.
constexpr double NARROW = 0.25;
/// The entry lies this far before the place where the robot's nose met an obstacle.
constexpr double ENTRY = 1.5;

struct Line
{
    Point origin;
    double heading;

    Point at(double along, double aside = 0) const
    {
        const double cos = std::cos(heading), sin = std::sin(heading);
        return origin + Point(along * cos - aside * sin, along * sin + aside * cos, 0);
    }
};

/// Moves the robot along lines, whatever its dynamics.
class Slider
{
public:
    Slider(const Member &robot, const double *state)
      : robot_(robot), arm_(armOf(robot)), values_(state, state + robot.start.size()), state_(newState(*robot.si))
    {
    }

    Point at(const Line &line, double along, double aside = 0) const { return line.at(along * arm_, aside * arm_); }
    bool isFree(const Line &line, double along, double aside = 0)
    {
        const Point position = at(line, along, aside);
        for (unsigned axis = 0; axis < robot_.pose->position.size(); ++axis)
            values_[robot_.pose->position[axis]] = position[axis];
        values_[*robot_.pose->heading] = wrapAngle(line.heading);
        robot_.states->write(values_.data(), state_.get());
        return robot_.si->satisfiesBounds(state_.get()) && robot_.si->isValid(state_.get());
    }
    bool isInGap(const Line &line, double along)
    {
        return !isFree(line, along, NARROW) && !isFree(line, along, -NARROW);
    }
    /// The first place that is blocked, or one at least as far as `to`.
    double slide(const Line &line, double from, double to, double step)
    {
        while (from < to && isFree(line, from))
            from += step;
        return from;
    }

private:
    const Member &robot_;
    const double arm_;
    std::vector<double> values_;
    OwnedState state_;
};
}  // namespace

std::optional<Passage> findPassage(const Member &robot, const double *state, double range, Random &random)
{
    Slider slider(robot, state);
    Line line{robot.position(state), state[*robot.pose->heading]};
    const double far = range / armOf(robot), contact = slider.slide(line, COARSE_STEP, far, COARSE_STEP);
    if (contact >= far)
        return std::nullopt;

    // The line turns about the place where the nose met the obstacle.
    line.origin = slider.at(line, contact + 1 - COARSE_STEP / 2);
    double reached = slider.slide(line, -ENTRY, 0, FINE_STEP);
    for (unsigned failures = 0, gains = 0;
         reached < ENTRY || !slider.isFree(line, reached) || slider.isInGap(line, reached);)
    {
        if (++failures > PATIENCE || gains == MOST_GAINS)
            return std::nullopt;
        const double share = std::pow(LEAST_SHARE, std::pow(random.uniform(), 2));
        const double shift = share * random.uniform(-MOST_SHIFT, MOST_SHIFT);
        const Line changed{slider.at(line, 0, shift), line.heading + share * random.uniform(-MOST_TURN, MOST_TURN)};
        if (!slider.isFree(changed, reached))
            continue;
        if (const double further = slider.slide(changed, -ENTRY, reached + 2 * ENTRY, FINE_STEP); further > reached)
            std::tie(line, reached, failures, gains) = std::tuple(changed, further, 0, gains + 1);
    }
    if (!slider.isInGap(line, 0))
        return std::nullopt;
    return Passage{slider.at(line, -ENTRY), slider.at(line, reached), wrapAngle(line.heading)};
}
}  // namespace kite
