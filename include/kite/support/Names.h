#pragma once

/// @file
/// Matching the names that users type.

#include <kite/support/Common.h>

#include <vector>

namespace kite
{
/// The name in lower case, without the white space around it.
KITE_EXPORT std::string folded(const std::string &name);

/// The known names that `name` may be a misspelling of, the likeliest first.
KITE_EXPORT std::vector<std::string> nearNames(const std::string &name, const std::vector<std::string> &known);

/// The names in one string, with a separator between them.
KITE_EXPORT std::string joined(const std::vector<std::string> &names, const std::string &separator = ", ");
}  // namespace kite
