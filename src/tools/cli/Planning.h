#pragma once

#include <iomanip>
#include <optional>
#include <string>

/// What the commands that plan share.
namespace kite::cli
{
/// Those of --threads, or else all that this process may use. Throws Error for a number out of range.
unsigned countThreads(std::optional<unsigned> given);

/// So that a long search does not end in a file that cannot be written, or in the loss of another. `plan` and `page`
/// may be empty.
void checkOutputs(const std::string &input, const std::string &plan, const std::string &page);

/// In ms or s, with three digits.
std::string duration(double seconds);
}  // namespace kite::cli
