#pragma once

#include <kite/app/Problem.h>

#include <functional>

namespace kite::app
{
/// What needs Assimp and FCL. It lives in a module, so that it is optional and only a mesh problem waits for those
/// libraries to load.
struct MeshSupport
{
    /// Whether the robot, in a pose, touches the world. Safe between threads.
    using Collider = std::function<bool(const Eigen::Isometry3d &)>;

    /// With every node's transform applied. Throws Error with the cause.
    Mesh (*read)(const std::filesystem::path &path);
    Collider (*makeCollider)(const Mesh &robot, const Mesh &world);
};

/// Loads the module. Throws Error if the package was built without it.
const MeshSupport &meshSupport();
}  // namespace kite::app
