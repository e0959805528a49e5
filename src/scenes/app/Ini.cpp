#include "app/Ini.h"

#include "files/Text.h"
#include "support/Spelling.h"

#include <kite/support/Files.h>
#include <kite/support/Names.h>

namespace kite::app
{
namespace
{
constexpr std::size_t MAX_INI_BYTES = 1 << 20;

std::string trimmed(const std::string &words)
{
    const std::size_t first = words.find_first_not_of(" \t");
    return first == std::string::npos ? "" : words.substr(first, words.find_last_not_of(" \t") + 1 - first);
}

std::string unquoted(const std::string &value)
{
    const bool quoted = value.size() >= 2 && value.front() == value.back() && (value[0] == '"' || value[0] == '\'');
    return quoted ? value.substr(1, value.size() - 2) : value;
}
}  // namespace

Ini readIni(const std::filesystem::path &path)
{
    std::istringstream lines(decodeText(readFile(path, MAX_INI_BYTES), path.string()));
    Ini ini;
    std::vector<IniLine> *section = nullptr;
    unsigned number = 0;
    for (std::string line; std::getline(lines, line);)
    {
        const std::string place = text(path.string(), ':', ++number, ": ");
        line = trimmed(line.substr(0, line.find('#')));
        if (line.empty() || line[0] == ';')
            continue;
        const std::size_t equals = line.find('=');
        if (line.front() == '[' && line.back() == ']')
            section = &ini[folded(line.substr(1, line.size() - 2))];
        else if (equals == std::string::npos || equals == 0)
            throw Error(place, "expected [section] or key = value, not ", inQuotes(line));
        else if (!section)
            throw Error(place, "a key comes before the first section, such as [problem]");
        else
            section->push_back({folded(line.substr(0, equals)), unquoted(trimmed(line.substr(equals + 1))), place});
    }
    return ini;
}
}  // namespace kite::app
