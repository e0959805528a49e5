#include "files/Text.h"

#include <kite/support/Names.h>

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <limits>

namespace kite
{
namespace
{
using namespace std::string_view_literals;

struct Encoding
{
    std::size_t unit;  ///< In bytes.
    bool bigEndian;
};

/// By the byte-order mark, or else by the zeros in a first character that is ASCII.
Encoding encodingOf(std::string_view bytes)
{
    const auto begins = [&](std::string_view mark) { return bytes.substr(0, mark.size()) == mark; };
    if (bytes.size() < 2)
        return {1, false};
    if (begins("\0\0"sv))
        return {4, true};
    if (bytes[0] == 0 || begins("\xFE\xFF"))
        return {2, true};
    if (bytes[1] == 0 || begins("\xFF\xFE"))
        return {bytes.substr(2, 2) == "\0\0"sv ? 4U : 2U, false};
    return {1, false};
}

void appendUtf8(std::string &out, std::uint32_t code)
{
    const int trailing = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    out += static_cast<char>(trailing == 0 ? code : (0xFF80 >> trailing) | (code >> (6 * trailing)));
    for (int index = trailing - 1; index >= 0; --index)
        out += static_cast<char>(0x80 | ((code >> (6 * index)) & 0x3F));
}

/// Units of one byte are Latin-1.
std::string toUtf8(std::string_view bytes, Encoding encoding, const std::string &name)
{
    if (bytes.size() % encoding.unit != 0)
        throw Error(name, ": the file is not text, or is cut off within a character");
    const auto unitAt = [&](std::size_t at)
    {
        std::uint32_t code = 0;
        for (std::size_t index = 0; index < encoding.unit; ++index)
            code = code << 8 |
                   static_cast<std::uint8_t>(bytes[at + (encoding.bigEndian ? index : encoding.unit - 1 - index)]);
        return code;
    };
    std::string out;
    for (std::size_t at = 0; at < bytes.size(); at += encoding.unit)
    {
        std::uint32_t code = unitAt(at);
        if (code >> 10 == 0xD800 >> 10 && at + encoding.unit < bytes.size() &&
            unitAt(at + encoding.unit) >> 10 == 0xDC00 >> 10)
            code = 0x10000 + ((code & 0x3FF) << 10) + (unitAt(at += encoding.unit) & 0x3FF);
        appendUtf8(out, code > 0x10FFFF || (code >= 0xD800 && code < 0xE000) ? 0xFFFD : code);
    }
    return out;
}

bool isUtf8(std::string_view bytes)
{
    int expected = 0;
    for (const unsigned char byte : bytes)
    {
        if ((byte >> 6 == 2) != (expected > 0) || byte > 0xF4)
            return false;
        expected = expected > 0 ? expected - 1 : (byte >= 0xC0) + (byte >= 0xE0) + (byte >= 0xF0);
    }
    return expected == 0;
}

/// Printable ASCII and line feeds, as a large plan is. It has no early exit, which lets it be vectorised.
bool isPlain(std::string_view bytes)
{
    unsigned char odd = 0;
    for (const unsigned char byte : bytes)
        odd |= static_cast<unsigned char>(byte != '\n' && (byte < ' ' || byte > '~'));
    return odd == 0;
}

void tidy(std::string &utf8, const std::string &name)
{
    constexpr std::pair<std::string_view, std::string_view> CHANGES[] = {
        {"\r\r\n", "\n"},  {"\r\n", "\n"},        {"\r", "\n"},         {"\t", "\t"},         {"\n", "\n"},
        {"\xC2\xA0", " "}, {"\xE2\x80\xAF", " "}, {"\xEF\xBB\xBF", ""}, {"\xE2\x80\x8B", ""}, {"\xE2\x88\x92", "-"}};
    // DOS ends a file with Ctrl-Z.
    if (!utf8.empty() && utf8.back() == '\x1A')
        utf8.pop_back();
    auto out = utf8.begin();
    for (std::string_view rest = utf8; !rest.empty();)
    {
        const auto byte = static_cast<unsigned char>(rest.front());
        const auto *const change =
            byte >= ' ' && byte <= '~'
                ? std::end(CHANGES)
                : std::find_if(std::begin(CHANGES), std::end(CHANGES),
                               [&](const auto &pair) { return rest.substr(0, pair.first.size()) == pair.first; });
        if (change != std::end(CHANGES))
        {
            out = std::copy(change->second.begin(), change->second.end(), out);
            rest.remove_prefix(change->first.size());
            continue;
        }
        if (byte < ' ')
            throw Error(name, ':', 1 + std::count(utf8.begin(), out, '\n'),
                        ": the file is not text: it holds the control character ", int{byte});
        *out++ = rest.front();
        rest.remove_prefix(1);
    }
    utf8.erase(out, utf8.end());
}
}  // namespace

std::string decodeText(std::string bytes, const std::string &name)
{
    if (isPlain(bytes))
        return bytes;
    if (const Encoding encoding = encodingOf(bytes); encoding.unit > 1 || !isUtf8(bytes))
        bytes = toUtf8(bytes, encoding, name);
    tidy(bytes, name);
    return bytes;
}

std::optional<double> parseNumber(std::string_view spelling)
{
    constexpr double INFINITE = std::numeric_limits<double>::infinity();
    if (spelling.size() > 1 && spelling[0] == '+' && spelling[1] != '-')
        spelling.remove_prefix(1);
    double value = 0;
    const char *const end = spelling.data() + spelling.size();
    const auto [stop, error] = std::from_chars(spelling.data(), end, value);
    if (stop == end && error == std::errc())
        return value;
    const std::string word = folded(std::string(spelling));
    const double sign = !word.empty() && word[0] == '-' ? -1 : 1;
    if (stop == end && error == std::errc::result_out_of_range)
        return word.find("e-") == std::string::npos ? sign * INFINITE : 0;
    if (word == ".inf" || word == "-.inf")
        return sign * INFINITE;
    if (word == ".nan")
        return std::numeric_limits<double>::quiet_NaN();
    return std::nullopt;
}

void appendNumber(std::string &out, double value)
{
    char digits[32];
    const std::size_t size = std::to_chars(digits, digits + sizeof digits, value).ptr - digits;
    // YAML 1.1 takes 1e-05 for a word.
    const std::size_t exponent = digits[0] == '-' ? 2 : 1;
    if (size > exponent && digits[exponent] == 'e')
        out.append(digits, exponent).append(".0").append(digits + exponent, size - exponent);
    else
        out.append(digits, size);
}

void appendRow(std::string &out, const double *values, std::size_t count)
{
    out += '[';
    for (std::size_t index = 0; index < count; ++index)
    {
        if (index > 0)
            (out += ',') += ' ';
        appendNumber(out, values[index]);
    }
    out += ']';
}
}  // namespace kite
