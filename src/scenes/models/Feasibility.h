#pragma once

#include <kite/scene/Scene.h>

namespace kite
{
/// Why a scene can have no plan.
struct Impossibility
{
    std::size_t robot;
    const char *key;  ///< The robot's key that is at fault.
    std::string cause;
};

/// Looks at steps, starts, stops and goals alone, and reports only what it can prove. A start that is only inside the
/// clearance is possible: the first such one is given in `closeStart`.
std::optional<Impossibility> findImpossibility(const Scene &scene, std::optional<Impossibility> &closeStart);
}  // namespace kite
