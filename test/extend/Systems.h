#pragma once

// Unlike systems, written as a user would write them: nothing here tells the library about their dynamics.
#include <kite/bundle/Layout.h>
#include <kite/support/Angle.h>
#include <ompl/control/SimpleSetup.h>

#include <array>

namespace kite::test
{
using Values = std::vector<double>;
using Ranges = std::vector<std::array<double, 2>>;
using Flat = std::array<double, 16>;

/// The side of the square, or cube, that the robots move in.
constexpr double SIDE = 12;

ob::RealVectorBounds boundsOf(const Ranges &ranges);
ob::StateSpacePtr reals(const Ranges &ranges);
ob::StateSpacePtr angle();
ob::StateSpacePtr poses();
ob::StateSpacePtr spatialPoses();
ob::StateSpacePtr compound(const std::vector<ob::StateSpacePtr> &parts, const Values &weights);
oc::ControlSpacePtr inputs(const ob::StateSpacePtr &space, const Ranges &ranges);

struct System
{
    using Rate = std::function<Flat(const Flat &x, const Flat &u)>;

    std::string name;
    /// Which knows its state space.
    oc::ControlSpacePtr controls;
    Rate rate;
    /// The coordinates that obstacles and goals are placed in.
    std::vector<unsigned> position;
    /// The state that a trip starts and ends in, but for its position. The rest is zero.
    Flat rest = {};
    /// Whether the goal is a whole state, within a distance, and not a position.
    bool poseGoal = false;
    /// Whether the propagator ends with enforceBounds.
    bool clamps = false;
};

System car();
/// Velocity in the world frame, yaw rate, heading, and the position last.
System hovercraft();
/// Cannot stop or reverse. Position, heading, pitch and bank.
System airplane();
/// A differential drive with its wheel speeds in the state, which must arrive in a pose.
System wheels();
System trailer();
/// Five rudder settings, in a current that varies with place: there is no symmetry.
System boat();
/// SE(3), then velocity in the world frame and angular velocity in the body's: a key of ten numbers.
System flyer();
/// Too weak to lift itself without swinging. It starts hanging, and must come to the top.
System pendulum();
System unicycle();
/// One RealVectorStateSpace: velocity, then position.
System puck();
std::vector<System (*)()> allSystems();

/// Walls from floor to ceiling, each from x to x and y to y, and trips between them, each from x, y to x, y.
struct World
{
    std::string name;
    std::vector<std::array<double, 4>> walls, trips;
};

World emptyWorld();
World clutter();
/// Each trip starts in a cup whose closed side faces the goal.
World trap();
/// The goal is near the start, but the way there leads round two long walls.
World maze();

/// The system on one of the world's trips, with steps of 0.1 s and controls of 1 to 15 steps.
oc::SimpleSetupPtr makeSetup(const System &system, const World &world = emptyWorld(), std::size_t trip = 0);
/// For a test that needs no trip.
oc::SpaceInformationPtr makeSystem(const System &system);
}  // namespace kite::test
