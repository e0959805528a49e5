#pragma once

#include <kite/support/Common.h>

#include <optional>
#include <string_view>
#include <vector>

namespace kite
{
/// A text file's bytes as UTF-8, with no byte-order mark, plain spaces for no-break ones, and \n for each line's end.
/// Takes UTF-8, UTF-16 and UTF-32, and reads bytes that are none of these as Latin-1. Throws Error, naming the file, if
/// they are not text.
KITE_EXPORT std::string decodeText(std::string bytes, const std::string &name);

/// The number that the whole text spells, in any locale. It may be infinite or NaN.
KITE_EXPORT std::optional<double> parseNumber(std::string_view spelling);

/// Appends the shortest spelling that reads back exactly, and that YAML 1.1, YAML 1.2 and JSON all take as a number.
KITE_EXPORT void appendNumber(std::string &out, double value);
/// Appends "[1, 2.5]".
KITE_EXPORT void appendRow(std::string &out, const double *values, std::size_t count);
}  // namespace kite
