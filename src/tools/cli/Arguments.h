#pragma once

#include <kite/support/Common.h>

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

namespace kite::cli
{
/// Thrown once --help has been answered, to end the command.
struct HelpShown
{
};

/// The words after a command's name. A command binds its variables, whose present values are the defaults, and then
/// calls parse. Every command also takes --help and --verbose.
class Arguments
{
public:
    Arguments(std::string command, std::string summary, std::vector<std::string> words);

    /// A word that is no option, such as SCENE. It is required unless its variable is a std::optional. A vector takes
    /// all that remain, if any.
    void operand(const std::string &name, std::string &value);
    void operand(const std::string &name, std::optional<std::string> &value);
    void operand(const std::string &name, std::vector<std::string> &values);

    /// `--name PLACEHOLDER`, for a string, a finite double that is not negative, an unsigned or a std::uint64_t; or for
    /// a std::optional of one; or for a std::vector of them, which lets the option repeat.
    template <class Value>
    void option(const std::string &name, const std::string &placeholder, Value &value, const std::string &help)
    {
        options_.push_back({name, placeholder, help + describeDefault(value), repeats(value),
                            [&value, name](const std::string &word) { read("--" + name, word, value); }});
    }
    void flag(const std::string &name, bool &value, const std::string &help);
    /// More for --help to say, after the options.
    void epilogue(std::string words) { epilogue_ = std::move(words); }

    /// Throws Error for bad usage.
    void parse();

private:
    struct Binding
    {
        std::string name, placeholder, help;
        bool repeats;
        std::function<void(const std::string &)> take;
    };

    static void read(const std::string &name, const std::string &word, std::string &value);
    static void read(const std::string &name, const std::string &word, double &value);
    static void read(const std::string &name, const std::string &word, unsigned &value);
    static void read(const std::string &name, const std::string &word, std::uint64_t &value);
    template <class Value>
    static void read(const std::string &name, const std::string &word, std::optional<Value> &value)
    {
        read(name, word, value.emplace());
    }
    template <class Value>
    static void read(const std::string &name, const std::string &word, std::vector<Value> &values)
    {
        read(name, word, values.emplace_back());
    }

    template <class Value>
    static std::string describeDefault(const Value &value)
    {
        if constexpr (std::is_arithmetic_v<Value> || std::is_same_v<Value, std::string>)
            return value == Value{} ? "" : text(" (default: ", value, ")");
        return "";
    }
    template <class Value>
    static bool repeats(const Value &)
    {
        return false;
    }
    template <class Value>
    static bool repeats(const std::vector<Value> &)
    {
        return true;
    }

    std::string usage() const;

    std::string command_, summary_, epilogue_;
    std::vector<std::string> words_;
    std::vector<Binding> operands_, options_;
    std::size_t requiredOperands_ = 0;
};

/// "; did you mean a or b?" for the known names near `name`, or nothing if none is.
std::string didYouMean(const std::string &name, const std::vector<std::string> &known);
}  // namespace kite::cli
