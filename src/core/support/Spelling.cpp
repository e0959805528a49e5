#include "support/Spelling.h"

#include <kite/support/Names.h>

#include <algorithm>

namespace kite
{
namespace
{
std::string bare(const std::string &name)
{
    std::string letters = folded(name);
    const auto isGap = [](char letter) { return letter == ' ' || letter == '-' || letter == '_'; };
    letters.erase(std::remove_if(letters.begin(), letters.end(), isGap), letters.end());
    return letters;
}
}  // namespace

std::optional<std::size_t> findName(const std::string &typed, const std::vector<std::string> &names)
{
    auto found = std::find(names.begin(), names.end(), typed);
    if (found == names.end())
        found = std::find_if(names.begin(), names.end(),
                             [letters = bare(typed)](const std::string &name) { return bare(name) == letters; });
    return found == names.end() ? std::nullopt : std::optional<std::size_t>(found - names.begin());
}

std::string suggestion(const std::string &typed, const std::vector<std::string> &names)
{
    const std::vector<std::string> near = nearNames(typed, names);
    return near.empty() ? "." : "; did you mean '" + near.front() + "'?";
}

std::string inQuotes(std::string_view piece)
{
    std::size_t size = std::min<std::size_t>(piece.size(), 48);
    while (size > 0 && size < piece.size() && (piece[size] & 0xC0) == 0x80)
        --size;
    std::string shown(piece.substr(0, size));
    std::replace_if(
        shown.begin(), shown.end(), [](unsigned char byte) { return byte < ' '; }, ' ');
    return "'" + shown + (size < piece.size() ? "...'" : "'");
}
}  // namespace kite
