#pragma once

#include <kite/scene/Scene.h>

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
};

struct SceneKind
{
    std::string name, description;
};

/// swap, corridor, small_cluttered, large_cluttered, swap_3d, cluttered_3d and warehouse.
KITE_EXPORT std::vector<SceneKind> sceneKinds();

/// The same recipe gives the same scene. The workspace grows with the team, its free space is connected, and robots
/// parked at their starts or goals shut nobody in. Throws Error for an unknown kind, or a type that does not suit it.
KITE_EXPORT Scene generateScene(const SceneRecipe &recipe);
}  // namespace kite
