#include "files/Yaml.h"

#include "files/Text.h"
#include "files/YamlTree.h"
#include "support/Spelling.h"

#include <kite/support/Names.h>

#include <algorithm>
#include <cmath>

namespace kite::yaml
{
namespace
{
using Kind = Tree::Kind;

constexpr std::size_t MAX_WARNINGS = 20;

std::string_view lettersOf(const Tree &tree, std::uint32_t index)
{
    const Tree::Value &value = tree.values[index];
    if (value.kind != Kind::Scalar)
        return {};
    std::string_view letters = std::string_view(tree.letters).substr(value.first, value.count);
    letters.remove_prefix(std::min(letters.find_first_not_of(" \t\n"), letters.size()));
    return letters.substr(0, letters.find_last_not_of(" \t\n") + 1);
}

/// Passes over a key with a warning, unless that might lose what its writer meant.
void ignoreKey(const Node &key, const std::string &what, const std::vector<std::string> &known)
{
    const std::string name = key.string("a key");
    if (!nearNames(name, known).empty())
        key.fail("unknown key ", inQuotes(name), " in ", what, suggestion(name, known));
    if (const std::size_t colon = name.find(':'); colon != std::string::npos && findName(name.substr(0, colon), known))
        key.fail(inQuotes(name), " needs a space after its colon");
    if (parseNumber(name))
        key.fail("the number ", inQuotes(name), " stands where ", what, " needs a key; write decimals with a point");
    key.warn("ignoring the unknown key " + inQuotes(name));
}
}  // namespace

Node Node::parse(std::string bytes, const std::string &name, std::vector<std::string> *warnings,
                 const std::vector<std::string> &tableKeys)
{
    const auto tree = std::make_shared<Tree>(decodeText(std::move(bytes), name), name, tableKeys);
    tree->warnings = warnings;
    return {tree, 0};
}

Node Node::parseVerbatim(std::string bytes)
{
    return {std::make_shared<Tree>(std::move(bytes), "", std::vector<std::string>()), 0};
}

bool Node::isNull() const
{
    return tree_->values[index_].kind == Kind::Null;
}

bool Node::isScalar() const
{
    return tree_->values[index_].kind == Kind::Scalar;
}

bool Node::isList() const
{
    return tree_->values[index_].kind == Kind::List;
}

bool Node::isMap() const
{
    return tree_->values[index_].kind == Kind::Map;
}

bool Node::isDefinition() const
{
    return tree_->values[index_].isDefinition;
}

bool Node::has(const std::string &key) const
{
    if (!isMap())
        return false;
    const auto pairs = entries("a map");
    return std::any_of(pairs.begin(), pairs.end(),
                       [&](const auto &pair) { return findName(pair.first.string("a key"), {key}); });
}

unsigned Node::line() const
{
    return tree_->values[index_].line;
}

std::string Node::verbatim() const
{
    const Tree::Value &value = tree_->values[index_];
    return isScalar() ? tree_->letters.substr(value.first, value.count) : "";
}

std::string Node::place() const
{
    return tree_->name + ':' + std::to_string(line());
}

void Node::warn(const std::string &message) const
{
    if (tree_->warnings && tree_->warned.size() < MAX_WARNINGS && tree_->warned.insert(message).second)
        tree_->warnings->push_back(place() + ": " + message);
}

std::string Node::describe() const
{
    return isScalar() ? inQuotes(lettersOf(*tree_, index_)) : isNull() ? "empty" : isMap() ? "a map" : "a list";
}

std::string Node::string(const std::string &what) const
{
    if (!isScalar())
        fail(what, " must be a name, but is ", describe());
    return std::string(lettersOf(*tree_, index_));
}

double Node::number(const std::string &what) const
{
    const std::optional<double> value = parseNumber(lettersOf(*tree_, index_));
    if (!value || !std::isfinite(*value))
        fail(what, " must be a finite number, but is ", describe());
    return *value;
}

std::vector<double> Node::numbers(const std::string &what) const
{
    if (!isList())
        fail(what, " must be a list of numbers, but is ", describe());
    const std::string each = "each value in " + what;
    std::vector<double> values;
    for (const Node &item : items(what))
        values.push_back(item.number(each));
    return values;
}

std::size_t Node::choice(const std::string &what, const std::vector<std::string> &names) const
{
    const std::string name = string(what);
    const auto index = findName(name, names);
    if (!index)
        fail(what, " cannot be ", inQuotes(name), suggestion(name, names), " The choices are ", joined(names));
    return *index;
}

std::vector<Node> Node::items(const std::string &what) const
{
    if (!isList() && !isNull())
        fail(what, " must be a list, but is ", describe());
    const Tree::Value &value = tree_->values[index_];
    std::vector<Node> nodes;
    nodes.reserve(value.count);
    for (std::uint32_t child = value.first; child < value.first + value.count; ++child)
        nodes.push_back({tree_, tree_->children[child]});
    return nodes;
}

std::vector<std::pair<Node, Node>> Node::entries(const std::string &what) const
{
    if (!isMap() && !isNull())
        fail(what, " must be a map of keys and values, but is ", describe());
    const Tree::Value &map = tree_->values[index_];
    std::vector<std::pair<Node, Node>> pairs;
    std::vector<Node> merged;
    for (std::uint32_t child = map.first; child + 1 < map.first + map.count; child += 2)
    {
        const Node key(tree_, tree_->children[child]), value(tree_, tree_->children[child + 1]);
        if (lettersOf(*tree_, key.index_) != "<<")
            pairs.emplace_back(key, value);
        else
            for (const Node &source : value.isList() ? value.items(what) : std::vector{value})
                merged.push_back(source);
    }
    if (merged.empty())
        return pairs;

    std::set<std::string> keys;
    const auto isNew = [&](const Node &key) { return keys.insert(folded(key.string("a key"))).second; };
    for (const auto &pair : pairs)
        isNew(pair.first);
    for (const Node &source : merged)
        for (const auto &pair : source.entries("what '<<' merges"))
            if (isNew(pair.first))
                pairs.push_back(pair);
    return pairs;
}

Fields Node::fields(const std::string &what, const std::vector<std::string> &keys,
                    const std::vector<std::string> &harmless) const
{
    Fields fields(*this, what);
    for (const auto &[key, value] : entries(what))
    {
        const std::string name = key.string("a key");
        if (const auto index = findName(name, keys))
        {
            for (const auto &earlier : fields.values_)
                if (earlier.first == keys[*index])
                    key.fail(what, " has '", keys[*index], "' twice");
            fields.values_.emplace_back(keys[*index], value);
        }
        else if (const auto other = findName(name, harmless))
            fields.values_.emplace_back(harmless[*other], value);
        else if (index_ != 0 || !value.isDefinition())
            ignoreKey(key, what, keys);
    }
    return fields;
}

std::size_t Node::rows(const std::string &what, std::vector<double> &values) const
{
    if (const Tree::Value &value = tree_->values[index_]; value.kind == Kind::Table)
    {
        const Table &table = tree_->tables[value.first];
        values.insert(values.end(), table.values.begin(), table.values.end());
        return table.width;
    }
    const std::string each = "a row of " + what;
    std::size_t width = 0;
    for (const Node &item : items(what))
    {
        const std::vector<double> row = item.numbers(each);
        if (row.empty())
            item.fail(each, " is empty");
        if (width > 0 && row.size() != width)
            item.fail(each, " has ", row.size(), " numbers, where the first has ", width);
        width = row.size();
        values.insert(values.end(), row.begin(), row.end());
    }
    return width;
}

std::optional<Node> Fields::find(const std::string &key) const
{
    for (const auto &[name, value] : values_)
        if (name == key && !value.isNull())
            return value;
    return std::nullopt;
}

Node Fields::require(const std::string &key) const
{
    const std::optional<Node> value = find(key);
    if (!value)
        map_.fail(what_, " needs '", key, "'");
    return *value;
}
}  // namespace kite::yaml
