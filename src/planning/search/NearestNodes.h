#pragma once

#include <cstddef>
#include <vector>

namespace kite
{
/// Finds the nearest of a growing set of points, exactly. A small set is scanned by the vector kernel. A large one is
/// divided by a k-d tree into buckets, and only those that may hold a nearer point are scanned.
class NearestNodes
{
public:
    /// All points have as many axes as the first.
    void add(const std::vector<float> &point);
    /// By order of adding. There must be a point; if all are dropped, it gives the first.
    unsigned nearest(const std::vector<float> &query);
    /// Leaves the last answer out of all later ones. Call it before adding more.
    void dropNearest();

    std::size_t size() const { return size_; }
    std::size_t bytes() const { return 2 * size_ * (axes_ + 1) * sizeof(float); }

private:
    struct Bucket
    {
        void add(const float *point, unsigned id, std::size_t axes);
        float at(std::size_t row, std::size_t axis, std::size_t axes) const;

        std::vector<float> blocks;  ///< As the kernel reads them. Empty once the bucket is split.
        std::vector<unsigned> ids;
        std::vector<float> low, high;
        /// The first of its two halves, if it is split.
        std::size_t below = 0, axis = 0;
        float split = 0;
    };
    struct Best
    {
        float squaredDistance;
        std::size_t bucket, row;
    };

    void split(std::size_t bucket);
    void search(std::size_t bucket, const float *query);

    std::size_t axes_ = 0, size_ = 0;
    std::vector<Bucket> buckets_;
    Best best_{};
};
}  // namespace kite
