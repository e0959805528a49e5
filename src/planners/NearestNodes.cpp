#include "planners/NearestNodes.h"

namespace kite
{
Embedding::Embedding(const Member &robot, const Destination &destination)
  : robot_(robot), destination_(destination), size_(static_cast<unsigned>(robot.pose->position.size()))
{
    for (const unsigned i : destination.attitude)
        size_ += (*robot.states)[i].kind == Coordinate::Kind::Angle ? 2 : 1;
}

float *Embedding::write(const double *state, float *point) const
{
    // Measured from the start, floats serve however far off the workspace's origin is.
    for (const unsigned axis : robot_.pose->position)
        *point++ = static_cast<float>(state[axis] - robot_.start[axis]);
    for (const unsigned i : destination_.attitude)
    {
        const double weight = destination_.goalWeights[i];
        const bool isAngle = (*robot_.states)[i].kind == Coordinate::Kind::Angle;
        *point++ = static_cast<float>(weight * (isAngle ? std::cos(state[i]) : state[i]));
        if (isAngle)
            *point++ = static_cast<float>(weight * std::sin(state[i]));
    }
    return point;
}

void NearestNodes::add(const float *point)
{
    if (count_ % BLOCK == 0)
        blocks_.resize(blocks_.size() + axes_ * BLOCK, INFINITY);
    float *const lane = &blocks_[count_ / BLOCK * axes_ * BLOCK + count_ % BLOCK];
    for (unsigned axis = 0; axis < axes_; ++axis)
        lane[axis * BLOCK] = point[axis];
    ++count_;
}

unsigned NearestNodes::nearest(const float *query) const
{
    return static_cast<unsigned>(vectorKernels().nearest(blocks_.data(), (count_ + BLOCK - 1) / BLOCK, query, axes_));
}
}  // namespace kite
