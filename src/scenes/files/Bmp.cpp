#include "files/Image.h"

#include <algorithm>

namespace kite
{
namespace
{
/// Windows' bitmaps: with a palette, plain or in runs, or in true colour of 16 to 32 bits.
class BmpReader
{
public:
    BmpReader(std::string_view bytes, const Legend &legend) : bytes_(bytes), legend_(legend) {}

    Raster read()
    {
        const std::size_t start = field(10, 4), header = field(FILE_HEADER, 4);
        const bool isOldest = header == OLDEST_HEADER;
        const std::int64_t rows = isOldest ? std::int64_t{field(20, 2)} : static_cast<std::int32_t>(field(22, 4));
        const unsigned compression = isOldest ? PLAIN : field(30, 4);
        bits_ = field(isOldest ? 24 : 28, 2);
        isTopDown_ = rows < 0;
        const bool hasPalette = bits_ == 1 || bits_ == 2 || bits_ == 4 || bits_ == 8;
        const bool hasRuns = (compression == RUNS_OF_8 && bits_ == 8) || (compression == RUNS_OF_4 && bits_ == 4);
        const bool hasMasks = compression == MASKED && (bits_ == 16 || bits_ == 32);
        if (!hasRuns && !hasMasks &&
            !(compression == PLAIN && (hasPalette || bits_ == 16 || bits_ == 24 || bits_ == 32)))
            throw Error("a BMP of ", bits_, " bits with compression ", compression, " cannot be read; save it as PNG");
        if (header < OLDEST_HEADER || start < FILE_HEADER + header)
            throw Error("the image is damaged: its header is not that of a BMP");

        raster_.resize(isOldest ? field(18, 2) : field(18, 4), std::abs(rows),
                       bytes_.size() - std::min(start, bytes_.size()), hasRuns ? 128 : 8.0 / bits_);
        if (hasPalette)
            readPalette(FILE_HEADER + header, start, isOldest ? 3 : 4);
        else if (hasMasks)
            masks_ = {field(54, 4), field(58, 4), field(62, 4), header >= 56 ? field(66, 4) : 0};
        else if (bits_ == 16)
            masks_ = {0x7C00, 0x3E0, 0x1F, 0};
        if (hasRuns)
            readRuns(start);
        else
            readRows(start);
        return std::move(raster_);
    }

private:
    static constexpr unsigned FILE_HEADER = 14, OLDEST_HEADER = 12;
    /// Kinds of compression.
    static constexpr unsigned PLAIN = 0, RUNS_OF_8 = 1, RUNS_OF_4 = 2, MASKED = 3;

    /// A little-endian number of up to 4 bytes.
    std::uint32_t field(std::size_t offset, std::size_t size) const
    {
        if (offset + size > bytes_.size())
            throw Error("the image is cut short");
        std::uint32_t value = 0;
        for (; size > 0; --size)
            value = value << 8 | static_cast<std::uint8_t>(bytes_[offset + size - 1]);
        return value;
    }

    std::int8_t cellOfColour(std::uint32_t pixel) const
    {
        const auto level = [pixel](std::uint64_t mask)
        { return static_cast<unsigned>(mask == 0 ? 0 : (pixel & mask) * 255 / mask); };
        const unsigned red = level(masks_[0]), green = level(masks_[1]), blue = level(masks_[2]);
        return masks_[3] == 0 ? legend_.ofColour(red, green, blue)
                              : legend_.ofColour(red, green, blue, level(masks_[3]));
    }

    void readPalette(std::size_t offset, std::size_t end, std::size_t entryBytes)
    {
        for (; offset + entryBytes <= end && palette_.size() < 1U << bits_; offset += entryBytes)
            palette_.push_back(cellOfColour(field(offset, 3)));
    }

    /// The pixel of that rank among those packed from `offset` on.
    std::int8_t cellAt(std::size_t offset, std::size_t rank) const
    {
        const std::size_t bit = rank * bits_;
        if (bits_ > 8)
            return cellOfColour(field(offset + bit / 8, bits_ / 8));
        const unsigned entry = field(offset + bit / 8, 1) >> (8 - bits_ - bit % 8) & ((1U << bits_) - 1);
        if (entry >= palette_.size())
            throw Error("the image is damaged: a pixel is colour ", entry, " of a palette of ", palette_.size());
        return palette_[entry];
    }

    std::int8_t *row(std::size_t y) { return raster_.row(isTopDown_ ? y : raster_.height - 1 - y); }

    void readRows(std::size_t offset)
    {
        for (std::size_t y = 0; y < raster_.height; ++y, offset += (std::size_t{raster_.width} * bits_ + 31) / 32 * 4)
            for (std::size_t x = 0; x < raster_.width; ++x)
                row(y)[x] = cellAt(offset, x);
    }

    /// Pixels that the runs pass over are unknown.
    void readRuns(std::size_t offset)
    {
        constexpr unsigned END_OF_ROW = 0, END_OF_IMAGE = 1, JUMP = 2;
        std::fill(raster_.cells.begin(), raster_.cells.end(), Legend::UNKNOWN);
        std::size_t x = 0, y = 0;
        // Some writers pad their rows, so what lies beyond the width is dropped.
        const auto put = [&](std::size_t from, std::size_t count, std::size_t period)
        {
            for (std::size_t rank = 0; rank < count && x < raster_.width; ++rank)
                row(y)[x++] = cellAt(from, rank % period);
        };
        for (; y < raster_.height; offset += 2)
        {
            const std::size_t count = field(offset, 1), code = field(offset + 1, 1);
            if (count > 0)
                put(offset + 1, count, 8 / bits_);
            else if (code == END_OF_IMAGE)
                return;
            else if (code == END_OF_ROW)
                x = 0, ++y;
            else if (code == JUMP)
            {
                offset += 2;
                x += field(offset, 1), y += field(offset + 1, 1);
            }
            else
            {
                put(offset + 2, code, code);
                offset += (code * bits_ + 15) / 16 * 2;
            }
        }
    }

    std::string_view bytes_;
    const Legend &legend_;
    Raster raster_;
    unsigned bits_ = 0;
    bool isTopDown_ = false;
    /// Of red, green, blue and any alpha.
    std::array<std::uint32_t, 4> masks_ = {0xFF0000, 0xFF00, 0xFF, 0};
    std::vector<std::int8_t> palette_;
};
}  // namespace

Raster decodeBmp(std::string_view bytes, const Legend &legend)
{
    return BmpReader(bytes, legend).read();
}
}  // namespace kite
