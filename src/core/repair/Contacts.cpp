#include "repair/Contacts.h"

#include <algorithm>

namespace kite
{
namespace
{
/// The search for a way out begins at this distance, widens by this factor, and ends at this one.
constexpr double NEAREST_EXIT = 0.1, WIDER_EXIT = 2, FARTHEST_EXIT = 60;
/// A plane is checked while the path is within this clearance, and fitted again once the path has slid this far along
/// it. It is dropped once it is further than this from the path, or from the boundary.
constexpr double NEAR_PLANE = 1, SLIDE = 0.5, FAR_PLANE = 6;
/// A plane's slopes are measured over this length, to within this, and none is taken to be steeper than this.
constexpr double SLOPE_LENGTH = 0.1, BISECTION_ERROR = 2e-3, STEEPEST_SLOPE = 4;
/// The path crosses a face whose normal has this cosine with its way through the obstacle, if it also gets
/// this far behind the face. Less than that is a clipped corner.
constexpr double CROSSED = 0.6;
constexpr double LEAST_CROSSING = 10;
/// A plane serves this share of its shot to each side.
constexpr double COVER = 0.2;
}  // namespace

Contacts::Contacts(Flow &flow)
  : flow_(flow), space_(flow.space), state_(flow.system.states().size()), change_(space_.size())
{
}

bool Contacts::update(const Knots &knots, const Validity &validity, bool betweenSteps, double deeper)
{
    validity_ = &validity;
    const bool wasClear = std::exchange(isClear_, true);
    double depth = 0;
    std::vector<Plane> known = std::exchange(planes_, {});
    auto old = known.begin();
    Eigen::VectorXd from = knots.states.col(0), to, lastFree = from;
    for (Eigen::Index shot = 0; shot < knots.shots(); ++shot)
    {
        for (; old != known.end() && old->shot == shot; ++old)
            if (moveTo(knots, shot, old->share); !renew(planes_.emplace_back(*old)))
                planes_.pop_back();
            else if (!old->isBound)
                depth = std::max(depth, -planes_.back().clearance);

        for (unsigned step = 1; step <= knots.steps(shot); ++step, from.swap(to))
        {
            moveTo(knots, shot, 1.0 * step / knots.steps(shot));
            to = state_;
            addBounds();
            const bool isBlocked =
                !isFree(to) || (betweenSteps && isClear_ && validity.isStepFree &&
                                !validity.isStepFree(from.data(), knots.controls.col(shot).data(), to.data()) &&
                                findClip(knots, shot, step));
            isClear_ &= !isBlocked;
            if (!isBlocked)
                lastFree = to;
            else if (!isCovered(false))
                depth = std::max(depth, add(crossing(knots, lastFree)));
            if (depth > depth_ + deeper)
            {
                planes_.swap(known);
                isClear_ = wasClear;
                return false;
            }
        }
    }
    depth_ = depth;
    return true;
}

void Contacts::moveTo(const Knots &knots, Eigen::Index shot, double share)
{
    knots.stateAt(shot_ = shot, share_ = share, state_.data());
    step_ = static_cast<unsigned>(std::lround(knots.stretch * (knots.firstStep(shot) + share * knots.steps(shot))));
}

/// A corner may clip another between two steps. It moves to where it does, if it finds that.
bool Contacts::findClip(const Knots &knots, Eigen::Index shot, unsigned step)
{
    constexpr unsigned PARTS = 128;
    for (unsigned part = 1; part < PARTS; ++part)
        if (moveTo(knots, shot, (step - 1.0 * part / PARTS) / knots.steps(shot)); !isFree(state_))
            return true;
    return false;
}

/// Whether a plane already pushes the path out here.
bool Contacts::isCovered(bool isBound) const
{
    for (auto plane = planes_.rbegin(); plane != planes_.rend() && plane->shot == shot_; ++plane)
        if (plane->isBound == isBound && plane->clearance < 0 && std::abs(plane->share - share_) < COVER)
            return true;
    return false;
}

void Contacts::addBounds()
{
    for (Eigen::Index i = 0; i < space_.size(); ++i)
    {
        const TangentSpace::Axis &axis = space_[i];
        const double value = state_[axis.coordinate], bound = std::clamp(value, axis.low, axis.high);
        if (std::abs(value - bound) < 1e-9 * axis.unit)
            continue;
        isClear_ = false;
        if (isCovered(true))
            continue;
        planes_.push_back({shot_, share_, std::copysign(1, bound - value) * Eigen::VectorXd::Unit(space_.size(), i),
                           state_, true, -std::abs(value - bound) / axis.unit});
        planes_.back().point[axis.coordinate] = bound;
    }
}

/// How the position changes on its way through the obstacle that the state is in. It is zero for an obstacle that
/// was elsewhere at the start, as the robot may get out of that by being earlier or later.
Eigen::VectorXd Contacts::crossing(const Knots &knots, const Eigen::VectorXd &lastFree)
{
    space_.clamp((clamped_ = state_).data());
    if (validity_->isFree(clamped_.data(), 0))
        return Eigen::VectorXd::Zero(space_.size());
    const auto [shot, share] = std::pair(shot_, share_);
    for (Eigen::Index ahead = shot; ahead < knots.shots() && !isFree(state_); ++ahead)
        for (unsigned step = 1; step <= knots.steps(ahead) && !isFree(state_); ++step)
            if (ahead > shot || step > share * knots.steps(ahead))
                moveTo(knots, ahead, 1.0 * step / knots.steps(ahead));
    space_.subtract(state_.data(), lastFree.data(), change_.data());
    for (Eigen::Index i = 0; i < space_.size(); ++i)
        change_[i] = space_[i].isShift ? change_[i] : 0;
    Eigen::VectorXd chord = change_;
    moveTo(knots, shot, share);
    return chord;
}

/// The way out of a blocked state is by the axis that needs the least change. A face that the path crosses is the last
/// resort: in a thin wall those are the nearest, and would only tear the path. Gives the state's depth.
double Contacts::add(const Eigen::VectorXd &crossing)
{
    Eigen::VectorXd way = Eigen::VectorXd::Zero(space_.size());
    std::vector<char> isTried(2 * way.size());
    std::optional<Plane> nearest;
    for (double near = 0, far = NEAREST_EXIT; near < FARTHEST_EXIT; near = std::exchange(far, WIDER_EXIT * far))
        for (Eigen::Index i = 0; i < space_.size(); way[i++] = 0)
            for (const int side : {0, 1})
                if (way[i] = 1 - 2 * side; !isTried[2 * i + side] && isFree(state_, way, far))
                {
                    Plane plane{shot_, share_, {}, {}};
                    fit(plane, way, near, far);
                    if (std::abs(plane.normal.dot(crossing)) <= std::max(CROSSED * crossing.norm(), LEAST_CROSSING))
                        return -planes_.emplace_back(std::move(plane)).clearance;
                    isTried[2 * i + side] = 1;
                    if (!nearest)
                        nearest = std::move(plane);
                }
    return nearest ? -planes_.emplace_back(std::move(*nearest)).clearance : FARTHEST_EXIT;
}

/// Returns whether the plane is still of use.
bool Contacts::renew(Plane &plane)
{
    plane.clearance = clearanceOf(plane);
    if (plane.isBound || plane.clearance > NEAR_PLANE)
        return plane.clearance < FAR_PLANE;
    const bool hasSlid = (change_ - plane.clearance * plane.normal).norm() > SLIDE;
    const Eigen::VectorXd way = plane.normal;
    // The boundary may have curved away, or be that of something that moves.
    constexpr double LEAST_SPREAD = NEAREST_EXIT / 4;
    for (double spread = LEAST_SPREAD; spread < FAR_PLANE; spread *= 2 * WIDER_EXIT)
    {
        const double blocked = -plane.clearance - spread, free = -plane.clearance + spread;
        if (!isFree(state_, way, free) || isFree(state_, way, blocked))
            continue;
        if (hasSlid || spread > LEAST_SPREAD)
            fit(plane, way, blocked, free);
        return true;
    }
    return false;
}

/// To the boundary that lies between two distances along a way from the state.
void Contacts::fit(Plane &plane, const Eigen::VectorXd &way, double blocked, double free)
{
    space_.add((plane.point = state_).data(), way.data(), boundary(state_, way, blocked, free));
    plane.normal.setZero(space_.size());
    Eigen::VectorXd beside, axis = plane.normal;
    for (Eigen::Index i = 0; i < space_.size(); axis[i++] = 0)
    {
        axis[i] = 1;
        space_.add((beside = plane.point).data(), axis.data(), SLOPE_LENGTH);
        if (!isFree(beside, way, BISECTION_ERROR))
            plane.normal[i] = -boundary(beside, way, 0, STEEPEST_SLOPE * SLOPE_LENGTH);
        else if (isFree(beside, way, -BISECTION_ERROR))
            plane.normal[i] = -boundary(beside, way, -STEEPEST_SLOPE * SLOPE_LENGTH, 0);
    }
    plane.normal = plane.normal.dot(way) > 0 ? plane.normal.normalized() : way;
    plane.clearance = clearanceOf(plane);
}

/// It leaves the state's offset from the plane's point in `change_`.
double Contacts::clearanceOf(const Plane &plane)
{
    space_.subtract(state_.data(), plane.point.data(), change_.data());
    return plane.normal.dot(change_);
}

/// How far along a way it lies, between a blocked distance and a greater one that is free.
double Contacts::boundary(const Eigen::VectorXd &from, const Eigen::VectorXd &way, double blocked, double free)
{
    while (free - blocked > BISECTION_ERROR)
        (isFree(from, way, (blocked + free) / 2) ? free : blocked) = (blocked + free) / 2;
    return (blocked + free) / 2;
}

bool Contacts::isFree(const Eigen::VectorXd &state, const Eigen::VectorXd &way, double distance)
{
    space_.add((moved_ = state).data(), way.data(), distance);
    return isFree(moved_);
}

/// Bounds do not count here.
bool Contacts::isFree(const Eigen::VectorXd &state)
{
    ++flow_.work;
    space_.clamp((clamped_ = state).data());
    return validity_->isFree(clamped_.data(), step_);
}
}  // namespace kite
