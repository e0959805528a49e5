#pragma once

#include <kite/support/Common.h>

#include <filesystem>
#include <map>
#include <vector>

namespace kite::app
{
/// One `key = value` line. The key is in lower case.
struct IniLine
{
    std::string key, value;
    /// "file:line: ", to begin a message.
    std::string place;
};

/// Each section's lines in order, under its name in lower case. Keys may repeat.
using Ini = std::map<std::string, std::vector<IniLine>>;

/// Throws Error with the file, the line and the cause.
Ini readIni(const std::filesystem::path &path);
}  // namespace kite::app
