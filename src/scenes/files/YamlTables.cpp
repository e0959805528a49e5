#include "files/YamlTree.h"

#include "support/Spelling.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>

namespace kite::yaml
{
namespace
{
bool isBlank(char letter)
{
    return letter == ' ' || letter == '\n' || letter == '\t';
}

/// Reads one table, and gives up at anything unusual, which the full parser then reads or reports.
class TableReader
{
public:
    /// `at` follows a key's colon, in text that ends with a zero.
    TableReader(const char *at, const char *end) : at_(at), end_(end), last_(at) {}

    /// `keyColumn` counts from zero.
    bool read(std::ptrdiff_t keyColumn)
    {
        skipBlanks();
        if (*at_ == '[')
            return flowList([this] { return flowRow(); });
        const std::ptrdiff_t indent = column();
        if (indent < keyColumn || !isItem(indent))
            return false;
        while (isItem(indent))
        {
            ++at_;
            skipBlanks();
            if (column() <= indent || !(*at_ == '[' ? flowRow() : blockRow()) || !endLine())
                return false;
        }
        return at_ == end_ || column() <= keyColumn;
    }

    Table &table() { return table_; }
    /// Just past the table's last character.
    const char *last() const { return last_; }

private:
    void skipBlanks()
    {
        for (; isBlank(*at_) || (*at_ == '#' && isBlank(at_[-1])); ++at_)
            if (*at_ == '\n')
                lineStart_ = at_ + 1;
            else if (*at_ == '#')
                at_ = std::find(at_, end_, '\n') - 1;
    }

    /// Negative on the key's own line.
    std::ptrdiff_t column() const { return lineStart_ ? at_ - lineStart_ : -1; }
    bool isItem(std::ptrdiff_t indent) const { return *at_ == '-' && isBlank(at_[1]) && column() == indent; }

    bool endLine()
    {
        skipBlanks();
        return at_ == end_ || lineStart_ > last_;
    }

    bool number()
    {
        double value = 0;
        const auto [stop, error] = std::from_chars(at_, end_, value);
        if (error != std::errc() || !std::isfinite(value))
            return false;
        table_.values.push_back(value);
        last_ = at_ = stop;
        return true;
    }

    template <class Item>
    bool flowList(const Item &item)
    {
        if (*at_ != '[')
            return false;
        do
        {
            ++at_;
            skipBlanks();
            if (!item())
                return false;
            skipBlanks();
        } while (*at_ == ',');
        if (*at_ != ']')
            return false;
        last_ = ++at_;
        return true;
    }

    bool flowRow()
    {
        const std::size_t first = table_.values.size();
        return flowList([this] { return number(); }) && endRow(first);
    }

    bool blockRow()
    {
        const std::size_t first = table_.values.size();
        for (const std::ptrdiff_t indent = column(); isItem(indent);)
        {
            at_ += 2;
            if (at_[-1] == '\n' || !number() || !endLine())
                return false;
        }
        return endRow(first);
    }

    bool endRow(std::size_t first)
    {
        if (first == 0)
            table_.width = table_.values.size();
        return table_.width > 0 && table_.values.size() - first == table_.width;
    }

    const char *at_, *end_, *last_, *lineStart_ = nullptr;
    Table table_;
};

/// Where the key before a colon begins, if it is one of `keys`.
std::optional<std::size_t> findKey(const std::string &text, std::size_t colon, const std::vector<std::string> &keys)
{
    const auto isQuote = [](char letter) { return letter == '"' || letter == '\''; };
    std::size_t end = colon;
    while (end > 0 && (text[end - 1] == ' ' || isQuote(text[end - 1])))
        --end;
    std::size_t start = end;
    while (start > 0 && std::isalpha(static_cast<unsigned char>(text[start - 1])))
        --start;
    if (!findName(text.substr(start, end - start), keys))
        return std::nullopt;
    if (start > 0 && isQuote(text[start - 1]))
        --start;
    const bool isWhole = start == 0 || isBlank(text[start - 1]) || text[start - 1] == '{' || text[start - 1] == ',';
    return isWhole ? std::optional(start) : std::nullopt;
}
}  // namespace

std::vector<Table> liftTables(std::string &text, const std::vector<std::string> &keys)
{
    std::vector<Table> tables;
    if (keys.empty())
        return tables;
    std::string rest;
    std::size_t copied = 0, lineStart = 0, line = 1, linesLost = 0;
    for (std::size_t at = 0; at < text.size(); ++at)
    {
        if (text[at] == '#' && (at == 0 || isBlank(text[at - 1])))
            at = std::min(text.find('\n', at), text.size());
        if (text[at] == '\n')
        {
            lineStart = at + 1;
            ++line;
        }
        const auto key = text[at] == ':' ? findKey(text, at, keys) : std::nullopt;
        if (!key)
            continue;
        TableReader reader(&text[at + 1], text.data() + text.size());
        if (!reader.read(static_cast<std::ptrdiff_t>(*key - lineStart)))
            continue;
        const std::string_view lifted(&text[at + 1], reader.last() - &text[at + 1]);
        rest.append(text, copied, at + 1 - copied).append({' ', TABLE_MARK}).append(std::to_string(tables.size()));
        Table &table = tables.emplace_back(std::move(reader.table()));
        table.values.shrink_to_fit();
        table.line = line;
        if (const std::size_t lines = std::count(lifted.begin(), lifted.end(), '\n'); lines > 0)
        {
            rest += '\n';
            ++line;
            linesLost += lines - 1;
        }
        table.linesLost = linesLost;
        at += lifted.size();
        copied = at + 1;
    }
    rest.append(text, copied);
    text.swap(rest);
    return tables;
}
}  // namespace kite::yaml
