#pragma once

#include <kite/support/Common.h>

#include <png.h>

#include <vector>

namespace kite::test
{
/// Writes one grey picture in each form that a map's image may take.
struct Grey
{
    unsigned width, height;
    std::vector<std::uint8_t> pixels;  ///< From the top.

    /// `kind` is the digit after the P. A bitmap is black where the picture is.
    std::string netpbm(int kind, unsigned white = 255) const
    {
        std::string out =
            text('P', kind, "\n# a comment\n", width, ' ', height, '\n', kind % 3 == 1 ? "" : text(white, '\n'));
        for (std::size_t index = 0; index < pixels.size(); ++index)
            for (int channel = 0; channel < (kind % 3 == 0 ? 3 : 1); ++channel)
            {
                const unsigned sample = kind % 3 == 1 ? pixels[index] == 0 : (pixels[index] * white + 127) / 255;
                if (kind <= 3)
                    out += text(sample, kind == 1 ? "" : " ");
                else if (kind == 4)
                {
                    char &byte = out.append(index % width % 8 == 0, '\0').back();
                    byte = static_cast<char>(byte | sample << (7 - index % width % 8));
                }
                else
                    out.append(white > 255, static_cast<char>(sample >> 8)).push_back(static_cast<char>(sample));
            }
        return out;
    }

    /// With a palette at 8 bits.
    std::string bmp(unsigned bits, bool topDown = false) const
    {
        const unsigned rowBytes = (width * bits + 31) / 32 * 4, start = 54 + (bits == 8 ? 1024 : 0);
        std::string out = "BM";
        const auto put = [&](unsigned value) {
            out.append({char(value), char(value >> 8), char(value >> 16), char(value >> 24)});
        };
        for (const unsigned field : {start + rowBytes * height, 0U, start, 40U, width, topDown ? 0 - height : height,
                                     1 | bits << 16, 0U, 0U, 0U, 0U, 0U, 0U})
            put(field);
        for (unsigned entry = 0; entry < 256 && bits == 8; ++entry)
            put(entry * 0x010101);
        for (unsigned row = 0; row < height; ++row)
        {
            for (unsigned x = 0; x < width; ++x)
                out.append(std::min(bits / 8, 3U),
                           static_cast<char>(pixels[(topDown ? row : height - 1 - row) * width + x]))
                    .append(bits == 32, '\xFF');
            out.resize(start + rowBytes * (row + 1));
        }
        return out;
    }

    /// Each row is three pixels as they are, and then runs of one.
    std::string bmpInRuns() const
    {
        std::string out = bmp(8).substr(0, 54 + 1024);
        out[30] = 1;
        for (unsigned row = height; row-- > 0; out.append({0, row == 0}))
        {
            const std::uint8_t *const first = &pixels[std::size_t{row} * width];
            out.append({0, 3}).append(first, first + 3).push_back(0);
            for (unsigned x = 3; x < width; ++x)
                if (x > 3 && first[x] == first[x - 1])
                    ++out[out.size() - 2];
                else
                    out.append({1, static_cast<char>(first[x])});
        }
        return out;
    }

    /// A palette holds black, grey 205 and 254. Any alpha is 254 for `clear`, and else full.
    std::string png(int type, int depth, bool interlaced = false, int clear = -1) const
    {
        std::string out;
        png_structp writer = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
        png_infop info = png_create_info_struct(writer);
        png_set_write_fn(
            writer, &out,
            [](png_structp png, png_bytep data, std::size_t count)
            { static_cast<std::string *>(png_get_io_ptr(png))->append(data, data + count); },
            [](png_structp) {});
        png_set_IHDR(writer, info, width, height, depth, type, interlaced, 0, 0);
        const png_color palette[] = {{0, 0, 0}, {205, 205, 205}, {254, 254, 254}};
        const png_byte alphas[] = {255, 254};
        if (type == PNG_COLOR_TYPE_PALETTE)
            png_set_PLTE(writer, info, palette, 3);
        if (type == PNG_COLOR_TYPE_PALETTE && clear == 205)
            png_set_tRNS(writer, info, alphas, 2, nullptr);
        png_write_info(writer, info);
        png_set_packing(writer);
        const unsigned channels = png_get_channels(writer, info), bytes = depth == 16 ? 2 : 1;
        std::vector<png_byte> samples;
        for (const std::uint8_t grey : pixels)
            for (unsigned channel = 0; channel < channels; ++channel)
                samples.insert(samples.end(), bytes,
                               type == PNG_COLOR_TYPE_PALETTE                 ? (grey > 0) + (grey > 205)
                               : channels % 2 == 0 && channel == channels - 1 ? 255 - (grey == clear)
                                                                              : grey >> std::max(8 - depth, 0));
        std::vector<png_bytep> rows(height);
        for (std::size_t row = 0; row < height; ++row)
            rows[row] = &samples[row * width * channels * bytes];
        png_write_image(writer, rows.data());
        png_write_end(writer, nullptr);
        png_destroy_write_struct(&writer, &info);
        return out;
    }
};
}  // namespace kite::test
