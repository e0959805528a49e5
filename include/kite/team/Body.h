#pragma once

#include <kite/team/Shape.h>

#include <functional>
#include <optional>
#include <vector>

namespace ompl::base
{
class State;
}

namespace kite
{
/// The room that a robot takes up, as other robots see it. Static obstacles are its validity checker's business.
struct KITE_EXPORT Body
{
    static constexpr unsigned MAX_PARTS = 16;
    /// Writes the shapes of a state, in the workspace.
    using Placer = std::function<void(const ob::State *state, Shape *shapes)>;

    /// A disc in the plane, a sphere in space.
    static Body disc(double radius);
    /// Centred on the robot's position, with its length along the heading.
    static Body box(double length, double width, double height = 0);
    /// A simple polygon in the robot's frame, as Nav2 gives one. It need not be convex, nor hold the position.
    static Body footprint(const std::vector<Point2> &corners);
    /// Shapes in the robot's frame, whose x axis is the heading.
    static Body rigid(std::vector<Shape> parts);
    /// `count` shapes of fixed sizes that `place` puts anywhere within `reach` of the robot's position.
    static Body placedBy(Placer place, unsigned count, double reach);

    std::vector<Shape> parts;
    Placer place;
    double reach = 0;

    /// Whether it is one ball on the robot's position.
    bool isBall() const { return !place && parts.size() == 1 && parts[0].isBall() && parts[0].centre.isZero(0); }
};

/// Which coordinates of a state, numbered as in StateLayout, place the body.
struct Pose
{
    std::vector<unsigned> position;  ///< x, y and, in space, z.
    std::optional<unsigned> heading;
};
}  // namespace kite
