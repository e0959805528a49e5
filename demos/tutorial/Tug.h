// A tug with inertia, in plain OMPL. Nothing here knows of ompl_kite.
#pragma once

#include <ompl/base/goals/GoalState.h>
#include <ompl/base/spaces/SE2StateSpace.h>
#include <ompl/control/SimpleSetup.h>
#include <ompl/control/spaces/RealVectorControlSpace.h>

#include <cmath>
#include <iostream>

namespace ob = ompl::base;
namespace oc = ompl::control;

constexpr double STEP = 0.1;         // Seconds.
constexpr double TUG_RADIUS = 0.42;  // Metres: a disc that holds the whole tug, with 5 cm to spare.

inline const ob::SE2StateSpace::StateType &poseOf(const ob::State *state)
{
    return *state->as<ob::CompoundState>()->as<ob::SE2StateSpace::StateType>(0);
}

/// The speed and the turn rate.
inline double *ratesOf(const ob::State *state)
{
    return state->as<ob::CompoundState>()->as<ob::RealVectorStateSpace::StateType>(1)->values;
}

inline double *valuesOf(const oc::Control *control)
{
    return control->as<oc::RealVectorControlSpace::ControlType>()->values;
}

inline void drive(const ob::State *from, const oc::Control *control, double dt, ob::State *to)
{
    const double heading = poseOf(from).getYaw(), speed = ratesOf(from)[0], turnRate = ratesOf(from)[1];
    auto *pose = to->as<ob::CompoundState>()->as<ob::SE2StateSpace::StateType>(0);
    pose->setXY(poseOf(from).getX() + dt * speed * std::cos(heading),
                poseOf(from).getY() + dt * speed * std::sin(heading));
    pose->setYaw(std::remainder(heading + dt * turnRate, 2 * M_PI));
    ratesOf(to)[0] = speed + dt * valuesOf(control)[0];
    ratesOf(to)[1] = turnRate + dt * valuesOf(control)[1];
}

/// A tug on a floor from the origin to this corner. It has no validity checker yet.
inline oc::SpaceInformationPtr makeTug(double width, double height)
{
    ob::RealVectorBounds floor(2), rateLimits(2), controlLimits(2);
    floor.high = {width, height};
    rateLimits.low = {-1, -1};
    rateLimits.high = {1, 1};
    controlLimits.low = {-1, -1};
    controlLimits.high = {1, 1};
    const auto poses = std::make_shared<ob::SE2StateSpace>();
    const auto rates = std::make_shared<ob::RealVectorStateSpace>(2);
    poses->setBounds(floor);
    rates->setBounds(rateLimits);
    const auto space = std::make_shared<ob::CompoundStateSpace>();
    space->addSubspace(poses, 1);
    space->addSubspace(rates, 0.25);
    const auto controls = std::make_shared<oc::RealVectorControlSpace>(space, 2);
    controls->setBounds(controlLimits);

    auto si = std::make_shared<oc::SpaceInformation>(space, controls);
    si->setStatePropagator(drive);
    si->setPropagationStepSize(STEP);
    si->setMinMaxControlDuration(1, 15);
    return si;
}

/// A tug in a yard of 12 x 12 m. Four pillars with a radius of 1 m stand in it.
inline oc::SpaceInformationPtr makeTugInYard()
{
    auto si = makeTug(12, 12);
    si->setStateValidityChecker(
        [space = si->getStateSpace()](const ob::State *state)
        {
            const double x = std::abs(poseOf(state).getX() - 6), y = std::abs(poseOf(state).getY() - 6);
            return space->satisfiesBounds(state) && std::hypot(x - 2, y - 2) > 1 + TUG_RADIUS;
        });
    return si;
}

struct Place
{
    double x, y, heading;
};

inline ob::ScopedState<> restingAt(const oc::SpaceInformationPtr &si, const Place &place)
{
    ob::ScopedState<> state(si);
    state = std::vector<double>{place.x, place.y, place.heading, 0, 0};
    return state;
}

inline ob::GoalPtr goalAt(const oc::SpaceInformationPtr &si, const Place &place, double tolerance)
{
    auto goal = std::make_shared<ob::GoalState>(si);
    goal->setState(restingAt(si, place));
    goal->setThreshold(tolerance);
    return goal;
}
