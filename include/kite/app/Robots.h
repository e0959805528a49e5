#pragma once

/// @file
/// The four robots that OMPL.app plans for with controls.

#include <kite/support/Common.h>
#include <ompl/control/SpaceInformation.h>

#include <Eigen/Geometry>

/// OMPL.app's robots and problem files. The library is kite::app.
namespace kite::app
{
/// The robots that OMPL.app plans for with controls, in its state spaces and with its limits.
enum class Vehicle
{
    KinematicCar,  ///< State x y theta; control speed, steering.
    DynamicCar,    ///< State x y theta speed steering; control acceleration, steering rate.
    Blimp,         ///< State x y z qx qy qz qw vx vy vz, yaw rate; control forward, vertical and yaw acceleration.
    Quadrotor      ///< State x y z qx qy qz qw vx vy vz wx wy wz; control thrust, three angular accelerations.
};

/// The vehicles' names in a problem file, in the order of Vehicle.
KITE_EXPORT const std::vector<std::string> &vehicleNames();

/// True for the two cars.
inline bool isPlanar(Vehicle vehicle)
{
    return vehicle == Vehicle::KinematicCar || vehicle == Vehicle::DynamicCar;
}

/// Makes a vehicle's spaces, projection and propagator, for controls of 1 to 20 steps of 0.2 s. The position is bounded
/// by `volume`. You add the validity checker, which must also test satisfiesBounds.
KITE_EXPORT oc::SpaceInformationPtr makeSpaceInformation(Vehicle vehicle, const Eigen::AlignedBox3d &volume);

/// The coordinates of the state at rest in a pose. A planar vehicle takes x, y and the heading from it, and the blimp
/// its position and heading.
KITE_EXPORT std::vector<double> restingState(Vehicle vehicle, const Eigen::Isometry3d &pose);

/// Where a state puts the vehicle's own frame.
KITE_EXPORT Eigen::Isometry3d poseOf(Vehicle vehicle, const double *coordinates);
/// The same for an OMPL state.
KITE_EXPORT Eigen::Isometry3d poseOf(Vehicle vehicle, const ob::State *state);
}  // namespace kite::app
