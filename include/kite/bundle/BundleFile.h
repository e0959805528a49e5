#pragma once

/// @file
/// Saving and loading edge bundles.

#include <kite/bundle/EdgeBundle.h>

#include <filesystem>
#include <string_view>

namespace kite
{
/// Writes a bundle, replacing the file atomically.
KITE_EXPORT void saveBundle(const EdgeBundle &bundle, const std::filesystem::path &path);

/// Reads a bundle. Throws Error with the cause if the file is truncated, corrupt, of a later version, or not a bundle.
KITE_EXPORT EdgeBundlePtr loadBundle(const std::filesystem::path &path);

/// Reads a bundle, and also throws Error if it was made for another system than `si`.
KITE_EXPORT EdgeBundlePtr loadBundle(const std::filesystem::path &path, const oc::SpaceInformation &si);

/// Like loadBundle, but from the bytes of a file.
KITE_EXPORT EdgeBundlePtr parseBundle(std::string_view bytes);
}  // namespace kite
