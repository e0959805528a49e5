#include <kite/support/Names.h>

#include <algorithm>
#include <cctype>
#include <numeric>

namespace kite
{
namespace
{
/// The fewest insertions, deletions, substitutions and swaps of neighbours that turn one into the other.
std::size_t editDistance(const std::string &a, const std::string &b)
{
    std::vector<std::size_t> before(b.size() + 1), previous(b.size() + 1), row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (std::size_t i = 1; i <= a.size(); ++i)
    {
        before.swap(previous);
        previous.swap(row);
        row[0] = i;
        for (std::size_t j = 1; j <= b.size(); ++j)
        {
            row[j] = std::min({previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                row[j] = std::min(row[j], before[j - 2] + 1);
        }
    }
    return row.back();
}
}  // namespace

std::string folded(const std::string &name)
{
    const char *const space = " \t\r\n";
    const std::size_t first = name.find_first_not_of(space);
    if (first == std::string::npos)
        return {};
    std::string result = name.substr(first, name.find_last_not_of(space) + 1 - first);
    for (char &letter : result)
        letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    return result;
}

std::vector<std::string> nearNames(const std::string &name, const std::vector<std::string> &known)
{
    const std::string typed = folded(name);
    std::vector<std::pair<std::size_t, std::string>> near;
    for (const std::string &candidate : known)
    {
        const std::size_t allowed = candidate.size() > 5 ? 2 : 1;
        if (typed.size() > candidate.size() + allowed)
            continue;
        const std::size_t distance = editDistance(typed, folded(candidate));
        if (distance <= allowed && distance < candidate.size())
            near.emplace_back(distance, candidate);
    }
    std::sort(near.begin(), near.end());
    std::vector<std::string> names(near.size());
    std::transform(near.begin(), near.end(), names.begin(), [](const auto &entry) { return entry.second; });
    return names;
}

std::string joined(const std::vector<std::string> &names, const std::string &separator)
{
    std::string result;
    for (const std::string &name : names)
        result += (&name == names.data() ? "" : separator) + name;
    return result;
}
}  // namespace kite
