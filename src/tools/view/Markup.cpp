#include "view/Markup.h"

#include <array>
#include <charconv>
#include <cmath>

namespace kite::view
{
namespace
{
/// The length of the character at the front, or 0 if XML has no such character.
std::size_t characterLength(std::string_view text)
{
    const auto byte = [&](std::size_t index) { return static_cast<unsigned char>(text[index]); };
    if (byte(0) < 0x80)
        return byte(0) >= ' ' || byte(0) == '\n' || byte(0) == '\t';
    const std::size_t length = byte(0) >= 0xF0 ? 4 : byte(0) >= 0xE0 ? 3 : 2;
    if (byte(0) < 0xC0 || byte(0) > 0xF4 || length > text.size())
        return 0;
    unsigned code = byte(0) & (0x7FU >> length);
    for (std::size_t i = 1; i < length; ++i)
    {
        if ((byte(i) & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (byte(i) & 0x3F);
    }
    constexpr std::array<unsigned, 5> LEAST{0, 0, 0x80, 0x800, 0x10000};
    const bool isReserved = (code >= 0xD800 && code <= 0xDFFF) || code == 0xFFFE || code == 0xFFFF || code > 0x10FFFF;
    return code >= LEAST[length] && !isReserved ? length : 0;
}
}  // namespace

std::string escaped(std::string_view text)
{
    constexpr std::string_view SPECIAL = "&<>\"";
    constexpr std::array<const char *, 4> ENTITIES{"&amp;", "&lt;", "&gt;", "&quot;"};
    std::string out;
    while (!text.empty())
    {
        const std::size_t length = characterLength(text), special = SPECIAL.find(text[0]);
        if (special != std::string_view::npos)
            out += ENTITIES[special];
        else
            out += length > 0 ? text.substr(0, length) : "\uFFFD";
        text.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return out;
}

std::string rounded(double value, int decimals)
{
    std::array<char, 400> digits{};
    std::string out(digits.data(), std::to_chars(digits.begin(), digits.end(), std::isfinite(value) ? value : 0,
                                                 std::chars_format::fixed, decimals)
                                       .ptr);
    if (decimals > 0)
        out.erase(out.find_last_not_of('0') + 1);
    if (out.back() == '.')
        out.pop_back();
    return out == "-0" ? "0" : out;
}

double roundLength(double length)
{
    const double power = std::pow(10, std::floor(std::log10(length)));
    for (const double factor : {1, 2, 5})
        if (factor * power >= length)
            return factor * power;
    return 10 * power;
}

void Markup::begin(const char *tag, Attributes attributes)
{
    out_.append("<").append(tag);
    for (const Attribute &attribute : attributes)
        if (!attribute.value.empty())
            out_.append(" ").append(attribute.name).append("=\"").append(escaped(attribute.value)).append("\"");
}

Markup &Markup::open(const char *tag, Attributes attributes)
{
    begin(tag, attributes);
    open_.push_back(tag);
    return raw(">");
}

Markup &Markup::close()
{
    out_.append("</").append(open_.back()).append(">\n");
    open_.pop_back();
    return *this;
}

Markup &Markup::openPicture(double width, double height)
{
    open("svg", {{"xmlns", "http://www.w3.org/2000/svg"},
                 {"width", std::ceil(width)},
                 {"height", std::ceil(height)},
                 {"viewBox", "0 0 " + rounded(std::ceil(width)) + " " + rounded(std::ceil(height))},
                 {"font-family", "system-ui,sans-serif"},
                 {"font-size", 12},
                 {"stroke-linejoin", "round"},
                 {"stroke-linecap", "round"}});
    return shape("rect", {{"width", "100%"}, {"height", "100%"}, {"fill", "#fff"}});
}

Markup &Markup::shape(const char *tag, Attributes attributes)
{
    begin(tag, attributes);
    return raw("/>\n");
}

Markup &Markup::element(const char *tag, Attributes attributes, std::string_view text)
{
    return open(tag, attributes).text(text).close();
}

Markup &Markup::text(std::string_view text)
{
    return raw(escaped(text));
}

Markup &Markup::raw(std::string_view markup)
{
    out_ += markup;
    return *this;
}

std::string Markup::finish()
{
    while (!open_.empty())
        close();
    return std::move(out_);
}
}  // namespace kite::view
