#pragma once

#include "models/Dynamics.h"
#include "models/SinCos.h"

namespace kite
{
/// How far a trailer's corners are from its car's position.
inline double trailerReach()
{
    return std::hypot(HITCH_LENGTH + TRAILER_LENGTH / 2, TRAILER_WIDTH / 2);
}

/// A built-in model's body: its own shape, then any trailer.
class ModelBody
{
public:
    static constexpr unsigned MAX_PARTS = 2;

    explicit ModelBody(const RobotModel &model)
      : own_(model.footprint.empty() ? Shape{Point::Zero(), model.size / 2, model.radius}
                                     : Shape::polygon(model.footprint)),
        arm_(model.footprint.empty() ? own_.half.norm() : 0), dimensions_(model.dimensions()),
        parts_(equationsOf(model).hasTrailer ? 2 : 1), turns_(model.hasHeading() && !own_.isBall()),
        isCentred_(own_.centre.isZero(0))
    {
        for (const Point2 &corner : model.footprint)
            arm_ = std::max(arm_, corner.norm());
    }

    /// In the robot's frame.
    const Shape &own() const { return own_; }
    unsigned parts() const { return parts_; }
    bool isBall() const { return parts_ == 1 && own_.isBall(); }
    /// How far its own shape extends from the position, less the radius.
    double arm() const { return arm_; }
    /// The radius of the least ball on the position that holds the body.
    double reach() const { return std::max(arm_ + own_.radius, parts_ > 1 ? trailerReach() : 0); }
    /// The radius of a ball on the position that the body holds, or minus the distance to a body that lies apart.
    double core() const
    {
        return own_.outline || !isCentred_ ? -gap(Shape(), own_) : leastOf(own_.half, dimensions_) + own_.radius;
    }

    Shape part(const double *state, unsigned part) const
    {
        Point position = positionOf(state, dimensions_);
        if (part == 0)
        {
            const auto [cos, sin] = turns_ ? sinCos(state[2]) : SinCos{1, 0};
            if (const Point &at = own_.centre; !isCentred_)
                position += Point(cos * at.x() - sin * at.y(), sin * at.x() + cos * at.y(), 0);
            return {position, own_.half, own_.radius, cos, sin, own_.outline};
        }
        const SinCos heading = sinCos(state[3]);
        return {position - HITCH_LENGTH * Point(heading.cos, heading.sin, 0),
                {TRAILER_LENGTH / 2, TRAILER_WIDTH / 2, 0},
                0,
                heading.cos,
                heading.sin};
    }

    void place(const double *state, Shape *shapes) const
    {
        for (unsigned index = 0; index < parts_; ++index)
            shapes[index] = part(state, index);
    }

private:
    Shape own_;
    double arm_;
    unsigned dimensions_, parts_;
    bool turns_, isCentred_;
};
}  // namespace kite
