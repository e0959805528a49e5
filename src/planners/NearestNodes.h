#pragma once

#include "extend/Kernels.h"
#include "planners/Destination.h"

namespace kite
{
/// The coordinates by which one robot's states are near: its position, and whatever else its goal heeds.
class Embedding
{
public:
    Embedding(const Member &robot, const Destination &destination);

    unsigned size() const { return size_; }
    /// Returns the end of what it wrote.
    float *write(const double *state, float *point) const;

private:
    const Member &robot_;
    const Destination &destination_;
    unsigned size_;
};

/// Finds the nearest of a growing set of points, exactly.
class NearestNodes
{
public:
    explicit NearestNodes(unsigned axes) : axes_(axes) {}

    void add(const float *point);
    /// By order of adding. There must be a point.
    unsigned nearest(const float *query) const;
    std::size_t bytes() const { return blocks_.capacity() * sizeof(float); }

private:
    unsigned axes_;
    std::size_t count_ = 0;
    std::vector<float> blocks_;
};
}  // namespace kite
