#pragma once

#include "view/Drawing.h"

namespace kite::view
{
/// One HTML page that plays the drawing, and needs nothing else.
std::string page(const Drawing &drawing);

/// Whether this build holds three.js. Without it a page shows a scene in space from above, and says so.
bool hasSpaceView();

/// An SVG picture, with the bodies where they are at `time`: by default at the fault, or else well on their way.
std::string picture(const Drawing &drawing, std::optional<double> time = {});

enum class Format
{
    Page,
    Picture
};

/// By the name's ending. Throws Error unless that is .html or .svg.
Format formatOf(const std::filesystem::path &path);

/// Replaces the file with a page or a picture. Warns on standard error if a page lacks the 3D view that it needs.
void write(const std::filesystem::path &path, const Drawing &drawing, std::optional<double> time = {});
}  // namespace kite::view
