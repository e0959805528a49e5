#include "team/Rest.h"

#include "bundle/FlatSystem.h"

namespace kite
{
void checkStop(const Stop &stop)
{
    if (!stop.goal)
        throw Error("a stop needs a goal");
    if (!(stop.wait >= 0 && std::isfinite(stop.wait)))
        throw Error("the wait at a stop must be finite and not negative, not ", stop.wait);
}

Braking::Braking(const Robot &robot)
  : si_(robot.si), brake_(robot.brake), layout_(*si_->getStateSpace()), end_(newState(*si_)),
    control_(newControl(*si_)), before_(layout_.size()), after_(before_)
{
    si_->nullControl(control_.get());
}

double Braking::step(const ob::State *from)
{
    if (brake_)
        brake_(from, control_.get());
    si_->copyState(end_.get(), from);
    si_->getStatePropagator()->propagate(from, control_.get(), si_->getPropagationStepSize(), end_.get());
    layout_.read(from, before_.data());
    layout_.read(end_.get(), after_.data());
    double most = 0;
    for (unsigned i = 0; i < layout_.size(); ++i)
        if (const double change = std::abs(difference(layout_[i], after_[i], before_[i])); !(change <= most))
            most = std::isnan(change) ? INFINITY : change;
    return most;
}
}  // namespace kite
