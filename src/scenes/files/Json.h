#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

/// Writes JSON. Each function gives the text of one value.
namespace kite::json
{
/// It is a YAML string too, and cannot end an HTML script element that holds it.
inline std::string string(std::string_view text)
{
    std::string out = "\"";
    for (const unsigned char c : text)
        if (c < ' ' || c == '"' || c == '\\' || c == '<')
            out.append("\\u00").append(1, "0123456789abcdef"[c / 16]).append(1, "0123456789abcdef"[c % 16]);
        else
            out += static_cast<char>(c);
    return out + '"';
}

template <class Items, class ToJson>
std::string list(const Items &items, const ToJson &toJson)
{
    std::string out = "[";
    for (const auto &item : items)
        out.append(out.size() > 1 ? "," : "").append(toJson(item));
    return out + ']';
}

/// Fields with no value are left out.
inline std::string object(std::initializer_list<std::pair<const char *, std::string>> fields)
{
    std::string out = "{";
    for (const auto &[key, value] : fields)
        if (!value.empty())
            out.append(out.size() > 1 ? ", " : "").append(string(key)).append(": ").append(value);
    return out + '}';
}
}  // namespace kite::json
