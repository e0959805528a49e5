#pragma once

#include <kite/bundle/EdgeBundle.h>

namespace kite::view
{
/// An SVG picture of a sample of a bundle's edges, from above, and of those that a few states retrieve.
///
/// A bundle holds only each edge's ends. With the bundle's system the edges are replayed; without it they are drawn
/// straight. `names` are those of the state's coordinates, where known.
std::string bundlePicture(const EdgeBundle &bundle, const std::string &title, const oc::SpaceInformation *system,
                          const std::vector<std::string> &names = {});
}  // namespace kite::view
