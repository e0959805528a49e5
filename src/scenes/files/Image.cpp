#include "files/Image.h"

#include <kite/geometry/OccupancyMap.h>

#include <png.h>

#include <algorithm>
#include <cstring>

namespace kite
{
namespace
{
/// Looks up a row of 8-bit pixels: grey or colour, and then alpha where the count of channels is even.
void lookUp(const std::uint8_t *pixels, std::size_t count, unsigned channels, const Legend &legend, std::int8_t *cells,
            std::size_t stride)
{
    for (; count > 0; --count, pixels += channels, cells += stride)
        *cells = channels == 1   ? legend.ofGrey(pixels[0])
                 : channels == 2 ? legend.ofColour(pixels[0], pixels[0], pixels[0], pixels[1])
                 : channels == 3 ? legend.ofColour(pixels[0], pixels[1], pixels[2])
                                 : legend.ofColour(pixels[0], pixels[1], pixels[2], pixels[3]);
}

class PngReader
{
public:
    explicit PngReader(std::string_view bytes)
      : rest_(bytes),
        png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, fail, [](png_structp, png_const_charp) {})),
        info_(png_create_info_struct(png_))
    {
    }
    PngReader(const PngReader &) = delete;
    PngReader &operator=(const PngReader &) = delete;
    ~PngReader() { png_destroy_read_struct(&png_, &info_, nullptr); }

    Raster read(const Legend &legend)
    {
        if (!info_)
            throw std::bad_alloc();
        guarded([&] { readHeader(); });
        // Deflate packs at most 1,032 bytes into one.
        const double bits = png_get_bit_depth(png_, info_) * png_get_channels(png_, info_);
        Raster raster;
        raster.resize(png_get_image_width(png_, info_), png_get_image_height(png_, info_), rest_.size(),
                      1032 * 8 / bits);
        std::vector<std::uint8_t> row(std::size_t{4} * raster.width);
        guarded([&] { readRows(legend, row.data(), raster); });
        return raster;
    }

private:
    /// libpng leaves by longjmp, so `work` may hold nothing that needs destroying.
    template <class Work>
    void guarded(const Work &work)
    {
        if (setjmp(png_jmpbuf(png_)) != 0)
            throw Error(isCut_ ? "the image is cut short" : "the image is damaged: " + cause_);
        work();
    }

    static void fail(png_structp png, png_const_charp cause)
    {
        static_cast<PngReader *>(png_get_error_ptr(png))->cause_ = cause;
        png_longjmp(png, 1);
    }

    static void supply(png_structp png, png_bytep data, std::size_t count)
    {
        PngReader &reader = *static_cast<PngReader *>(png_get_io_ptr(png));
        reader.isCut_ = count > reader.rest_.size();
        if (reader.isCut_)
            png_error(png, "");
        std::memcpy(data, reader.rest_.data(), count);
        reader.rest_.remove_prefix(count);
    }

    void readHeader()
    {
        png_set_read_fn(png_, this, supply);
        // Raster::resize has the better message, and no chunk of text or colour space matters to a map.
        png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
        png_set_keep_unknown_chunks(png_, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);
        png_read_info(png_, info_);
    }

    void readRows(const Legend &legend, std::uint8_t *row, Raster &raster)
    {
        png_set_expand(png_);
        png_set_strip_16(png_);
        png_read_update_info(png_, info_);
        const auto readPass = [&](unsigned left, unsigned top, unsigned across, unsigned down)
        {
            for (unsigned y = top; y < raster.height && left < raster.width; y += down)
            {
                png_read_row(png_, row, nullptr);
                lookUp(row, (raster.width - left + across - 1) / across, png_get_channels(png_, info_), legend,
                       raster.row(y) + left, across);
            }
        };
        if (png_get_interlace_type(png_, info_) == PNG_INTERLACE_NONE)
            readPass(0, 0, 1, 1);
        else
            for (int pass = 0; pass < PNG_INTERLACE_ADAM7_PASSES; ++pass)
                readPass(PNG_PASS_START_COL(pass), PNG_PASS_START_ROW(pass), PNG_PASS_COL_OFFSET(pass),
                         PNG_PASS_ROW_OFFSET(pass));
        png_read_end(png_, nullptr);
    }

    std::string_view rest_;
    std::string cause_;
    bool isCut_ = false;
    png_structp png_;
    png_infop info_;
};
}  // namespace

void Raster::resize(std::uint64_t columns, std::uint64_t rows, std::size_t bytes, double pixelsPerByte)
{
    OccupancyMap::checkSize(columns, rows);
    if (static_cast<double>(columns * rows) > static_cast<double>(bytes) * pixelsPerByte + 0.5)
        throw Error("the file is cut short: it cannot hold the ", columns, " x ", rows,
                    " cells that its header states");
    width = static_cast<unsigned>(columns);
    height = static_cast<unsigned>(rows);
    cells.resize(columns * rows);
}

Raster decodeImage(std::string_view bytes, const Legend &legend)
{
    if (bytes.substr(0, 4) == "\x89PNG")
        return PngReader(bytes).read(legend);
    if (bytes.substr(0, 2) == "BM")
        return decodeBmp(bytes, legend);
    return decodeNetpbm(bytes, legend);
}
}  // namespace kite
