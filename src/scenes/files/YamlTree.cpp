#include "files/YamlTree.h"

#include "support/Spelling.h"

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/node/node.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <charconv>
#include <map>

namespace kite::yaml
{
namespace
{
using Kind = Tree::Kind;

// The limits leave out tables, except as aliases repeat them.
constexpr std::size_t MAX_BYTES = 64 << 20, MAX_VALUES = 2'000'000, MAX_ALIASED = 5'000'000, MAX_ITEMS = 200'000;
constexpr unsigned MAX_DEPTH = 64;

[[noreturn]] void failTooDeep(const std::string &place)
{
    throw Error(place, ": lists and maps nest deeper than the limit of ", MAX_DEPTH);
}

[[noreturn]] void failTooMany(const std::string &place)
{
    throw Error(place, ": the file holds more values than the limit of ", MAX_VALUES);
}

/// yaml-cpp scans a whole flow collection before it reports any of it, so what is far past a limit is refused first.
void checkBulk(const std::string &text, const Tree &tree)
{
    if (text.size() > MAX_BYTES)
        throw Error(tree.name, ": the file's text is larger than the limit of ", MAX_BYTES >> 20, " MB");
    std::size_t line = 1, values = 0;
    std::vector<std::size_t> items;  // Of each open bracket.
    for (const char letter : text)
    {
        line += letter == '\n';
        const bool opens = letter == '[' || letter == '{';
        if (opens)
            items.push_back(1);
        else if (!items.empty() && (letter == ']' || letter == '}'))
            items.pop_back();
        // Brackets in comments and strings count too, hence the leeway.
        if (items.size() > 16 * MAX_DEPTH)
            failTooDeep(tree.placeOf(line));
        if ((opens || letter == ',' || letter == ':') && ++values > MAX_VALUES)
            failTooMany(tree.placeOf(line));
        if (letter == ',' && !items.empty() && ++items.back() > MAX_ITEMS)
            throw Error(tree.placeOf(line), ": one pair of brackets holds more items than the limit of ", MAX_ITEMS);
    }
}

/// The usual causes of a syntax error, which yaml-cpp does not name.
const char *hintFor(const std::string &text)
{
    const auto holds = [&](const char *piece) { return text.find(piece) != std::string::npos; };
    if (holds("```"))
        return ". Remove the lines of ``` around it";
    if (holds(" // ") || holds("\n//") || text.rfind("//", 0) == 0)
        return ". A comment begins with #, not //";
    return holds("\n\t") && text[0] != '{' ? ". YAML is indented with spaces, not tabs" : "";
}

class Builder final : public YAML::EventHandler
{
public:
    explicit Builder(Tree &tree) : tree_(tree) {}

    void OnDocumentStart(const YAML::Mark &) override {}
    void OnDocumentEnd() override {}

    void OnNull(const YAML::Mark &mark, YAML::anchor_t anchor) override
    {
        finish({add(Kind::Null, mark, 0, 0), 1, 0}, anchor);
    }

    void OnScalar(const YAML::Mark &mark, const std::string &, YAML::anchor_t anchor, const std::string &value) override
    {
        if (const auto table = takeTable(value))
            return finish({add(Kind::Table, mark, *table, 0), tree_.tables[*table].values.size(), 2}, anchor);
        finish({add(Kind::Scalar, mark, tree_.letters.size(), value.size()), 1 + value.size() / 32, 0}, anchor);
        tree_.letters += value;
    }

    void OnAlias(const YAML::Mark &mark, YAML::anchor_t anchor) override
    {
        const auto found = anchors_.find(anchor);
        if (found == anchors_.end())
            throw Error(placeOf(mark), ": an alias stands inside its own anchor");
        if ((aliased_ += found->second.weight) > MAX_ALIASED)
            throw Error(placeOf(mark), ": aliases expand to more values than the limit of ", MAX_ALIASED);
        if (open_.size() + found->second.height > MAX_DEPTH)
            failTooDeep(placeOf(mark));
        tree_.values[found->second.index].isDefinition = found->second.depth == 1;
        finish(found->second, YAML::NullAnchor);
    }

    void OnSequenceStart(const YAML::Mark &mark, const std::string &, YAML::anchor_t anchor,
                         YAML::EmitterStyle::value) override
    {
        open(Kind::List, mark, anchor);
    }
    void OnSequenceEnd() override { close(); }

    void OnMapStart(const YAML::Mark &mark, const std::string &, YAML::anchor_t anchor,
                    YAML::EmitterStyle::value) override
    {
        open(Kind::Map, mark, anchor);
    }
    void OnMapEnd() override { close(); }

private:
    /// A value, with its size and depth once its aliases are expanded.
    struct Built
    {
        std::uint32_t index;
        std::size_t weight;
        unsigned height;
        std::size_t depth = 0;  ///< Of its anchor.
    };
    struct Open
    {
        Built built;
        YAML::anchor_t anchor;
        std::size_t firstChild;
    };

    std::string placeOf(const YAML::Mark &mark) const { return tree_.placeOf(mark.line + 1); }

    /// Each table is taken once, so that a mark spelt with escapes cannot repeat one.
    std::optional<std::size_t> takeTable(const std::string &value)
    {
        if (value.empty() || value[0] != TABLE_MARK)
            return std::nullopt;
        std::size_t table = 0;
        const char *const end = value.data() + value.size();
        const auto [stop, error] = std::from_chars(value.data() + 1, end, table);
        if (stop != end || error != std::errc() || table < nextTable_ || table >= tree_.tables.size())
            return std::nullopt;
        nextTable_ = table + 1;
        return table;
    }

    std::uint32_t add(Kind kind, const YAML::Mark &mark, std::size_t first, std::size_t count)
    {
        if (open_.empty() && !tree_.values.empty() && kind != Kind::Null)
            throw Error(placeOf(mark), ": a second document begins here, or the indentation is wrong");
        if (tree_.values.size() == MAX_VALUES)
            failTooMany(placeOf(mark));
        tree_.values.push_back(
            {kind, tree_.lineOf(mark.line + 1), static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(count)});
        return static_cast<std::uint32_t>(tree_.values.size() - 1);
    }

    void open(Kind kind, const YAML::Mark &mark, YAML::anchor_t anchor)
    {
        if (open_.size() == MAX_DEPTH)
            failTooDeep(placeOf(mark));
        const std::uint32_t index = add(kind, mark, 0, 0);
        open_.push_back({{index, 1, 1}, anchor, children_.size()});
    }

    void close()
    {
        const Open last = open_.back();
        open_.pop_back();
        Tree::Value &value = tree_.values[last.built.index];
        value.first = static_cast<std::uint32_t>(tree_.children.size());
        value.count = static_cast<std::uint32_t>(children_.size() - last.firstChild);
        tree_.children.insert(tree_.children.end(), children_.end() - value.count, children_.end());
        children_.resize(last.firstChild);
        finish(last.built, last.anchor);
    }

    void finish(const Built &built, YAML::anchor_t anchor)
    {
        if (anchor != YAML::NullAnchor)
            (anchors_[anchor] = built).depth = open_.size();
        if (open_.empty())
            return;
        children_.push_back(built.index);
        Built &parent = open_.back().built;
        parent.weight += built.weight;
        parent.height = std::max(parent.height, built.height + 1);
    }

    Tree &tree_;
    std::vector<Open> open_;
    std::vector<std::uint32_t> children_;  ///< Of the open collections.
    std::map<YAML::anchor_t, Built> anchors_;
    std::size_t aliased_ = 0, nextTable_ = 0;
};
}  // namespace

Tree::Tree(std::string text, std::string fileName, const std::vector<std::string> &tableKeys)
  : name(std::move(fileName)), tables(liftTables(respellJson(text), tableKeys))
{
    checkBulk(text, *this);
    // yaml-cpp lets an open quote swallow the rest of a file that ends with a line feed.
    text.erase(text.find_last_not_of(" \t\n") + 1);
    std::istringstream stream(text);
    try
    {
        YAML::Parser parser(stream);
        Builder builder(*this);
        // At a stray comma yaml-cpp finds empty documents for ever.
        for (unsigned documents = 0; parser.HandleNextDocument(builder); ++documents)
            if (documents == 8)
                throw Error(name, ':', values.back().line, ": this is not valid YAML or JSON");
    }
    catch (const YAML::Exception &error)
    {
        throw Error(placeOf(std::max(error.mark.line, 0) + 1),
                    ": this is not valid YAML or JSON: ", inQuotes(error.msg), hintFor(text));
    }
    if (values.empty())
        values.push_back({Kind::Null, 1, 0, 0});
}

std::uint32_t Tree::lineOf(std::size_t line) const
{
    const auto after =
        std::partition_point(tables.begin(), tables.end(), [line](const Table &table) { return table.line < line; });
    return static_cast<std::uint32_t>(line + (after == tables.begin() ? 0 : std::prev(after)->linesLost));
}
}  // namespace kite::yaml
