#pragma once

#include <kite/support/Common.h>

#include <filesystem>
#include <string_view>

namespace kite
{
/// A file's bytes. Throws Error, with the path and the cause, if it cannot be read or holds more than `maxBytes`.
KITE_EXPORT std::string readFile(const std::filesystem::path &path, std::size_t maxBytes);

/// Replaces a file atomically: after a failure, a kill or a race, it holds one writer's whole content or its old one.
/// A link is followed, and a device or pipe is written to directly. Throws Error with the path and the cause.
KITE_EXPORT void replaceFile(const std::filesystem::path &path, std::string_view content);
}  // namespace kite
