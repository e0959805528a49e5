#pragma once

/// @file
/// The room that a robot takes up.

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
/// The room that a robot takes up, as other robots see it. Static obstacles are left to its validity checker.
struct KITE_EXPORT Body
{
    /// The most shapes in a body.
    static constexpr unsigned MAX_PARTS = 16;
    /// Writes the shapes of a state, in the workspace.
    using Placer = std::function<void(const ob::State *state, Shape *shapes)>;

    /// A disc in the plane, a sphere in space.
    static Body disc(double radius);
    /// An upright box, centred on the robot's position, with its length along the heading.
    static Body box(double length, double width, double height = 0);
    /// A simple polygon in the robot's frame, as Nav2 gives one. It need not be convex, nor hold the position.
    static Body footprint(const std::vector<Point2> &corners);
    /// Shapes in the robot's frame, whose x axis is the heading.
    static Body rigid(std::vector<Shape> parts);
    /// `count` shapes of fixed sizes that `place` puts anywhere within `reach` of the robot's position.
    static Body placedBy(Placer place, unsigned count, double reach);

    std::vector<Shape> parts;  ///< The shapes, in the robot's frame.
    Placer place;              ///< Empty for a rigid body.
    double reach = 0;          ///< How far it extends from the robot's position.

    /// Whether it is one ball on the robot's position.
    bool isBall() const { return !place && parts.size() == 1 && parts[0].isBall() && parts[0].centre.isZero(0); }
};

/// Which coordinates of a state, numbered as in StateLayout, place the body.
struct Pose
{
    /// x, y and, in space, z. With Body::placedBy it may be empty, for a robot that is fixed at the origin.
    std::vector<unsigned> position;
    /// The angle by which the body turns about z, if it turns.
    std::optional<unsigned> heading;
};
}  // namespace kite
