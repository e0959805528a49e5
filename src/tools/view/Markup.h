#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

namespace kite::view
{
/// Any bytes as text for HTML or XML. Control characters, and what is not UTF-8, become U+FFFD.
std::string escaped(std::string_view text);

/// Rounded to at most `decimals` places, with no trailing zeros.
std::string rounded(double value, int decimals = 1);

/// The least of 1, 2 and 5 times a power of ten that is at least `length`.
double roundLength(double length);

struct Attribute
{
    Attribute(const char *name, std::string value) : name(name), value(std::move(value)) {}
    Attribute(const char *name, double value) : name(name), value(rounded(value, 2)) {}

    const char *name;
    std::string value;
};
using Attributes = std::initializer_list<Attribute>;

/// Writes HTML or SVG. All text and attribute values are escaped; an attribute with no value is left out.
class Markup
{
public:
    Markup &open(const char *tag, Attributes attributes = {});
    Markup &close();
    /// Opens an SVG picture of this many pixels, on white.
    Markup &openPicture(double width, double height);
    /// An SVG element with no content.
    Markup &shape(const char *tag, Attributes attributes);
    Markup &element(const char *tag, Attributes attributes, std::string_view text);
    Markup &text(std::string_view text);
    /// Adds markup as it is.
    Markup &raw(std::string_view markup);

    /// Closes whatever is open.
    std::string finish();

private:
    void begin(const char *tag, Attributes attributes);

    std::string out_;
    std::vector<const char *> open_;
};
}  // namespace kite::view
