#include "files/Image.h"

#include "files/Text.h"
#include "support/Spelling.h"

#include <algorithm>
#include <charconv>

namespace kite
{
namespace
{
/// The numbers of a Netpbm file, between which may stand white space and comments.
class NetpbmText
{
public:
    explicit NetpbmText(std::string_view bytes) : rest(bytes) {}

    /// A bitmap's pixels are single digits, which need nothing between them.
    std::uint64_t number(const char *what, bool isDigit = false)
    {
        while (!rest.empty() && (isSpace(rest[0]) || rest[0] == '#'))
            rest.remove_prefix(rest[0] == '#' ? std::min(rest.find_first_of("\r\n"), rest.size()) : 1);
        if (rest.empty())
            throw Error("the image is cut short");
        std::uint64_t value = 0;
        const auto [end, fault] = std::from_chars(rest.data(), rest.data() + (isDigit ? 1 : rest.size()), value);
        if (fault != std::errc())
            throw Error("the image is damaged: ", what, " is ", inQuotes(rest.substr(0, rest.find_first_of(" \r\n"))));
        rest.remove_prefix(end - rest.data());
        return value;
    }

    /// One byte of white space ends a binary file's header, or two where Windows wrote it and the size shows that.
    void endHeader(std::uint64_t pixelBytes)
    {
        if (!rest.empty() && !isSpace(rest[0]))
            throw Error("the image is damaged: its header does not end in white space");
        rest.remove_prefix(rest.size() == pixelBytes + 2 && rest.substr(0, 2) == "\r\n" ? 2 : !rest.empty());
        if (rest.size() < pixelBytes)
            throw Error("the image is cut short: it has ", rest.size(), " of the ", pixelBytes, " bytes of its pixels");
    }

    std::string_view rest;

private:
    static bool isSpace(char letter) { return letter == ' ' || (letter >= '\t' && letter <= '\r'); }
};

/// The 8-bit level of each sample. Deeper samples are scaled to 16 bits and cut, as those of a PNG are.
std::vector<std::uint8_t> levelsUpTo(unsigned white)
{
    std::vector<std::uint8_t> levels(white + 1);
    for (std::uint64_t sample = 0; sample <= white; ++sample)
        levels[sample] = static_cast<std::uint8_t>(white < 256 ? (sample * 255 + white / 2) / white
                                                               : (sample * 65535 + white / 2) / white >> 8);
    return levels;
}

/// `sampleAt` gives a row's samples, and is asked in order.
template <class SampleAt>
void fillRaster(Raster &raster, unsigned channels, const std::vector<std::uint8_t> &levels, const Legend &legend,
                const SampleAt &sampleAt)
{
    const auto levelAt = [&, table = levels.data(), white = levels.size() - 1](std::size_t y, std::size_t index)
    {
        const std::uint64_t sample = sampleAt(y, index);
        if (sample > white)
            throw Error("the image is damaged: a pixel is ", sample, ", where its header states that white is ", white);
        return unsigned{table[sample]};
    };
    for (std::size_t y = 0, width = raster.width; y < raster.height; ++y)
    {
        std::int8_t *const row = raster.row(y);
        for (std::size_t x = 0; x < width; ++x)
            if (channels == 1)
                row[x] = legend.ofGrey(levelAt(y, x));
            else
            {
                const unsigned red = levelAt(y, 3 * x), green = levelAt(y, 3 * x + 1), blue = levelAt(y, 3 * x + 2);
                row[x] = legend.ofColour(red, green, blue);
            }
    }
}
}  // namespace

Raster decodeNetpbm(std::string_view bytes, const Legend &legend)
{
    // An editor may have saved a text image, with a byte-order mark.
    std::string decoded;
    if (bytes.substr(0, 2) == "\xEF\xBB" || bytes.substr(0, 2) == "\xFF\xFE" || bytes.substr(0, 2) == "\xFE\xFF")
        bytes = decoded = decodeText(std::string(bytes), "the image");
    if (bytes.size() < 2 || bytes[0] != 'P' || bytes[1] < '1' || bytes[1] > '6')
        throw Error(bytes.empty() ? "the image is empty" : "it is not a PGM, PNG or BMP image");
    const int kind = bytes[1] - '0';
    const bool isText = kind <= 3, isBitmap = kind % 3 == 1;
    const unsigned channels = kind % 3 == 0 ? 3 : 1;
    NetpbmText in(bytes.substr(2));
    const std::uint64_t width = in.number("its width"), height = in.number("its height");
    const std::uint64_t white = isBitmap ? 1 : in.number("its white");
    if (white == 0 || white > 65535)
        throw Error("the image is damaged: its white must be from 1 to 65535, not ", white);

    Raster raster;
    raster.resize(width, height, in.rest.size(), kind == 4 ? 8 : 1);
    std::vector<std::uint8_t> levels = levelsUpTo(static_cast<unsigned>(white));
    if (isBitmap)
        levels = {255, 0};
    const std::size_t rowBytes = isBitmap ? (width + 7) / 8 : width * channels * (white > 255 ? 2 : 1);
    if (!isText)
        in.endHeader(rowBytes * height);
    const auto byteAt = [data = in.rest.data(), rowBytes](std::size_t y, std::size_t index)
    { return unsigned{static_cast<std::uint8_t>(data[y * rowBytes + index])}; };
    const auto fill = [&](const auto &sampleAt) { fillRaster(raster, channels, levels, legend, sampleAt); };
    if (isText)
        fill([&](std::size_t, std::size_t) { return in.number("a pixel", isBitmap); });
    else if (isBitmap)
        fill([&](std::size_t y, std::size_t index) { return byteAt(y, index / 8) >> (7 - index % 8) & 1; });
    else if (white > 255)
        fill([&](std::size_t y, std::size_t index) { return byteAt(y, 2 * index) << 8 | byteAt(y, 2 * index + 1); });
    else
        fill(byteAt);
    return raster;
}
}  // namespace kite
