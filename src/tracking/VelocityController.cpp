#include "tracking/VelocityController.h"

#include "bundle/Rotation.h"

namespace kite
{
VelocityController::VelocityController(const Member &robot, const Actuation &actuation)
  : robot_(robot), actuation_(actuation), control_(actuation.neutral), next_(robot.start), after_(robot.start)
{
    const std::vector<unsigned> &position = robot.pose->position;
    for (unsigned i = 0; i < robot.states->size(); ++i)
        if ((*robot.states)[i].kind == Coordinate::Kind::Real && std::count(position.begin(), position.end(), i) == 0)
            bounded_.push_back(i);
}

void VelocityController::advance(const double *from, const double *control, double *to, FlatSystem &system) const
{
    for (unsigned step = 0; step < actuation_.period; ++step, from = to)
        system.step(from, control, to);
}

bool VelocityController::isInBounds(const double *state) const
{
    return std::all_of(bounded_.begin(), bounded_.end(),
                       [&](unsigned i)
                       { return state[i] >= (*robot_.states)[i].low && state[i] <= (*robot_.states)[i].high; });
}

Twist VelocityController::twistUnder(const double *state, const double *control, FlatSystem &system)
{
    advance(state, control, next_.data(), system);
    advance(next_.data(), control, after_.data(), system);
    Twist twist;
    twist << robot_.position(after_.data()) - robot_.position(next_.data()), 0;
    if (const auto heading = robot_.pose->heading)
    {
        twist[3] = wrapAngle(after_[*heading] - next_[*heading]);
        if (actuation_.pace.steers)
            rotate(twist[0], twist[1], std::cos(next_[*heading]), -std::sin(next_[*heading]));
    }
    return twist / actuation_.period;
}

Twist VelocityController::coasting(const double *state, FlatSystem &system)
{
    return actuation_.hasInertia ? twistUnder(state, actuation_.neutral.data(), system) : Twist::Zero();
}

const double *VelocityController::control(const Twist &coasting, const Twist &wanted)
{
    // Cutting each control at its own bound lets a robot brake and turn at once, but would bend a holonomic one's way.
    double share = 1;
    for (unsigned i = 0; i < control_.size(); ++i)
    {
        const Coordinate &bounds = (*robot_.controls)[i];
        const double change = control_[i] = actuation_.gains[i].dot(wanted - coasting);
        if (const double room = (change > 0 ? bounds.high : bounds.low) - actuation_.neutral[i];
            !actuation_.pace.steers && room != 0 && std::abs(room) < std::abs(change))
            share = std::min(share, room / change);
    }
    for (unsigned i = 0; i < control_.size(); ++i)
        control_[i] = std::clamp(actuation_.neutral[i] + share * control_[i], (*robot_.controls)[i].low,
                                 (*robot_.controls)[i].high);
    return control_.data();
}

const double *VelocityController::control(const double *state, const Twist &coasting, const Twist &wanted,
                                          FlatSystem &system)
{
    // At top speed, rounding alone can break a bound.
    for (const double share : {1.0, 1 - 1e-9, 0.98, 0.9, 0.7, 0.4, 0.0})
    {
        control(coasting, share * wanted);
        if (bounded_.empty())
            break;
        advance(state, control_.data(), next_.data(), system);
        if (isInBounds(next_.data()))
            break;
    }
    return control_.data();
}
}  // namespace kite
