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

Waypoint along(const std::vector<Waypoint> &waypoints, double time)
{
    const auto next = std::upper_bound(waypoints.begin(), waypoints.end(), time,
                                       [](double t, const Waypoint &waypoint) { return t < waypoint.time; });
    if (next == waypoints.begin() || next == waypoints.end())
        return next == waypoints.begin() ? waypoints.front() : waypoints.back();
    return between(next[-1], *next, (time - next[-1].time) / (next->time - next[-1].time));
}

/// Contacts are sought within the reach only, so one that is understated would hide them.
void checkReach(const Shape &part, const Point &position, double reach)
{
    const Point offset = part.centre - position;
    const Point local(part.cos * offset.x() + part.sin * offset.y(), part.cos * offset.y() - part.sin * offset.x(),
                      offset.z());
    if (const double farthest = (local.cwiseAbs() + part.half).norm() + part.radius;
        farthest > reach + 1e-9 * (1 + position.norm()))
        throw Error("a part of its body is placed ", farthest, " m from its position, beyond the stated reach of ",
                    reach, " m");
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
}  // namespace

Track::Track(MemberPtr robot, std::vector<double> states, std::vector<double> controls)
  : robot_(std::move(robot)), states_(std::move(states)), controls_(std::move(controls)),
    parts_(static_cast<unsigned>(robot_->body.parts.size())), reach_(robot_->body.reach), sag_(robot_->sag)
{
    const std::size_t rows = states_.size() / robot_->states->size();
    if (rows == 0 || states_.size() != rows * robot_->states->size() ||
        controls_.size() != (rows - 1) * robot_->controls->size())
        throw Error("A path needs whole states and controls, and one state more than it has controls");
    positions_.resize(rows);
    for (unsigned step = 0; step < rows; ++step)
        positions_[step] = robot_->position(state(step));

    cost_ = robot_->runningCost ? 0 : robot_->costOf(nullptr, nullptr, steps());
    for (unsigned step = 0; robot_->runningCost && step < steps(); step += stepsHeld(step))
        cost_ += robot_->costOf(state(step), control(step), stepsHeld(step));
    if (robot_->body.isBall())
        return;
    const OwnedState at = newState(*robot_->si);
    shapes_.resize(rows * parts_);
    for (unsigned step = 0; step < rows; ++step)
    {
        robot_->states->write(state(step), at.get());
        robot_->place(at.get(), state(step), &shapes_[std::size_t{step} * parts_]);
        for (unsigned index = 0; robot_->body.place && index < parts_; ++index)
            checkReach(part(step, index), positions_[step], reach_);
    }
}

Track::Track(const Shape &shape, const std::vector<Waypoint> &waypoints, double stepSize)
  : local_(Body::rigid({shape}).parts[0])
{
    checkWaypoints(waypoints, stepSize);
    const double arm = shape.centre.norm() + shape.half.norm();
    const auto last = static_cast<unsigned>(std::ceil(waypoints.back().time / stepSize));
    for (unsigned step = 0; step <= last; ++step)
    {
        const Waypoint at = along(waypoints, step * stepSize);
        if (step > 0)
            sag_ = std::max(sag_, arm * std::pow(wrapAngle(at.heading - headings_.back()), 2) / 8);
        positions_.push_back(at.position);
        headings_.push_back(at.heading);
    }
    // Between steps the track cuts the corner at a waypoint, so the shape grows to cover the difference.
    double shift = 0, turn = 0;
    for (const Waypoint &waypoint : waypoints)
    {
        const double step = std::floor(waypoint.time / stepSize);
        const Waypoint cut = between(along(waypoints, step * stepSize), along(waypoints, (step + 1) * stepSize),
                                     waypoint.time / stepSize - step);
        shift = std::max(shift, (cut.position - waypoint.position).norm());
        turn = std::max(turn, std::abs(wrapAngle(cut.heading - waypoint.heading)));
    }
    local_.radius += shift + arm * turn;
    reach_ = arm + local_.radius;
    for (unsigned step = 0; step <= last; ++step)
        shapes_.push_back(local_.placed(positions_[step], headings_[step]));
}

unsigned Track::stepsHeld(unsigned step) const
{
    unsigned held = 1;
    while (step + held < steps() && held < robot_->si->getMaxControlDuration() &&
           std::equal(control(step), control(step + 1), control(step + held)))
        ++held;
    return held;
}

Shape Track::part(unsigned step, unsigned part) const
{
    if (shapes_.empty())
        return Shape::ball(position(step), reach_);
    return shapes_[std::size_t{std::min(step, steps())} * parts_ + part];
}

Shape Track::partAfter(unsigned step, double fraction, unsigned part) const
{
    if (step >= steps() || fraction == 0 || fraction == 1)
        return this->part(fraction == 1 ? step + 1 : step, part);
    if (robot_)
        return robot_->partAfter(state(step), control(step), fraction, part);
    const Waypoint at =
        between({0, positions_[step], headings_[step]}, {0, positions_[step + 1], headings_[step + 1]}, fraction);
    return local_.placed(at.position, at.heading);
}

double Track::sag(unsigned step) const
{
    const bool waits = step >= steps() || (robot_ && std::equal(state(step), state(step + 1), state(step + 1)));
    return waits ? 0 : sag_;
}

oc::PathControl Track::toPath() const
{
    if (!robot_)
        throw Error("A moving obstacle has no states or controls");
    oc::PathControl path(robot_->si);
    const OwnedState at = newState(*robot_->si);
    const OwnedControl applied = newControl(*robot_->si);
    robot_->states->write(state(0), at.get());
    path.append(at.get());
    for (unsigned step = 0; step < steps(); step += stepsHeld(step))
    {
        robot_->states->write(state(step + stepsHeld(step)), at.get());
        robot_->controls->write(control(step), applied.get());
        path.append(at.get(), applied.get(), stepsHeld(step) * robot_->si->getPropagationStepSize());
    }
    return path;
}

std::size_t Track::bytes() const
{
    return (states_.capacity() + controls_.capacity()) * sizeof(double) + positions_.capacity() * sizeof(Point) +
           shapes_.capacity() * sizeof(Shape) + sizeof(Track);
}
}  // namespace kite
