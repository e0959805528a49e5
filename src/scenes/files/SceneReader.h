#pragma once

#include "files/Yaml.h"

#include <kite/scene/SceneFile.h>

#include <map>

namespace kite
{
/// The value of a `rules` key: a map of rules, or the name `default` or `paper`.
KITE_EXPORT Rules readRules(const yaml::Node &node);

/// parseScene, where the robots of some numbers stand in for a user's own models, and so take those models' steps.
KITE_EXPORT Scene parseSceneWithSteps(std::string_view bytes, const std::string &name, unsigned robots,
                                      Warnings *warnings, std::optional<double> goalRadius, OccupancyMapPtr map,
                                      const std::map<std::size_t, double> &steps);
}  // namespace kite
