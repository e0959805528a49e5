// The part of Track that serves a moving obstacle.
#include <kite/support/Angle.h>
#include <kite/team/Track.h>

#include <algorithm>

namespace kite
{
namespace
{
Waypoint between(const Waypoint &a, const Waypoint &b, double fraction)
{
    return {a.time + fraction * (b.time - a.time), a.position + fraction * (b.position - a.position),
            a.heading + fraction * wrapAngle(b.heading - a.heading)};
}

auto firstAfter(const std::vector<Waypoint> &waypoints, double time)
{
    return std::upper_bound(waypoints.begin(), waypoints.end(), time,
                            [](double t, const Waypoint &waypoint) { return t < waypoint.time; });
}

Waypoint along(const std::vector<Waypoint> &waypoints, double time)
{
    const auto next = firstAfter(waypoints, time);
    Waypoint at = next == waypoints.begin() ? waypoints.front()
                  : next == waypoints.end()
                      ? waypoints.back()
                      : between(next[-1], *next, (time - next[-1].time) / (next->time - next[-1].time));
    at.time = time;
    return at;
}

void checkWaypoints(const std::vector<Waypoint> &waypoints, double stepSize)
{
    constexpr double MAX_STEPS = 1e6;
    if (waypoints.empty())
        throw Error("A moving obstacle needs at least one waypoint");
    for (std::size_t i = 0; i < waypoints.size(); ++i)
    {
        const Waypoint &waypoint = waypoints[i];
        if (!waypoint.position.allFinite() || !std::isfinite(waypoint.heading))
            throw Error("Waypoint ", i, " of a moving obstacle holds a number that is not finite");
        if (!(waypoint.time >= 0 && waypoint.time <= MAX_STEPS * stepSize))
            throw Error("Waypoint ", i, " of a moving obstacle must have a time from 0 to ", MAX_STEPS * stepSize);
        if (i > 0 && waypoint.time <= waypoints[i - 1].time)
            throw Error("Waypoint ", i, " of a moving obstacle is not later than the one before");
    }
}

/// How far a point at the end of `arm` strays from its chord, in an even turn from one waypoint to the next.
double sagOfTurn(const Waypoint &a, const Waypoint &b, double arm)
{
    return arm * std::pow(wrapAngle(b.heading - a.heading), 2) / 8;
}

/// How far any point of the body is from where it would be, if it moved evenly from the first corner to the last.
double strayOf(const std::vector<Waypoint> &corners, double arm)
{
    const Waypoint &first = corners.front(), &last = corners.back();
    double shift = 0, turn = 0, turned = 0;
    for (std::size_t i = 1; i < corners.size(); ++i)
    {
        const double fraction = (corners[i].time - first.time) / (last.time - first.time);
        turned += wrapAngle(corners[i].heading - corners[i - 1].heading);
        shift = std::max(shift, (between(first, last, fraction).position - corners[i].position).norm());
        turn = std::max(turn, std::abs(turned - fraction * wrapAngle(last.heading - first.heading)));
    }
    return shift + arm * std::min(turn, 2.0);
}

/// A box along the way, around all that the shape sweeps from the first corner to the last.
Shape boxAround(const Shape &shape, const std::vector<Waypoint> &corners, double arm)
{
    const Point &origin = corners.front().position;
    Point way = Point::Zero();
    for (const Waypoint &corner : corners)
        if ((corner.position - origin).head<2>().norm() > way.head<2>().norm())
            way = corner.position - origin;
    const double heading = std::atan2(way.y(), way.x());
    Point low = Point::Constant(INFINITY), high = -low;
    double sag = 0;
    for (std::size_t i = 0; i < corners.size(); ++i)
    {
        const Shape at = shape.placed(corners[i].position - origin, corners[i].heading).placed(Point::Zero(), -heading);
        const double cos = std::abs(at.cos), sin = std::abs(at.sin);
        const Point half(cos * at.half.x() + sin * at.half.y(), sin * at.half.x() + cos * at.half.y(), at.half.z());
        low = low.cwiseMin(at.centre - half);
        high = high.cwiseMax(at.centre + half);
        sag = std::max(sag, i > 0 ? sagOfTurn(corners[i - 1], corners[i], arm) : 0);
    }
    return Shape{(low + high) / 2, (high - low) / 2, shape.radius + sag}.placed(origin, heading);
}
}  // namespace

Track::Track(const Shape &shape, const std::vector<Waypoint> &waypoints, double stepSize, bool swept)
  : local_(Body::rigid({shape}).parts[0])
{
    constexpr double SLIGHT = 0.1;  // Of the shape's half width.
    checkWaypoints(waypoints, stepSize);
    const double arm = shape.centre.norm() + shape.half.norm();
    reach_ = arm + shape.radius;
    const auto last = static_cast<unsigned>(std::ceil(waypoints.back().time / stepSize));
    for (unsigned step = 0; step <= last; ++step)
    {
        const Waypoint from = along(waypoints, step * stepSize), to = along(waypoints, (step + 1) * stepSize);
        positions_.push_back(from.position);
        headings_.push_back(from.heading);
        shapes_.push_back(local_.placed(from.position, from.heading));
        if (step == last)
            break;
        std::vector<Waypoint> corners{from};
        if (swept)
            corners.insert(corners.end(), firstAfter(waypoints, from.time), firstAfter(waypoints, to.time));
        corners.push_back(to);

        // The swept test needs a smooth motion. So in a step with a corner, and only then, a larger shape stands in.
        Passage passage{strayOf(corners, arm), sagOfTurn(from, to, arm), std::nullopt};
        if (passage.growth > SLIGHT * (shape.half.head<2>().minCoeff() + shape.radius) + TOUCH)
        {
            passage.box = boxAround(local_, corners, arm);
            passage.growth = passage.sag = 0;
            for (const Waypoint &corner : corners)
                passage.sag = std::max(
                    {passage.sag, (corner.position - from.position).norm(), (corner.position - to.position).norm()});
        }
        // Contacts are sought within the reach and the sag of the chord, so the sag covers all that the body strays.
        passage.sag += passage.growth;
        sag_ = std::max(sag_, passage.sag);
        passageOf_.push_back(static_cast<unsigned>(passages_.size()));
        const auto isPlain = [](const Passage &p) { return p.growth < TOUCH / 100 && !p.box; };
        if (step > 0 && isPlain(passage) && isPlain(passages_.back()) &&
            std::abs(passage.sag - passages_.back().sag) < TOUCH / 100)
            --passageOf_.back();
        else
            passages_.push_back(passage);
    }
    longestStep_ = findLongestStep();
}

Shape Track::obstacleAfter(unsigned step, double fraction) const
{
    const Passage &passage = passages_[passageOf_[step]];
    if (passage.box)
        return *passage.box;
    const Waypoint at =
        between({0, positions_[step], headings_[step]}, {0, positions_[step + 1], headings_[step + 1]}, fraction);
    Shape shape = local_.placed(at.position, at.heading);
    shape.radius += passage.growth;
    return shape;
}
}  // namespace kite
