#pragma once

#include <kite/support/Common.h>

#include <cstdint>
#include <optional>
#include <string_view>

namespace kite::fuzz
{
/// What each fuzzer defines. It fails by a crash, a sanitizer's report, or any exception that it lets out.
void tryInput(std::string_view bytes);

/// What `read` gives, or nothing if it refuses its input as a reader should: with an Error.
template <class Read>
auto unlessRefused(const Read &read) -> std::optional<decltype(read())>
try
{
    return read();
}
catch (const Error &)
{
    return std::nullopt;
}
}  // namespace kite::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size)
{
    kite::fuzz::tryInput({reinterpret_cast<const char *>(data), size});
    return 0;
}
