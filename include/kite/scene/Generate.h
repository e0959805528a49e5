#pragma once

#include <kite/scene/MapFile.h>

#include <cstdint>

namespace kite
{
struct SceneRecipe
{
    /// One of sceneKinds().
    std::string kind;
    unsigned robots = 10;
    /// Robot types, given to the robots in turn. Empty chooses one that suits the kind.
    std::vector<std::string> types;
    Rules rules;
    std::uint64_t seed = 1;
    /// In place of `kind`: a MovingAI .scen, a CL-CBS or CSDO problem, or a map to scatter robots on. With a file,
    /// `robots` may be 0 for all that it has.
    std::filesystem::path file = {};
    MapOptions map = {};
    /// If given, each robot's body is a ball of this radius, and its goal one of that.
    std::optional<double> radius = std::nullopt, goalRadius = std::nullopt;
    /// Whether a problem's headings are CL-CBS's rather than CSDO's. If not given, its obstacles tell.
    std::optional<bool> clockwise = std::nullopt;
};

struct SceneKind
{
    std::string name, description;
};

/// swap, corridor, small_cluttered, large_cluttered, swap_3d, cluttered_3d, warehouse, aisles and rooms.
KITE_EXPORT std::vector<SceneKind> sceneKinds();

/// The same recipe gives the same scene. A kind's workspace grows with the team and its free space is connected. But
/// for aisles and rooms, robots parked at their starts or goals shut nobody in. Throws Error for an unknown kind, a
/// type that does not suit it, or a bad file.
KITE_EXPORT Scene generateScene(const SceneRecipe &recipe, Warnings *warnings = nullptr);
}  // namespace kite
