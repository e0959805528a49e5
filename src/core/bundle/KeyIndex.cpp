#include "bundle/KeyIndex.h"

#include <flann/algorithms/dist.h>
#include <flann/algorithms/kdtree_single_index.h>

#include <algorithm>

namespace kite
{
namespace
{
using Hit = std::pair<float, std::uint32_t>;

/// FLANN's own radius search leaves out the boundary, and allocates for each query.
class Ball : public flann::ResultSet<float>
{
public:
    Ball(float squaredRadius, std::vector<Hit> &hits) : squaredRadius_(squaredRadius), hits_(hits) {}

    bool full() const override { return true; }
    float worstDist() const override { return squaredRadius_ * 1.001F + 1e-12F; }
    void addPoint(float squaredDistance, std::size_t row) override
    {
        if (squaredDistance <= squaredRadius_)
            hits_.emplace_back(squaredDistance, static_cast<std::uint32_t>(row));
    }

private:
    float squaredRadius_;
    std::vector<Hit> &hits_;
};

/// FLANN's default of 32 checks would silently cut the answer.
const flann::SearchParams EXACT(flann::FLANN_CHECKS_UNLIMITED);
}  // namespace

/// The single tree is FLANN's only deterministic one.
struct KeyIndex::Tree : flann::KDTreeSingleIndex<flann::L2_Simple<float>>
{
    using KDTreeSingleIndex::KDTreeSingleIndex;
};

KeyIndex::KeyIndex(std::vector<float> keys, std::size_t count, unsigned width)
  : keys_(std::move(keys)), count_(count), width_(width)
{
    constexpr int LEAF_SIZE = 48;
    if (width == 0)
        return;
    tree_ = std::make_unique<Tree>(flann::Matrix<float>(keys_.data(), count, width),
                                   flann::KDTreeSingleIndexParams(LEAF_SIZE));
    tree_->buildIndex();
}

KeyIndex::~KeyIndex() = default;

void KeyIndex::within(const float *key, float radius, std::size_t most, std::vector<std::uint32_t> &rows) const
{
    if (!tree_)
    {
        rows.resize(std::min(most, count_));
        for (std::size_t row = 0; row < rows.size(); ++row)
            rows[row] = static_cast<std::uint32_t>(row * count_ / rows.size());
        return;
    }
    thread_local std::vector<Hit> hits;
    hits.clear();
    Ball ball(radius * radius, hits);
    tree_->findNeighbors(ball, key, EXACT);
    rows.resize(std::min(most, hits.size()));
    const auto end = hits.begin() + static_cast<std::ptrdiff_t>(rows.size());
    std::nth_element(hits.begin(), end, hits.end());
    std::transform(hits.begin(), end, rows.begin(), [](const Hit &hit) { return hit.second; });
    std::sort(rows.begin(), rows.end());
}

float KeyIndex::radiusFor(std::size_t count) const
{
    constexpr std::size_t SAMPLES = 15;
    if (!tree_)
        return 1;
    count = std::clamp<std::size_t>(count, 1, count_);
    std::vector<float> squaredRadii;
    for (std::size_t sample = 0; sample < SAMPLES; ++sample)
    {
        flann::KNNResultSet2<float> nearest(count);
        tree_->findNeighbors(nearest, &keys_[sample * count_ / SAMPLES * width_], EXACT);
        squaredRadii.push_back(nearest.worstDist());
    }
    std::sort(squaredRadii.begin(), squaredRadii.end());
    return std::max(std::sqrt(squaredRadii[SAMPLES * 2 / 3]), 1e-3F);
}
}  // namespace kite
