#pragma once

/// @file
/// Finding and stating the symmetry of a system's dynamics.

#include <kite/support/Common.h>

#include <array>
#include <optional>
#include <vector>

namespace ompl::control
{
class SpaceInformation;
}

namespace kite
{
/// The shifts and turns that leave the dynamics unchanged. One stored motion then serves at any position and heading.
/// Coordinates are numbered as in StateLayout.
struct KITE_EXPORT Symmetry
{
    /// A turn about the vertical axis.
    struct Rotation
    {
        /// An angle, or the first coordinate of a quaternion.
        unsigned heading;
        /// Pairs (x, y) that turn as vectors: the position first, then any velocity in the world frame.
        std::vector<std::array<unsigned, 2>> vectors;
        /// Further angles that turn with the heading, such as a trailer's.
        std::vector<unsigned> angles;
        /// Whether `heading` names a quaternion, which then turns about the world's z axis.
        bool isQuaternion = false;
    };

    /// The coordinates that the dynamics do not depend on: positions, mostly.
    std::vector<unsigned> shifts;
    /// Given if the dynamics are the same at every heading.
    std::optional<Rotation> rotation;

    /// Turns a flat state about the origin. Does nothing without a rotation.
    void turn(double *state, double angle) const;
    /// One line, for a log.
    std::string describe() const;
};

/// Probes the propagator for its symmetry, and verifies what it finds at many states.
KITE_EXPORT Symmetry findSymmetry(const oc::SpaceInformation &si, bool rotation = true);

/// Throws Error, naming the claim that fails, unless the propagator has this symmetry.
KITE_EXPORT void verifySymmetry(const oc::SpaceInformation &si, const Symmetry &symmetry);
}  // namespace kite
