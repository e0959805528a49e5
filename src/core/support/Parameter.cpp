#include <kite/support/Names.h>
#include <kite/support/Parameter.h>

#include <algorithm>
#include <charconv>
#include <limits>
#include <type_traits>

namespace kite
{
namespace
{
template <class Number>
bool parse(const std::string &word, Number &number)
{
    const char *const end = word.data() + word.size();
    const auto [stop, error] = std::from_chars(word.data(), end, number);
    return error == std::errc() && stop == end;
}

/// The shortest text that reads back as the same number.
template <class Number>
std::string print(Number number)
{
    char buffer[32];
    return {buffer, std::to_chars(buffer, buffer + sizeof buffer, number).ptr};
}

void add(ob::ParamSet &set, const std::string &name, const std::string &description, const std::string &rule,
         const std::string &range, const Parameter::Setter &setter, const Parameter::Getter &getter)
{
    const auto parameter = std::make_shared<Parameter>(name, description, rule, setter, getter);
    parameter->setRangeSuggestion(range);
    set.add(parameter);
}

template <class Number>
void declareNumber(ob::ParamSet &set, const std::string &name, Number &value, Number low, Number high,
                   const std::string &description)
{
    const std::string kind = std::is_integral_v<Number> ? "a whole number" : "a number";
    const auto setter = [&value, low, high](const std::string &word)
    {
        Number number{};
        const bool valid = parse(word, number) && number >= low && number <= high;
        value = valid ? number : value;
        return valid;
    };
    add(set, name, description, kind + " from " + print(low) + " to " + print(high), print(low) + ":" + print(high),
        setter, [&value] { return print(value); });
}
}  // namespace

Parameter::Parameter(std::string name, std::string description, std::string rule, Setter set, Getter get)
  : GenericParam(std::move(name)), description_(std::move(description)), rule_(std::move(rule)), set_(std::move(set)),
    get_(std::move(get))
{
}

bool Parameter::setValue(const std::string &value)
{
    if (!set_(folded(value)))
        throw Error(name_, " must be ", rule_, ", not '", value, "'");
    return true;
}

void declare(ob::ParamSet &set, const std::string &name, double &value, double low, double high,
             const std::string &description)
{
    declareNumber(set, name, value, low, high, description);
}

void declare(ob::ParamSet &set, const std::string &name, unsigned &value, unsigned low, unsigned high,
             const std::string &description)
{
    declareNumber(set, name, value, low, high, description);
}

void declare(ob::ParamSet &set, const std::string &name, std::uint64_t &value, const std::string &description)
{
    declareNumber<std::uint64_t>(set, name, value, 0, std::numeric_limits<std::uint64_t>::max(), description);
}

void declare(ob::ParamSet &set, const std::string &name, bool &value, const std::string &description)
{
    const auto setter = [&value](const std::string &word)
    {
        const bool yes = word == "true" || word == "on" || word == "yes" || word == "1";
        const bool no = word == "false" || word == "off" || word == "no" || word == "0";
        value = yes || (value && !no);
        return yes || no;
    };
    add(set, name, description, "true or false", "0,1", setter, [&value] { return value ? "true" : "false"; });
}

void declare(ob::ParamSet &set, const std::string &name, std::vector<unsigned> &values, const std::string &description)
{
    const auto setter = [&values](std::string list)
    {
        std::replace(list.begin(), list.end(), ',', ' ');
        std::istringstream words(list);
        std::vector<unsigned> numbers;
        for (std::string word; words >> word;)
            if (!parse(word, numbers.emplace_back()))
                return false;
        values = numbers;
        return true;
    };
    const auto getter = [&values]
    {
        std::vector<std::string> words(values.size());
        std::transform(values.begin(), values.end(), words.begin(), print<unsigned>);
        return joined(words, ",");
    };
    add(set, name, description, "whole numbers with commas between them", "", setter, getter);
}

void declareChoice(ob::ParamSet &set, const std::string &name, const std::vector<std::string> &choices,
                   const std::function<void(std::size_t)> &choose, const std::function<std::size_t()> &chosen,
                   const std::string &description)
{
    const auto setter = [choices, choose](const std::string &word)
    {
        const auto found = std::find(choices.begin(), choices.end(), word);
        if (found != choices.end())
            choose(static_cast<std::size_t>(found - choices.begin()));
        return found != choices.end();
    };
    add(set, name, description, joined(choices, " or "), joined(choices, ","), setter,
        [choices, chosen] { return choices[chosen()]; });
}
}  // namespace kite
