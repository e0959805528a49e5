#pragma once

#include <kite/scene/Generate.h>

namespace kite
{
/// generateScene for a recipe with a file, whose content this is. A map is read by its name alone.
KITE_EXPORT Scene importScene(const SceneRecipe &recipe, const std::string &bytes, Warnings *warnings);

/// The recipe's types, or else `usual`, with the recipe's radius. Throws Error for one of other dimensions or
/// another step, and for one that cannot travel.
std::vector<RobotModel> modelsOf(const SceneRecipe &recipe, const RobotModel &usual);
}  // namespace kite
