#pragma once

#include "files/Yaml.h"

#include <kite/scene/Scene.h>

namespace kite
{
/// The value of a `rules` key: a map of rules, or the name `default` or `paper`.
KITE_EXPORT Rules readRules(const yaml::Node &node);
}  // namespace kite
