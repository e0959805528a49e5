#pragma once

#include <kite/bundle/EdgeBundle.h>

#include <filesystem>
#include <string_view>

namespace kite
{
/// Replaces the file atomically.
KITE_EXPORT void saveBundle(const EdgeBundle &bundle, const std::filesystem::path &path);

/// Throws Error with the cause if the file is truncated, corrupt, of a later version, or no bundle.
KITE_EXPORT EdgeBundlePtr loadBundle(const std::filesystem::path &path);

/// As above, and also refuses a bundle that was made for another system.
KITE_EXPORT EdgeBundlePtr loadBundle(const std::filesystem::path &path, const oc::SpaceInformation &si);

/// loadBundle for a file's content.
KITE_EXPORT EdgeBundlePtr parseBundle(std::string_view bytes);
}  // namespace kite
