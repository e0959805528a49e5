#pragma once

#include <kite/team/Shape.h>

#include <Eigen/Geometry>

#include <vector>

namespace kite
{
using Box = Eigen::AlignedBox3d;

inline Box boxAround(const Point &a, const Point &b, double margin)
{
    return {a.cwiseMin(b).array() - margin, a.cwiseMax(b).array() + margin};
}

/// Lists of items by place, in equal cubes over a box. The outermost cubes reach on for ever.
template <class Item>
class BucketGrid
{
public:
    using Bucket = std::vector<Item>;

    /// The cubes are larger than `side` where there would otherwise be more than `most`.
    BucketGrid(const Box &box, double side, std::size_t most) : origin_(box.min())
    {
        for (;; side *= 1.25)
        {
            perMetre_ = 1 / side;
            last_ = (box.sizes() * perMetre_).array().floor();
            if ((last_ + 1).prod() <= static_cast<double>(std::max<std::size_t>(most, 1)))
                break;
        }
        counts_ = last_.cast<int>() + 1;
        buckets_.resize(counts_.prod());
    }

    Bucket &at(const Point &point) { return buckets_[indexOf(cellOf(point))]; }
    const Bucket &at(const Point &point) const { return buckets_[indexOf(cellOf(point))]; }

    template <class Visit>
    void forEachBucket(const Box &box, const Visit &visit)
    {
        forEachIndex(box, [&](int index) { visit(buckets_[index]); });
    }
    /// Visits all items in the buckets that the box meets.
    template <class Visit>
    void forEachItem(const Box &box, const Visit &visit) const
    {
        forEachIndex(box,
                     [&](int index)
                     {
                         for (const Item &item : buckets_[index])
                             visit(item);
                     });
    }

private:
    Eigen::Array3i cellOf(const Point &point) const
    {
        return ((point - origin_).array() * perMetre_).max(0).min(last_).template cast<int>();
    }
    int indexOf(const Eigen::Array3i &cell) const
    {
        return cell.x() + counts_.x() * (cell.y() + counts_.y() * cell.z());
    }

    template <class Visit>
    void forEachIndex(const Box &box, const Visit &visit) const
    {
        const Eigen::Array3i low = cellOf(box.min()), high = cellOf(box.max());
        for (int z = low.z(); z <= high.z(); ++z)
            for (int y = low.y(); y <= high.y(); ++y)
                for (int x = low.x(); x <= high.x(); ++x)
                    visit(indexOf({x, y, z}));
    }

    Point origin_;
    double perMetre_ = 1;
    Eigen::Array3d last_;
    Eigen::Array3i counts_;
    std::vector<Bucket> buckets_;
};
}  // namespace kite
