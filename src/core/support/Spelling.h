#pragma once

#include <kite/support/Common.h>

#include <optional>
#include <string_view>
#include <vector>

namespace kite
{
/// Which of the names was typed, whatever its letter case, spaces, hyphens and underscores.
KITE_EXPORT std::optional<std::size_t> findName(const std::string &typed, const std::vector<std::string> &names);

/// Ends a sentence about an unknown name: with "; did you mean 'x'?" if it looks like a slip, else with a full stop.
KITE_EXPORT std::string suggestion(const std::string &typed, const std::vector<std::string> &names);

/// A piece of a file, made fit for a message: short, printable and quoted.
KITE_EXPORT std::string inQuotes(std::string_view piece);
}  // namespace kite
