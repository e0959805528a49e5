#pragma once

// Robots as a user would write them, with nothing of the built-in models.

#include <kite/support/Angle.h>
#include <kite/team/Plan.h>
#include <ompl/base/goals/GoalRegion.h>
#include <ompl/base/spaces/SE2StateSpace.h>
#include <ompl/control/spaces/RealVectorControlSpace.h>

namespace kite::test
{
using IsFree = std::function<bool(double x, double y)>;

inline ob::RealVectorBounds boundsOf(std::vector<double> low, std::vector<double> high)
{
    ob::RealVectorBounds bounds(static_cast<unsigned>(low.size()));
    bounds.low = std::move(low);
    bounds.high = std::move(high);
    return bounds;
}

/// Two controls within plus or minus `limit`, and steps of 0.1 s.
inline oc::SpaceInformationPtr systemOn(const ob::StateSpacePtr &space, double limit, unsigned x, const IsFree &isFree)
{
    ompl::msg::setLogLevel(ompl::msg::LOG_NONE);
    const auto controls = std::make_shared<oc::RealVectorControlSpace>(space, 2);
    controls->setBounds(boundsOf({-limit, -limit}, {limit, limit}));
    auto si = std::make_shared<oc::SpaceInformation>(space, controls);
    si->setPropagationStepSize(0.1);
    si->setMinMaxControlDuration(1, 10);
    si->setStateValidityChecker(
        [space, x, isFree](const ob::State *state)
        {
            return space->satisfiesBounds(state) && (!isFree || isFree(*space->getValueAddressAtIndex(state, x),
                                                                       *space->getValueAddressAtIndex(state, x + 1)));
        });
    return si;
}

inline const double *valuesOf(const oc::Control *control)
{
    return control->as<oc::RealVectorControlSpace::ControlType>()->values;
}

/// x, y, heading on a floor of 10 by 10, under speed and turning rate.
inline oc::SpaceInformationPtr rover(const IsFree &isFree = {})
{
    const auto space = std::make_shared<ob::SE2StateSpace>();
    space->setBounds(boundsOf({0, 0}, {10, 10}));
    auto si = systemOn(space, 1, 0, isFree);
    si->setStatePropagator(
        [](const ob::State *from, const oc::Control *control, double time, ob::State *to)
        {
            const auto &pose = *from->as<ob::SE2StateSpace::StateType>();
            const double way = valuesOf(control)[0] * time, turn = valuesOf(control)[1] * time, yaw = pose.getYaw();
            auto &result = *to->as<ob::SE2StateSpace::StateType>();
            result.setXY(pose.getX() + way * std::cos(yaw + turn / 2), pose.getY() + way * std::sin(yaw + turn / 2));
            result.setYaw(wrapAngle(yaw + turn));
        });
    return si;
}

/// vx, vy, x, y on the same floor, under accelerations: the position comes last.
inline oc::SpaceInformationPtr puck(const IsFree &isFree = {})
{
    const auto space = std::make_shared<ob::RealVectorStateSpace>(4);
    space->setBounds(boundsOf({-1, -1, 0, 0}, {1, 1, 10, 10}));
    auto si = systemOn(space, 2, 2, isFree);
    si->setStatePropagator(
        [](const ob::State *from, const oc::Control *control, double time, ob::State *to)
        {
            const double *x = from->as<ob::RealVectorStateSpace::StateType>()->values;
            double *result = to->as<ob::RealVectorStateSpace::StateType>()->values;
            for (int axis = 0; axis < 2; ++axis)
            {
                result[axis + 2] = x[axis + 2] + time * (x[axis] + time * valuesOf(control)[axis] / 2);
                result[axis] = x[axis] + time * valuesOf(control)[axis];
            }
        });
    return si;
}

/// A disc of positions. It gives a distance, but no samples.
class Spot : public ob::GoalRegion
{
public:
    Spot(const ob::SpaceInformationPtr &si, unsigned index, double x, double y)
      : GoalRegion(si), index_(index), x_(x), y_(y)
    {
        setThreshold(0.3);
    }

    double distanceGoal(const ob::State *state) const override
    {
        const ob::StateSpace &space = *si_->getStateSpace();
        return std::hypot(*space.getValueAddressAtIndex(state, index_) - x_,
                          *space.getValueAddressAtIndex(state, index_ + 1) - y_);
    }

private:
    unsigned index_;
    double x_, y_;
};

inline Robot roverTrip(const oc::SpaceInformationPtr &si, std::vector<double> start, double x, double y,
                       Body body = Body::disc(0.3))
{
    return {si, std::move(start), std::make_shared<Spot>(si, 0, x, y), std::move(body)};
}

/// It must arrive at rest, and says how to brake.
inline Robot puckTrip(const oc::SpaceInformationPtr &si, double fromX, double fromY, double x, double y)
{
    Robot robot(si, {0, 0, fromX, fromY}, std::make_shared<Spot>(si, 2, x, y), Body::disc(0.25));
    robot.atRest = [](const ob::State *state)
    {
        const double *v = state->as<ob::RealVectorStateSpace::StateType>()->values;
        return std::hypot(v[0], v[1]) < 1e-6;
    };
    robot.brake = [](const ob::State *state, oc::Control *control)
    {
        for (int axis = 0; axis < 2; ++axis)
            control->as<oc::RealVectorControlSpace::ControlType>()->values[axis] =
                std::clamp(-state->as<ob::RealVectorStateSpace::StateType>()->values[axis] / 0.1, -2.0, 2.0);
    };
    return robot;
}

/// What a robot does under one control for each step.
inline TrackPtr drive(const MemberPtr &robot, const std::vector<std::array<double, 2>> &controls)
{
    const OwnedState state = newState(*robot->si);
    const OwnedControl control = newControl(*robot->si);
    robot->states->write(robot->start.data(), state.get());
    std::vector<double> states = robot->start, flat;
    for (const auto &values : controls)
    {
        robot->controls->write(values.data(), control.get());
        robot->si->propagate(state.get(), control.get(), 1, state.get());
        const std::vector<double> reached = robot->states->values(state.get());
        states.insert(states.end(), reached.begin(), reached.end());
        flat.insert(flat.end(), values.begin(), values.end());
    }
    return std::make_shared<Track>(robot, states, flat);
}

inline TrackPtr drive(const MemberPtr &robot, unsigned steps, double first, double second)
{
    return drive(robot, std::vector<std::array<double, 2>>(steps, {first, second}));
}

/// The least gap between two tracks, from dense samples and with no index.
inline double leastGap(const Track &a, const Track &b)
{
    double least = INFINITY;
    for (unsigned step = 0; step <= std::max(a.steps(), b.steps()); ++step)
        for (int tenth = 0; tenth < 10 && (a.position(step) - b.position(step)).norm() < a.reach() + b.reach() + 2;
             ++tenth)
            for (unsigned i = 0; i < a.parts(); ++i)
                for (unsigned j = 0; j < b.parts(); ++j)
                    least =
                        std::min(least, gap(a.partAfter(step, tenth / 10.0, i), b.partAfter(step, tenth / 10.0, j)));
    return least;
}
}  // namespace kite::test
