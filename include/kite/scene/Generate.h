#pragma once

/// @file
/// Generating scenes, and making them from maps and public benchmarks.

#include <kite/scene/MapFile.h>

#include <cstdint>

namespace kite
{
/// What generateScene is to make.
struct SceneRecipe
{
    /// One of sceneKinds().
    std::string kind;
    /// The size of the team.
    unsigned robots = 10;
    /// Robot types, given to the robots in turn. Empty chooses one that suits the kind.
    std::vector<std::string> types;
    /// The scene's rules.
    Rules rules;
    /// The same seed gives the same scene.
    std::uint64_t seed = 1;
    /// In place of `kind`: a MovingAI .scen, a CL-CBS or CSDO problem, or a map to scatter robots on. With a file,
    /// `robots` may be 0 for all that it has.
    std::filesystem::path file = {};
    /// How the file's map is read.
    MapOptions map = {};
    /// If given, each robot's body is a ball of this radius.
    std::optional<double> radius = std::nullopt;
    /// If given, the radius of every goal.
    std::optional<double> goalRadius = std::nullopt;
    /// Whether a problem's headings are CL-CBS's rather than CSDO's. If not given, its obstacles tell.
    std::optional<bool> clockwise = std::nullopt;
};

/// A family of generated scenes.
struct SceneKind
{
    std::string name;         ///< As SceneRecipe::kind takes it.
    std::string description;  ///< One line, for a person.
};

/// The kinds: swap, corridor, small_cluttered, large_cluttered, swap_3d, cluttered_3d, warehouse, aisles and rooms.
KITE_EXPORT std::vector<SceneKind> sceneKinds();

/// Makes a scene. Its workspace grows with the team, and its free space is connected. Except in aisles and rooms,
/// robots parked at their starts or goals shut nobody in. Throws Error for an unknown kind, a type that does not suit
/// the kind, or a bad file.
KITE_EXPORT Scene generateScene(const SceneRecipe &recipe, Warnings *warnings = nullptr);
}  // namespace kite
