#pragma once

#include <string_view>

/// The files of web/, and three.js, which the build embeds.
namespace kite::view::asset
{
extern const std::string_view PAGE, STYLE, SCRIPT;
/// Empty if the build did not find it.
extern const std::string_view THREE;
}  // namespace kite::view::asset
