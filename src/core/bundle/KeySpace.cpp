#include <kite/bundle/KeySpace.h>
#include <kite/support/Angle.h>

#include "bundle/Rotation.h"

#include <algorithm>

namespace kite
{
using Kind = Coordinate::Kind;

KeySpace::KeySpace(std::vector<Coordinate> coordinates, Symmetry symmetry)
  : coordinates_(std::move(coordinates)), symmetry_(std::move(symmetry)), isAngle_(coordinates_.size())
{
    const auto &rotation = symmetry_.rotation;
    if (rotation)
        turned_ = rotation->angles;
    if (rotation && !rotation->isQuaternion)
        turned_.push_back(rotation->heading);
    for (const unsigned index : turned_)
        isAngle_[index] = true;
    for (unsigned i = 0; i < coordinates_.size(); ++i)
    {
        isAngle_[i] = isAngle_[i] || coordinates_[i].kind == Kind::Angle;
        if (coordinates_[i].kind == Kind::Quaternion && (quaternions_.empty() || i >= quaternions_.back() + 4))
            quaternions_.push_back(i);
        if (std::count(symmetry_.shifts.begin(), symmetry_.shifts.end(), i) ||
            (rotation && !rotation->isQuaternion && i == rotation->heading))
            continue;
        if (!coordinates_[i].isBounded())
            throw Error("The motion depends on state coordinate ", i,
                        ", which is unbounded, so no bundle can cover it: give that coordinate finite bounds");
        keyed_.push_back(i);
        size_ += isAngle_[i] ? 2 : 1;
    }
}

KeySpace::Frame KeySpace::frameOf(const double *state) const
{
    if (!symmetry_.rotation)
        return {state, 0, 1, 0};
    const double *const first = state + symmetry_.rotation->heading;
    const double heading = symmetry_.rotation->isQuaternion ? yawOf(first) : *first;
    return {state, heading, std::cos(heading), std::sin(heading)};
}

void KeySpace::toFrame(const Frame &frame, const double *state, double *local) const
{
    std::copy_n(state, coordinates_.size(), local);
    for (const unsigned i : symmetry_.shifts)
        local[i] = isAngle_[i] ? wrapAngle(local[i] - frame.origin[i]) : local[i] - frame.origin[i];
    // q and -q are one attitude. The origin's has w >= 0, and every other takes the sign nearer to it.
    for (const unsigned i : quaternions_)
    {
        const Eigen::Map<const Eigen::Vector4d> origin(frame.origin + i);
        Eigen::Map<Eigen::Vector4d> q(local + i);
        if ((q.dot(origin) < 0) != (origin.w() < 0 && !yaws(i)))
            q = -q;
    }
    ratesToFrame(frame, local);
    for (const unsigned i : turned_)
        local[i] = wrapAngle(local[i] - frame.heading);
}

void KeySpace::fromFrame(const Frame &frame, const double *local, double *state) const
{
    std::copy_n(local, coordinates_.size(), state);
    ratesToFrame({frame.origin, -frame.heading, frame.cos, -frame.sin}, state);
    for (const unsigned i : turned_)
        state[i] += frame.heading;
    for (const unsigned i : symmetry_.shifts)
        state[i] += frame.origin[i];
    for (unsigned i = 0; i < coordinates_.size(); ++i)
        state[i] = isAngle_[i] ? wrapAngle(state[i]) : state[i];
    for (const unsigned i : quaternions_)
        Eigen::Map<Eigen::Vector4d>(state + i).normalize();
}

void KeySpace::ratesToFrame(const Frame &frame, double *rates) const
{
    const auto &rotation = symmetry_.rotation;
    if (!rotation)
        return;
    for (const auto &[x, y] : rotation->vectors)
        rotate(rates[x], rates[y], frame.cos, -frame.sin);
    if (rotation->isQuaternion)
        yaw(rates + rotation->heading, -frame.heading);
}

bool KeySpace::yaws(unsigned quaternion) const
{
    return symmetry_.rotation && symmetry_.rotation->heading == quaternion;
}

void KeySpace::key(const double *canonical, float *key) const
{
    // A quaternion changes by half the angle turned, and two values of an integer are never alike.
    constexpr double PER_QUATERNION = 2, PER_INTEGER = 8;
    for (const unsigned i : keyed_)
    {
        const Coordinate &c = coordinates_[i];
        if (isAngle_[i])
        {
            *key++ = static_cast<float>(std::cos(canonical[i]));
            *key++ = static_cast<float>(std::sin(canonical[i]));
        }
        else if (c.kind == Kind::Real)
            *key++ = c.high > c.low ? static_cast<float>((canonical[i] - c.middle()) * 2 / (c.high - c.low)) : 0;
        else
            *key++ = static_cast<float>(canonical[i] * (c.kind == Kind::Integer ? PER_INTEGER : PER_QUATERNION));
    }
}
}  // namespace kite
