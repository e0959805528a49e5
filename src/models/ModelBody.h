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
      : half_(model.size / 2), radius_(model.radius), dimensions_(model.dimensions()),
        parts_(model.dynamics == RobotModel::Dynamics::Trailer ? 2 : 1), turns_(model.hasHeading() && !half_.isZero(0))
    {
    }

    unsigned parts() const { return parts_; }
    /// The radii of the least ball on the position that holds the body, and of the greatest that the body holds.
    double reach() const { return std::max(half_.norm() + radius_, parts_ > 1 ? trailerReach() : 0); }
    double core() const { return leastOf(half_, dimensions_) + radius_; }

    Shape part(const double *state, unsigned part) const
    {
        const Point position = positionOf(state, dimensions_);
        if (part == 0)
        {
            const SinCos heading = turns_ ? sinCos(state[2]) : SinCos{1, 0};
            return {position, half_, radius_, heading.cos, heading.sin};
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
    Point half_;
    double radius_;
    unsigned dimensions_, parts_;
    bool turns_;
};
}  // namespace kite
