#include <kite/team/Shape.h>

#include "geometry/Separation.h"

namespace kite
{
namespace
{
using Boxes = Convex<false>;
using Polygons = Convex<true>;

/// Two shapes at one instant of a step.
struct Instant
{
    double fraction;
    const Shape &a, &b;
    Separation separation;
};

/// Each point of either shape stays within its sag of a chord, and along one axis the gap between two chords changes
/// linearly. So an axis that parts both ends by the sags parts everything between.
template <class Measure>
bool apartBetween(const Sweep &a, const Sweep &b, const Instant &first, const Instant &last, double least)
{
    constexpr double SHORTEST = 1.0 / (1 << 12);
    const double span = last.fraction - first.fraction, needed = least + (a.sag + b.sag) * span * span;
    const auto parts = [&](const Point &axis) {
        return Measure::gapAlong(first.a, first.b, axis) >= needed && Measure::gapAlong(last.a, last.b, axis) >= needed;
    };
    if (parts(first.separation.axis) || parts(last.separation.axis))
        return true;
    if (span <= SHORTEST)
        return false;
    const double fraction = first.fraction + span / 2;
    const Shape middleA = a.at ? a.at(fraction) : a.from, middleB = b.at ? b.at(fraction) : b.from;
    const Instant middle{fraction, middleA, middleB, Measure::separate(middleA, middleB)};
    return middle.separation.gap >= least && apartBetween<Measure>(a, b, first, middle, least) &&
           apartBetween<Measure>(a, b, middle, last, least);
}

template <class Measure>
bool convexStayApart(const Sweep &a, const Sweep &b, double least)
{
    const double needed = least + a.sag + b.sag;
    const Instant last{1, a.to, b.to, Measure::separate(a.to, b.to)};
    if (!(last.separation.gap >= least))
        return false;
    if (last.separation.gap >= needed && Measure::gapAlong(a.from, b.from, last.separation.axis) >= needed)
        return true;
    const Instant first{0, a.from, b.from, Measure::separate(a.from, b.from)};
    return first.separation.gap >= least && apartBetween<Measure>(a, b, first, last, least);
}

template <class Measure>
bool convexAreApart(const Shape &a, const Shape &b, double least)
{
    return (!a.isBall() && !b.isBall() && Measure::acrossSides(a, b).gap >= least) ||
           Measure::separate(a, b).gap >= least;
}

/// Whether an axis across a side parts a whole step: enough for most pairs, and far cheaper than their distance.
template <class Measure>
bool partedAcrossSides(const Sweep &a, const Sweep &b, double least)
{
    const double needed = least + a.sag + b.sag;
    const Separation across = Measure::acrossSides(a.to, b.to);
    return across.gap >= needed && Measure::gapAlong(a.from, b.from, across.axis) >= needed;
}

bool hasPieces(const Shape &shape)
{
    return shape.outline && !shape.outline->pieces.empty();
}

[[gnu::noinline]] bool polygonsStayApart(const Sweep &a, const Sweep &b, double clearance)
{
    const double least = clearance - TOUCH;
    if (partedAcrossSides<Boxes>(a, b, least))
        return true;
    if (!hasPieces(a.to))
        return hasPieces(b.to) ? polygonsStayApart(b, a, clearance)
                               : partedAcrossSides<Polygons>(a, b, least) || convexStayApart<Polygons>(a, b, least);
    for (const Shape &piece : a.to.outline->pieces)
    {
        const auto at = [&](double fraction) { return pieceOf(a.at ? a.at(fraction) : a.from, piece); };
        if (!stayApart({pieceOf(a.from, piece), pieceOf(a.to, piece), a.sag, at}, b, clearance))
            return false;
    }
    return true;
}

[[gnu::noinline]] bool polygonsAreApart(const Shape &a, const Shape &b, double clearance)
{
    const double least = clearance - TOUCH;
    if (Boxes::acrossSides(a, b).gap >= least)
        return true;
    if (!hasPieces(a))
        return hasPieces(b) ? polygonsAreApart(b, a, clearance) : convexAreApart<Polygons>(a, b, least);
    return std::all_of(a.outline->pieces.begin(), a.outline->pieces.end(),
                       [&](const Shape &piece) { return areApart(pieceOf(a, piece), b, clearance); });
}
}  // namespace

double Shape::extent(const Point &direction) const
{
    if (!hasPieces(*this))
        return Polygons::extent(*this, direction);
    double most = -std::numeric_limits<double>::infinity();
    for (const Shape &local : outline->pieces)
    {
        const Shape piece = pieceOf(*this, local);
        most = std::max(most, direction.dot(piece.centre - centre) + Polygons::extent(piece, direction));
    }
    return most;
}

double gap(const Shape &a, const Shape &b)
{
    if (!a.outline && !b.outline)
        return Boxes::separate(a, b).gap;
    if (!hasPieces(a))
        return hasPieces(b) ? gap(b, a) : Polygons::separate(a, b).gap;
    double least = std::numeric_limits<double>::infinity();
    for (const Shape &piece : a.outline->pieces)
        least = std::min(least, gap(pieceOf(a, piece), b));
    return least;
}

bool areApart(const Shape &a, const Shape &b, double clearance)
{
    return a.outline || b.outline ? polygonsAreApart(a, b, clearance) : convexAreApart<Boxes>(a, b, clearance - TOUCH);
}

bool stayApart(const Sweep &a, const Sweep &b, double clearance)
{
    if (a.to.outline || b.to.outline)
        return polygonsStayApart(a, b, clearance);
    const double least = clearance - TOUCH;
    return (!a.to.isBall() && !b.to.isBall() && partedAcrossSides<Boxes>(a, b, least)) ||
           convexStayApart<Boxes>(a, b, least);
}
}  // namespace kite
