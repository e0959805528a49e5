#include "refine/ContactProbe.h"

#include <kite/support/Angle.h>

#include <algorithm>

namespace kite
{
namespace
{
/// The search for a free state begins this many strides away, and widens by this factor.
constexpr double NEAREST = 0.02, WIDENING = 1.6;
/// The plane's slopes are measured this many strides apart, and none is taken to be steeper than this.
constexpr double BASELINE = 0.1, STEEPEST = 3;
constexpr unsigned HALVINGS = 7;
}  // namespace

double armOf(const Member &robot)
{
    return std::max(robot.body.reach, 5 * robot.stride);
}

std::vector<double> scalesOf(const Member &robot)
{
    const double arm = armOf(robot);
    std::vector<double> scales;
    for (const Coordinate &c : robot.states->coordinates())
        scales.push_back(
            c.kind == Coordinate::Kind::Real && c.isBounded() && c.high > c.low ? 2 * arm / (c.high - c.low) : arm);
    for (const unsigned axis : robot.pose->position)
        scales[axis] = 1;
    return scales;
}

ContactProbe::ContactProbe(const Member &robot, const Timeline &timeline)
  : robot_(robot), timeline_(timeline), scales_(scalesOf(robot)), state_(newState(*robot.si)),
    other_(newState(*robot.si)), control_(newControl(*robot.si)), values_(robot.start), shapes_(robot.body.parts.size())
{
    for (const Coordinate &c : robot.states->coordinates())
        isClamped_.push_back(c.kind == Coordinate::Kind::Real ? 1 : 0);
    for (const unsigned axis : robot.pose->position)
        isClamped_[axis] = false;
}

void ContactProbe::write(const double *values, ob::State *state)
{
    for (unsigned i = 0; i < values_.size(); ++i)
    {
        const Coordinate &c = (*robot_.states)[i];
        values_[i] = isClamped_[i]                       ? std::clamp(values[i], c.low, c.high)
                     : c.kind == Coordinate::Kind::Angle ? wrapAngle(values[i])
                                                         : values[i];
    }
    robot_.states->write(values_.data(), state);
}

bool ContactProbe::isFree(const double *state, unsigned time)
{
    ++work_;
    write(state, state_.get());
    if (!robot_.si->isValid(state_.get()))
        return false;
    const Point position = robot_.position(state);
    const auto at = [&](double, unsigned part)
    {
        robot_.place(state_.get(), values_.data(), shapes_.data());
        return shapes_[part];
    };
    return timeline_.empty() ||
           !timeline_.blocker(
               {time, position, position, robot_.body.reach, 0, static_cast<unsigned>(shapes_.size()), at}, cursor_);
}

bool ContactProbe::isStepFree(const double *from, const double *control, const double *to)
{
    if (!robot_.stepChecker)
        return true;
    write(from, state_.get());
    write(to, other_.get());
    robot_.controls->write(control, control_.get());
    return robot_.isStepValid(state_.get(), control_.get(), other_.get());
}

bool ContactProbe::isFreeAt(const Eigen::VectorXd &state, const Eigen::VectorXd &direction, double distance,
                            unsigned time)
{
    moved_ = state + distance * direction;
    return isFree(moved_.data(), time);
}

double ContactProbe::boundary(const Eigen::VectorXd &state, const Eigen::VectorXd &direction, double blocked,
                              double free, unsigned time)
{
    for (unsigned halvings = 0; halvings < HALVINGS; ++halvings)
        (isFreeAt(state, direction, (blocked + free) / 2, time) ? free : blocked) = (blocked + free) / 2;
    return free;
}

std::optional<ContactProbe::Plane> ContactProbe::planeFor(const double *values, unsigned time, double depth)
{
    // Only the position and angles move a body. The way out is along the coordinate that needs the least change.
    const auto size = static_cast<Eigen::Index>(scales_.size());
    const Eigen::VectorXd state = Eigen::Map<const Eigen::VectorXd>(values, size);
    const auto moves = [&](Eigen::Index i)
    {
        return !isClamped_[i] && (*robot_.states)[static_cast<unsigned>(i)].kind != Coordinate::Kind::Integer &&
               !(robot_.body.isBall() && robot_.body.reach > 0 && robot_.pose->heading == i);
    };
    Eigen::VectorXd way = Eigen::VectorXd::Zero(size);
    Eigen::Index out = 0;
    const auto findsWayOut = [&](double distance)
    {
        for (out = 0; out < size; way[out++] = 0)
            for (const double sign : {1, -1})
                if (way[out] = sign / scales_[out]; moves(out) && isFreeAt(state, way, distance, time))
                    return true;
        return false;
    };
    double blocked = 0, free = NEAREST * robot_.stride;
    while (!findsWayOut(free))
        if (blocked = std::exchange(free, WIDENING * free); blocked > depth)
            return std::nullopt;

    Plane plane{Eigen::VectorXd::Zero(size), state + boundary(state, way, blocked, free, time) * way};
    const double baseline = std::min(BASELINE * robot_.stride, free / 2);
    plane.normal[out] = way[out] * scales_[out];
    for (Eigen::Index i = 0; i < size; ++i)
        if (i != out && moves(i))
        {
            Eigen::VectorXd beside = plane.point;
            beside[i] += baseline / scales_[i];
            plane.normal[i] = -boundary(beside, way, -STEEPEST * baseline, STEEPEST * baseline, time) / baseline;
        }
    plane.normal.normalize();
    plane.normal.array() *= Eigen::Map<const Eigen::ArrayXd>(scales_.data(), size);
    return plane;
}
}  // namespace kite
