#include <kite/bundle/KeySpace.h>
#include <kite/support/Angle.h>

#include <algorithm>

namespace kite
{
namespace
{
using Kind = Coordinate::Kind;

void rotate(double &x, double &y, double cos, double sin)
{
    std::tie(x, y) = std::pair(cos * x - sin * y, sin * x + cos * y);
}
}  // namespace

KeySpace::KeySpace(std::vector<Coordinate> coordinates, Symmetry symmetry)
  : coordinates_(std::move(coordinates)), symmetry_(std::move(symmetry)), isAngle_(coordinates_.size())
{
    const auto &rotation = symmetry_.rotation;
    if (rotation)
    {
        isAngle_[rotation->heading] = true;
        for (const unsigned index : rotation->angles)
            isAngle_[index] = true;
    }
    for (unsigned i = 0; i < coordinates_.size(); ++i)
    {
        isAngle_[i] = isAngle_[i] || coordinates_[i].kind == Kind::Angle;
        if (coordinates_[i].kind == Kind::Quaternion && (quaternions_.empty() || i >= quaternions_.back() + 4))
            quaternions_.push_back(i);
        if (std::count(symmetry_.shifts.begin(), symmetry_.shifts.end(), i) || (rotation && i == rotation->heading))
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
    const double heading = state[symmetry_.rotation->heading];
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
        if ((q.dot(origin) < 0) != (origin.w() < 0))
            q = -q;
    }
    if (const auto &rotation = symmetry_.rotation)
    {
        ratesToFrame(frame, local);
        local[rotation->heading] = wrapAngle(local[rotation->heading] - frame.heading);
        for (const unsigned i : rotation->angles)
            local[i] = wrapAngle(local[i] - frame.heading);
    }
}

void KeySpace::fromFrame(const Frame &frame, const double *local, double *state) const
{
    std::copy_n(local, coordinates_.size(), state);
    if (const auto &rotation = symmetry_.rotation)
    {
        for (const auto &[x, y] : rotation->vectors)
            rotate(state[x], state[y], frame.cos, frame.sin);
        state[rotation->heading] += frame.heading;
        for (const unsigned i : rotation->angles)
            state[i] += frame.heading;
    }
    for (const unsigned i : symmetry_.shifts)
        state[i] += frame.origin[i];
    for (unsigned i = 0; i < coordinates_.size(); ++i)
        state[i] = isAngle_[i] ? wrapAngle(state[i]) : state[i];
    for (const unsigned i : quaternions_)
        Eigen::Map<Eigen::Vector4d>(state + i).normalize();
}

void KeySpace::ratesToFrame(const Frame &frame, double *rates) const
{
    if (symmetry_.rotation)
        for (const auto &[x, y] : symmetry_.rotation->vectors)
            rotate(rates[x], rates[y], frame.cos, -frame.sin);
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
