#pragma once

#include <kite/support/Common.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace kite::yaml
{
struct Tree;
class Fields;

/// A value in a YAML or JSON file. Whatever is wrong with it is thrown as an Error with the file and the line.
class KITE_EXPORT Node
{
public:
    /// The root of a file's content, in any encoding. `name` stands for the file in messages. Warnings are added to
    /// `warnings`, if given, which must outlive the nodes. The values of `tableKeys` may be very large, and can only be
    /// read by `rows`.
    static Node parse(std::string bytes, const std::string &name, std::vector<std::string> *warnings,
                      const std::vector<std::string> &tableKeys = {});
    /// The same with no character changed on the way, and no warnings.
    static Node parseVerbatim(std::string bytes);

    bool isNull() const;
    bool isScalar() const;
    bool isList() const;
    bool isMap() const;
    /// Whether it is anchored directly under the root, and aliases use it. Its key there may be anything.
    bool isDefinition() const;
    /// Whether it is a map with this key, matched as in `choice`.
    bool has(const std::string &key) const;
    unsigned line() const;
    /// A scalar's whole text. Empty for anything else.
    std::string verbatim() const;

    /// In each of these, `what` names the value in a message: "the start of robot 3".
    /// A scalar's text, without the white space around it.
    std::string string(const std::string &what) const;
    /// A finite number.
    double number(const std::string &what) const;
    /// A list of finite numbers.
    std::vector<double> numbers(const std::string &what) const;
    /// Which of the names it is, in any letter case and with spaces or hyphens for underscores.
    std::size_t choice(const std::string &what, const std::vector<std::string> &names) const;
    /// A list's items. Null is an empty list.
    std::vector<Node> items(const std::string &what) const;
    /// A map's keys and values in the file's order, then those that `<<` merges in. Null is an empty map.
    std::vector<std::pair<Node, Node>> entries(const std::string &what) const;
    /// A map's values for these keys, matched as in `choice`. A key given twice is an error, and so is one that looks
    /// like a slip for a known key. Any other gets a warning. `harmless` keys are known too, but may be mistyped.
    Fields fields(const std::string &what, const std::vector<std::string> &keys,
                  const std::vector<std::string> &harmless = {}) const;

    /// Appends a list of equally long lists of finite numbers to `values`, and gives their length: 0 if there are none.
    std::size_t rows(const std::string &what, std::vector<double> &values) const;

    template <class... Parts>
    [[noreturn]] void fail(const Parts &...parts) const
    {
        throw Error(place(), ": ", parts...);
    }
    void warn(const std::string &message) const;
    /// "scene.yaml:12".
    std::string place() const;

private:
    Node(std::shared_ptr<const Tree> tree, std::uint32_t index) : tree_(std::move(tree)), index_(index) {}
    /// What it is, for a message.
    std::string describe() const;

    std::shared_ptr<const Tree> tree_;
    std::uint32_t index_;
};

/// The known keys of a map.
class KITE_EXPORT Fields
{
public:
    /// Nothing if the key is missing or has no value.
    std::optional<Node> find(const std::string &key) const;
    /// Throws Error where `find` gives nothing.
    Node require(const std::string &key) const;

private:
    friend class Node;
    Fields(Node map, std::string what) : map_(std::move(map)), what_(std::move(what)) {}

    Node map_;
    std::string what_;
    std::vector<std::pair<std::string, Node>> values_;
};
}  // namespace kite::yaml
