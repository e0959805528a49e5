#pragma once

#include "models/Dynamics.h"
#include "models/SinCos.h"

namespace kite
{
/// A built-in model's body: its own shape, then any links.
class ModelBody
{
public:
    static constexpr unsigned MAX_PARTS = 2;

    explicit ModelBody(const RobotModel &model)
      : own_(model.footprint.empty() ? Shape{Point::Zero(), model.size / 2, model.radius}
                                     : Shape::polygon(model.footprint)),
        arm_(model.footprint.empty() ? own_.half.norm() : 0), dimensions_(model.dimensions()),
        positions_(positionsOf(model)), links_(equationsOf(model).links.data()), firstLink_(positions_ > 0 ? 1 : 0),
        parts_(firstLink_ + static_cast<unsigned>(equationsOf(model).links.size())),
        turns_(model.hasHeading() && !own_.isBall()), isCentred_(own_.centre.isZero(0)), lengths_(model)
    {
        for (const Point2 &corner : model.footprint)
            arm_ = std::max(arm_, corner.norm());
        reach_ = arm_ + own_.radius;
        for (const Link &link : equationsOf(model).links)
            reach_ = std::max(reach_, link.reach(lengths_));
    }

    /// In the robot's frame.
    const Shape &own() const { return own_; }
    const Lengths &lengths() const { return lengths_; }
    unsigned parts() const { return parts_; }
    bool isBall() const { return parts_ == 1 && own_.isBall(); }
    /// How far its own shape extends from the position, less the radius.
    double arm() const { return arm_; }
    /// The radius of the least ball on the position that holds the body.
    double reach() const { return reach_; }
    /// The radius of a ball on the position that the body holds, or minus the distance to a body that lies apart.
    double core() const
    {
        return own_.outline || !isCentred_ ? -gap(Shape(), own_) : leastOf(own_.half, dimensions_) + own_.radius;
    }

    Shape part(const double *state, unsigned part) const
    {
        if (part >= firstLink_)
            return links_[part - firstLink_].place(state, lengths_);
        Point position = positionOf(state, positions_);
        const auto [cos, sin] = turns_ ? sinCos(state[2]) : SinCos{1, 0};
        if (const Point &at = own_.centre; !isCentred_)
            position += Point(cos * at.x() - sin * at.y(), sin * at.x() + cos * at.y(), 0);
        return {position, own_.half, own_.radius, cos, sin, own_.outline};
    }

    void place(const double *state, Shape *shapes) const
    {
        for (unsigned index = 0; index < parts_; ++index)
            shapes[index] = part(state, index);
    }

private:
    Shape own_;
    double arm_, reach_;
    unsigned dimensions_, positions_;
    const Link *links_;
    unsigned firstLink_, parts_;
    bool turns_, isCentred_;
    Lengths lengths_;
};
}  // namespace kite
