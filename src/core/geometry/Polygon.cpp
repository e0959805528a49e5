#include "geometry/Polygon.h"

#include "geometry/BoxFrame.h"

#include <algorithm>
#include <map>
#include <mutex>

namespace kite
{
namespace
{
using Ring = std::vector<Point2>;

/// Twice the area of the triangle, positive where it runs anticlockwise.
double turnOf(const Point2 &a, const Point2 &b, const Point2 &c)
{
    return (b.x() - a.x()) * (c.y() - b.y()) - (b.y() - a.y()) * (c.x() - b.x());
}

const Point2 &cornerOf(const Ring &ring, std::size_t index)
{
    return ring[index % ring.size()];
}

double turnAt(const Ring &ring, std::size_t index)
{
    return turnOf(cornerOf(ring, index + ring.size() - 1), cornerOf(ring, index), cornerOf(ring, index + 1));
}

bool segmentsMeet(const Point2 &a, const Point2 &b, const Point2 &c, const Point2 &d)
{
    if ((a.cwiseMax(b).array() < c.cwiseMin(d).array()).any() || (c.cwiseMax(d).array() < a.cwiseMin(b).array()).any())
        return false;
    return turnOf(a, b, c) * turnOf(a, b, d) <= 0 && turnOf(c, d, a) * turnOf(c, d, b) <= 0;
}

void checkSimple(const Ring &ring)
{
    const auto spell = [](const Point2 &p) { return text('[', p.x(), ", ", p.y(), ']'); };
    for (std::size_t one = 0; one < ring.size(); ++one)
    {
        const Point2 &a = ring[one], &b = cornerOf(ring, one + 1), &c = cornerOf(ring, one + 2);
        if (turnOf(a, b, c) == 0 && (b - a).dot(c - b) < 0)
            throw Error("the polygon doubles back on itself at ", spell(b));
        for (std::size_t other = one + 2; other < ring.size() - (one == 0); ++other)
            if (segmentsMeet(a, b, ring[other], cornerOf(ring, other + 1)))
                throw Error("the polygon crosses itself: its side from ", spell(a), " to ", spell(b),
                            " meets the one from ", spell(ring[other]), " to ", spell(cornerOf(ring, other + 1)));
    }
}

/// Anticlockwise, with no corner repeated or in the middle of a side.
Ring tidied(Ring ring)
{
    ring.erase(std::unique(ring.begin(), ring.end()), ring.end());
    if (ring.size() > 1 && ring.front() == ring.back())
        ring.pop_back();
    if (ring.size() < 3)
        throw Error("a polygon needs at least 3 distinct corners, but this has ", ring.size());
    checkSimple(ring);
    Ring corners;
    double area = 0;
    for (std::size_t index = 0; index < ring.size(); ++index)
    {
        area += turnOf(ring[0], ring[index], cornerOf(ring, index + 1));
        if (turnAt(ring, index) != 0)
            corners.push_back(ring[index]);
    }
    if (corners.size() < 3 || area == 0)
        throw Error("the polygon has no area");
    if (area < 0)
        std::reverse(corners.begin(), corners.end());
    return corners;
}

bool isConvex(const Ring &ring)
{
    for (std::size_t index = 0; index < ring.size(); ++index)
        if (turnAt(ring, index) < 0)
            return false;
    return true;
}

/// Whether the triangle of a corner and its neighbours can be cut off.
bool isEar(const Ring &ring, std::size_t index)
{
    const Point2 &a = cornerOf(ring, index + ring.size() - 1), &b = ring[index], &c = cornerOf(ring, index + 1);
    const auto isInside = [&](const Point2 &p)
    { return turnOf(c, a, p) >= 0 && turnOf(a, b, p) >= 0 && turnOf(b, c, p) >= 0 && p != a && p != b && p != c; };
    return turnOf(a, b, c) > 0 && std::none_of(ring.begin(), ring.end(), isInside);
}

/// Cuts off an ear, and the ears after it for as long as they make one convex piece.
Ring cutPiece(Ring &ring, std::size_t &index)
{
    Ring piece = {cornerOf(ring, index + ring.size() - 1), ring[index]};
    do
    {
        piece.push_back(cornerOf(ring, index + 1));
        ring.erase(ring.begin() + static_cast<std::ptrdiff_t>(index));
        index %= ring.size();
    } while (ring.size() > 3 && turnOf(piece[piece.size() - 2], piece.back(), cornerOf(ring, index + 1)) > 0 &&
             turnOf(cornerOf(ring, index + 1), piece[0], piece[1]) > 0 && isEar(ring, index));
    return piece;
}

/// Ear clipping.
std::vector<Ring> splitConvex(Ring ring)
{
    std::vector<Ring> pieces;
    for (std::size_t index = 0; ring.size() > 3 && !isConvex(ring);)
    {
        std::size_t tries = 0, flattest = index;
        for (; tries < ring.size() && !isEar(ring, index); ++tries, index = (index + 1) % ring.size())
            if (std::abs(turnAt(ring, index)) < std::abs(turnAt(ring, flattest)))
                flattest = index;
        if (tries < ring.size())
            pieces.push_back(cutPiece(ring, index));
        else  // Only rounding hides every ear, and then a corner is as good as straight.
            ring.erase(ring.begin() + static_cast<std::ptrdiff_t>(flattest));
        index = (index + ring.size() - 1) % ring.size();
    }
    if (ring.size() > 3 || turnAt(ring, 0) > 0)
        pieces.push_back(std::move(ring));
    return pieces;
}

struct ByCorners
{
    bool operator()(const Ring &a, const Ring &b) const
    {
        return std::lexicographical_compare(a.begin(), a.end(), b.begin(), b.end(),
                                            [](const Point2 &p, const Point2 &q)
                                            { return std::pair(p.x(), p.y()) < std::pair(q.x(), q.y()); });
    }
};

/// Every polygon made so far, by its corners.
struct Store
{
    std::mutex mutex;
    std::map<Ring, Polygon, ByCorners> polygons;
};

Store &store()
{
    // Never destroyed, as static objects may hold shapes.
    static auto *const instance = new Store;
    return *instance;
}

Shape boxOf(const Polygon &polygon, const Polygon *outline)
{
    return {{polygon.middle.x(), polygon.middle.y(), 0}, {polygon.half.x(), polygon.half.y(), 0}, 0, 1, 0, outline};
}

/// `ring` is `given`, tidied. The caller has locked the store.
Shape shapeOf(const Ring &given, Ring ring, bool convex)
{
    Point2 low = ring[0], high = ring[0];
    for (const Point2 &corner : ring)
        low = low.cwiseMin(corner), high = high.cwiseMax(corner);
    Polygon polygon{given, (low + high) / 2, (high - low) / 2, {}, {}};
    const auto isBoxCorner = [&](const Point2 &p)
    { return (p.array() == low.array() || p.array() == high.array()).all(); };
    if (ring.size() == 4 && std::all_of(ring.begin(), ring.end(), isBoxCorner))
        return boxOf(polygon, nullptr);

    if (convex)
        for (std::size_t index = 0; index < ring.size(); ++index)
        {
            const Point2 side = cornerOf(ring, index + 1) - ring[index];
            const double length = side.hypotNorm();
            polygon.sides.push_back({ring[index] - polygon.middle, Point2(side.y(), -side.x()) / length, length});
        }
    else
        for (const Ring &piece : splitConvex(std::move(ring)))
            polygon.pieces.emplace_back(shapeOf(piece, piece, true)).centre.head<2>() -= polygon.middle;
    if (polygon.sides.empty() && polygon.pieces.empty())
        throw Error("the polygon has no area");
    const Polygon &kept = store().polygons.emplace(given, std::move(polygon)).first->second;
    return boxOf(kept, &kept);
}
}  // namespace

Shape Shape::polygon(const std::vector<Point2> &corners)
{
    if (corners.size() > MAX_CORNERS)
        throw Error("the polygon has ", corners.size(), " corners, more than the limit of ", MAX_CORNERS);
    if (!std::all_of(corners.begin(), corners.end(), [](const Point2 &corner) { return corner.allFinite(); }))
        throw Error("the corners of a polygon must be finite");
    const std::lock_guard lock(store().mutex);
    if (const auto known = store().polygons.find(corners); known != store().polygons.end())
        return boxOf(known->second, &known->second);
    const Ring ring = tidied(corners);
    return shapeOf(corners, ring, isConvex(ring));
}

std::vector<Point2> Shape::corners() const
{
    if (isBall())
        return {};
    if (outline && cos == 1 && sin == 0 && centre.head<2>() == outline->middle)
        return outline->given;
    Ring ring = outline
                    ? outline->given
                    : Ring{{-half.x(), -half.y()}, {half.x(), -half.y()}, {half.x(), half.y()}, {-half.x(), half.y()}};
    for (Point2 &corner : ring)
    {
        if (outline)
            corner -= outline->middle;
        corner = (centre + toWorld(*this, {corner.x(), corner.y(), 0})).head<2>();
    }
    return ring;
}

std::vector<Shape> Shape::convexPieces() const
{
    if (!outline || outline->pieces.empty())
        return {*this};
    std::vector<Shape> pieces;
    for (const Shape &piece : outline->pieces)
        pieces.push_back(pieceOf(*this, piece));
    return pieces;
}
}  // namespace kite
