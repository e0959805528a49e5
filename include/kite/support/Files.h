#pragma once

/// @file
/// Reading and replacing files safely.

#include <kite/support/Common.h>

#include <filesystem>
#include <string_view>

namespace kite
{
/// A file's bytes. Throws Error, with the path and the cause, if it cannot be read or holds more than `maxBytes`.
KITE_EXPORT std::string readFile(const std::filesystem::path &path, std::size_t maxBytes);

/// Replaces a file atomically. After a failure, a kill or a race, the file holds either its old content or all of one
/// writer's. A link is followed, and a device or pipe is written to directly. Throws Error with the path and the cause.
KITE_EXPORT void replaceFile(const std::filesystem::path &path, std::string_view content);
}  // namespace kite
