#include "search/NearestNodes.h"

#include "extend/Kernels.h"

#include <algorithm>
#include <cmath>

namespace kite
{
namespace
{
/// The kernel scans this many points in about the time that a walk down the tree takes.
constexpr std::size_t BUCKET_SIZE = 1024;
}  // namespace

void NearestNodes::Bucket::add(const float *point, unsigned id, std::size_t axes)
{
    if (low.empty())
        low = high = {point, point + axes};
    for (std::size_t i = 0; i < axes; ++i)
    {
        low[i] = std::min(low[i], point[i]);
        high[i] = std::max(high[i], point[i]);
    }
    if (below != 0)
        return;
    if (ids.size() % BLOCK == 0)
        blocks.resize(blocks.size() + axes * BLOCK, INFINITY);
    float *const component = &blocks[blocks.size() - axes * BLOCK + ids.size() % BLOCK];
    for (std::size_t i = 0; i < axes; ++i)
        component[i * BLOCK] = point[i];
    ids.push_back(id);
}

float NearestNodes::Bucket::at(std::size_t row, std::size_t index, std::size_t axes) const
{
    return blocks[(row / BLOCK * axes + index) * BLOCK + row % BLOCK];
}

void NearestNodes::add(const std::vector<float> &point)
{
    axes_ = point.size();
    buckets_.resize(std::max<std::size_t>(buckets_.size(), 1));
    for (std::size_t index = 0;;)
    {
        Bucket &bucket = buckets_[index];
        bucket.add(point.data(), static_cast<unsigned>(size_), axes_);
        if (bucket.below == 0)
        {
            ++size_;
            if (bucket.ids.size() % BUCKET_SIZE == 0)
                split(index);
            return;
        }
        index = bucket.below + (point[bucket.axis] > bucket.split ? 1 : 0);
    }
}

/// Halves the bucket's widest side.
void NearestNodes::split(std::size_t index)
{
    Bucket &bucket = buckets_[index];
    for (std::size_t axis = 0; axis < axes_; ++axis)
        if (bucket.high[axis] - bucket.low[axis] > bucket.high[bucket.axis] - bucket.low[bucket.axis])
            bucket.axis = axis;
    bucket.split = (bucket.low[bucket.axis] + bucket.high[bucket.axis]) / 2;
    if (!(bucket.split < bucket.high[bucket.axis]))
        return;
    Bucket halves[2];
    std::vector<float> point(axes_);
    for (std::size_t row = 0; row < bucket.ids.size(); ++row)
    {
        for (std::size_t axis = 0; axis < axes_; ++axis)
            point[axis] = bucket.at(row, axis, axes_);
        if (point[0] < INFINITY)
            halves[point[bucket.axis] > bucket.split ? 1 : 0].add(point.data(), bucket.ids[row], axes_);
    }
    bucket.below = buckets_.size();
    bucket.blocks = std::vector<float>();
    bucket.ids = std::vector<unsigned>();
    for (Bucket &half : halves)
        buckets_.push_back(std::move(half));
}

unsigned NearestNodes::nearest(const std::vector<float> &query)
{
    best_ = {INFINITY, 0, 0};
    search(0, query.data());
    return best_.squaredDistance < INFINITY ? buckets_[best_.bucket].ids[best_.row] : 0;
}

void NearestNodes::dropNearest()
{
    if (best_.squaredDistance < INFINITY)
        buckets_[best_.bucket].blocks[best_.row / BLOCK * axes_ * BLOCK + best_.row % BLOCK] = INFINITY;
}

void NearestNodes::search(std::size_t index, const float *query)
{
    const Bucket &bucket = buckets_[index];
    if (bucket.low.empty())
        return;
    const auto squaredDistance = [&](const auto &nearestAlong)
    {
        float sum = 0;
        for (std::size_t axis = 0; axis < axes_; ++axis)
            sum += (nearestAlong(axis) - query[axis]) * (nearestAlong(axis) - query[axis]);
        return sum;
    };
    if (best_.squaredDistance < INFINITY && squaredDistance(
                                                [&](std::size_t axis) {
                                                    return std::clamp(query[axis], bucket.low[axis], bucket.high[axis]);
                                                }) >= best_.squaredDistance)
        return;
    if (bucket.below != 0)
    {
        const std::size_t side = query[bucket.axis] > bucket.split ? 1 : 0;
        search(bucket.below + side, query);
        return search(bucket.below + 1 - side, query);
    }
    const std::size_t row =
        vectorKernels().nearest(bucket.blocks.data(), bucket.blocks.size() / (axes_ * BLOCK), query, axes_);
    if (const float found = squaredDistance([&](std::size_t axis) { return bucket.at(row, axis, axes_); });
        found < best_.squaredDistance)
        best_ = {found, index, row};
}
}  // namespace kite
