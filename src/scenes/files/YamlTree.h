#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <vector>

namespace kite::yaml
{
/// Equally long rows of finite numbers, end to end.
struct Table
{
    std::vector<double> values;
    std::size_t width = 0;
    /// The line of its mark in the text that is left, and how many lines the tables up to here took away.
    std::size_t line = 0, linesLost = 0;
};

/// What stands in the text for a table, before its number. No decoded text holds this character.
constexpr char TABLE_MARK = '\x01';

/// Takes out of decoded text each value of these keys that is plainly a table of numbers, in flow or block style, and
/// leaves a mark. yaml-cpp would need minutes and gigabytes for the tables of a large plan, and libfyaml's event
/// parser or nlohmann/json four to five times as long as this.
std::vector<Table> liftTables(std::string &text, const std::vector<std::string> &keys);

/// Changes the JSON that yaml-cpp refuses into YAML of the same meaning, in place: surrogate pairs, tabs, and a line
/// break before a colon. Each value stays on its line.
std::string &respellJson(std::string &text);

/// A parsed file. An alias shares its anchor's value.
struct Tree
{
    enum class Kind : std::uint8_t
    {
        Null,
        Scalar,
        List,
        Map,
        Table
    };
    /// A range of `letters` or of `children`, where a map's keys and values alternate, or one of `tables`.
    struct Value
    {
        Kind kind;
        std::uint32_t line, first, count;
        bool isDefinition = false;  ///< As in Node.
    };

    /// Throws Error for text that is not one YAML document, or is past a limit.
    Tree(std::string text, std::string fileName, const std::vector<std::string> &tableKeys);

    /// The file's line, from that of the text without its tables.
    std::uint32_t lineOf(std::size_t line) const;
    /// "plan.yaml:12", from the same.
    std::string placeOf(std::size_t line) const { return name + ':' + std::to_string(lineOf(line)); }

    std::string name;
    std::vector<Value> values;  ///< The root is first.
    std::vector<std::uint32_t> children;
    std::string letters;
    std::vector<Table> tables;

    std::vector<std::string> *warnings = nullptr;
    /// A key that every robot has is worth one warning.
    mutable std::set<std::string> warned;
};
}  // namespace kite::yaml
