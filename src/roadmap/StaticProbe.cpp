#include "roadmap/StaticProbe.h"

#include <kite/support/Angle.h>

#include <Eigen/Geometry>

namespace kite
{
StaticProbe::StaticProbe(const Member &robot, std::vector<double> rest, bool turning)
  : robot_(robot), values_(std::move(rest)), state_(newState(*robot.si)),
    isRound_(!robot.pose->heading || (robot.body.isBall() && robot.body.reach > 0)), turning_(turning)
{
}

bool StaticProbe::fitsAt(const Point &position, double heading)
{
    for (unsigned axis = 0; axis < axes(); ++axis)
        values_[robot_.pose->position[axis]] = position[axis];
    if (!isRound_)
        values_[*robot_.pose->heading] = wrapAngle(heading);
    robot_.states->write(values_.data(), state_.get());
    return robot_.si->isValid(state_.get());
}

bool StaticProbe::fits(const Point &position)
{
    if (isRound_)
        return fitsAt(position, 0);
    for (const int eighths : {0, 2, 1, 3, -4, -2, -3, -1})
        if (fitsAt(position, eighths * PI / 4) != turning_)
            return !turning_;
    return turning_;
}

bool StaticProbe::fitsBeside(const Segment &line, double along, double margin)
{
    const Point &way = line.direction, middle = line.at(along);
    const double heading = isRound_ ? 0 : std::atan2(way.y(), way.x());
    const auto fitsAcross = [&](const Point &side)
    { return fitsAt(middle + margin * side, heading) && fitsAt(middle - margin * side, heading); };
    if (axes() == 1 || margin == 0)
        return fitsAt(middle, heading);
    if (axes() == 2)
        return fitsAcross({-way.y(), way.x(), 0});
    const Point side = way.unitOrthogonal();
    return fitsAcross(side) && fitsAcross(way.cross(side));
}

double StaticProbe::room(const Point &from, const Point &direction, double most)
{
    if (fits(from + most * direction))
        return most;
    double least = 0;
    for (unsigned halvings = 0; halvings < 5; ++halvings)
        (fits(from + (least + most) / 2 * direction) ? least : most) = (least + most) / 2;
    return least;
}

Point StaticProbe::centred(Point position, double margin)
{
    for (unsigned round = 0; round < 2 * axes(); ++round)
    {
        const Point axis = Point::Unit(round % axes());
        const double ahead = room(position, axis, 2 * margin), behind = room(position, -axis, 2 * margin);
        const double wanted = std::min(margin, (ahead + behind) / 2);
        const Point moved = position + (std::max(wanted - behind, 0.0) - std::max(wanted - ahead, 0.0)) * axis;
        position = fits(moved) ? moved : position;
    }
    return position;
}
}  // namespace kite
