#pragma once

#include "files/Legend.h"

#include <cstdint>
#include <string_view>
#include <vector>

namespace kite
{
/// An image as a map's cells, in rows from the bottom up.
struct Raster
{
    unsigned width = 0, height = 0;
    std::vector<std::int8_t> cells;

    /// Makes room, given that the rest of the file has `bytes` and can hold at most `pixelsPerByte` in each. Throws
    /// Error, before it allocates, if the image is too large or the file too short.
    void resize(std::uint64_t columns, std::uint64_t rows, std::size_t bytes, double pixelsPerByte);
    /// An image counts its rows from the top.
    std::int8_t *row(std::size_t fromTop) { return &cells[(height - 1 - fromTop) * width]; }
};

/// Reads a PNG, a BMP, or a Netpbm image in binary or text. Throws Error with the cause.
KITE_EXPORT Raster decodeImage(std::string_view bytes, const Legend &legend);

/// decodeImage for the two formats that are little more than a header and pixels. libpng reads the third.
Raster decodeNetpbm(std::string_view bytes, const Legend &legend);
Raster decodeBmp(std::string_view bytes, const Legend &legend);
}  // namespace kite
