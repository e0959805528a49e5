#include "files/YamlTree.h"

#include <algorithm>
#include <charconv>
#include <cstdio>
#include <cstring>

namespace kite::yaml
{
namespace
{
constexpr const char *JSON_BLANKS = " \t\n";
constexpr std::size_t ESCAPE_SIZE = 6;

/// The half of a surrogate pair that is spelt at the start of the text, or 0.
unsigned surrogateAt(std::string_view text)
{
    unsigned code = 0;
    if (text.size() >= ESCAPE_SIZE && text.substr(0, 2) == "\\u")
        std::from_chars(text.data() + 2, text.data() + ESCAPE_SIZE, code, 16);
    return code >= 0xD800 && code < 0xE000 ? code : 0;
}

/// A string with each surrogate pair as one escape, and each lone half as the replacement character. It is no longer.
std::string withoutSurrogates(std::string_view quoted)
{
    std::string out;
    while (!quoted.empty())
    {
        std::size_t taken = quoted[0] == '\\' ? 2 : 1;
        if (const unsigned high = surrogateAt(quoted); high == 0)
            out += quoted.substr(0, taken);
        else if (const unsigned low = surrogateAt(quoted.substr(taken = ESCAPE_SIZE)); high >= 0xDC00 || low < 0xDC00)
            out += "\\uFFFD";
        else
        {
            char escape[2 * ESCAPE_SIZE];
            std::snprintf(escape, sizeof escape, "\\U%08X", 0x10000 + ((high & 0x3FF) << 10) + (low & 0x3FF));
            out += escape;
            taken += ESCAPE_SIZE;
        }
        quoted.remove_prefix(taken);
    }
    return out;
}

/// Just past the string whose quote is at `open`; or 0 if it does not end on its line.
std::size_t endOfString(const std::string &text, std::size_t open)
{
    for (std::size_t at = open + 1; at < text.size() && text[at] != '\n'; at += text[at] == '\\' ? 2 : 1)
        if (text[at] == '"')
            return at + 1;
    return 0;
}
}  // namespace

std::string &respellJson(std::string &text)
{
    const std::size_t first = text.find_first_not_of(JSON_BLANKS);
    if (first == std::string::npos || text[first] != '{')
        return text;
    for (std::size_t at = 0; (at += std::strcspn(&text[at], "\"'#\t")) < text.size();)
    {
        if (text[at] == '\t')
        {
            text[at++] = ' ';
            continue;
        }
        // A comment, or a quote that opens no string of JSON, shows that this is YAML.
        const std::size_t end = text[at] == '"' ? endOfString(text, at) : 0;
        if (end == 0 || !std::strchr("{[,:", text[text.find_last_not_of(JSON_BLANKS, at - 1)]))
            break;
        std::string spelling = withoutSurrogates(std::string_view(text).substr(at, end - at));
        const std::size_t next = text.find_first_not_of(JSON_BLANKS, end), after = at + spelling.size();
        spelling.resize(end - at, ' ');
        std::copy(spelling.begin(), spelling.end(), &text[at]);
        if (next != std::string::npos && text[next] == ':')
            std::rotate(&text[after], &text[next], &text[next + 1]);
        at = after;
    }
    return text;
}
}  // namespace kite::yaml
