#include "cli/Arguments.h"

#include <kite/support/Names.h>
#include <ompl/util/Console.h>

#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>

#include <charconv>
#include <cmath>
#include <iostream>
#include <set>

namespace kite::cli
{
namespace po = boost::program_options;

namespace
{
template <class Number>
bool readNumber(const std::string &word, Number &value)
{
    const char *end = word.data() + word.size();
    const auto result = std::from_chars(word.data(), end, value);
    return result.ec == std::errc() && result.ptr == end;
}

template <class Whole>
void readWhole(const std::string &name, const std::string &word, Whole &value)
{
    if (!readNumber(word, value))
        throw Error(name, " takes a whole number from 0 to ", std::numeric_limits<Whole>::max(), ", not '", word, "'");
}
}  // namespace

std::string didYouMean(const std::string &name, const std::vector<std::string> &known)
{
    const std::vector<std::string> near = nearNames(name, known);
    return near.empty() ? "" : "; did you mean " + joined(near, " or ") + "?";
}

Arguments::Arguments(std::string command, std::string summary, std::vector<std::string> words)
  : command_(std::move(command)), summary_(std::move(summary)), words_(std::move(words))
{
}

void Arguments::operand(const std::string &name, std::string &value)
{
    operands_.push_back({name, name, "", false, [&value](const std::string &word) { value = word; }});
    requiredOperands_ = operands_.size();
}

void Arguments::operand(const std::string &name, std::optional<std::string> &value)
{
    operands_.push_back({name, "[" + name + "]", "", false, [&value](const std::string &word) { value = word; }});
}

void Arguments::operand(const std::string &name, std::vector<std::string> &values)
{
    operands_.push_back(
        {name, "[" + name + "]...", "", true, [&values](const std::string &word) { values.push_back(word); }});
}

void Arguments::flag(const std::string &name, bool &value, const std::string &help)
{
    options_.push_back({name, "", help, true, [&value](const std::string &) { value = true; }});
}

void Arguments::read(const std::string &name, const std::string &word, std::string &value)
{
    if (word.empty())
        throw Error(name, " needs a value");
    value = word;
}

void Arguments::read(const std::string &name, const std::string &word, double &value)
{
    if (!readNumber(word, value) || !std::isfinite(value) || value < 0)
        throw Error(name, " takes a number that is 0 or more, not '", word, "'");
}

void Arguments::read(const std::string &name, const std::string &word, unsigned &value)
{
    readWhole(name, word, value);
}

void Arguments::read(const std::string &name, const std::string &word, std::uint64_t &value)
{
    readWhole(name, word, value);
}

std::string Arguments::usage() const
{
    std::string line = "usage: kite " + command_;
    for (const Binding &operand : operands_)
        line += " " + operand.placeholder;
    return line + " [OPTION]...";
}

void Arguments::parse()
{
    po::options_description description("options", 110, 80);
    std::vector<std::string> names = {"--verbose", "--help"};
    for (const Binding &option : options_)
    {
        names.push_back("--" + option.name);
        if (option.placeholder.empty())
            description.add_options()(option.name.c_str(), option.help.c_str());
        else
            description.add_options()(option.name.c_str(), po::value<std::string>()->value_name(option.placeholder),
                                      option.help.c_str());
    }
    description.add_options()("verbose", "show OMPL's log")("help,h", "show this text");

    std::vector<po::option> given;
    try
    {
        const int style = po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
        given = po::command_line_parser(words_).options(description).style(style).run().options;
    }
    catch (const po::unknown_option &error)
    {
        const std::string name = error.get_option_name().substr(0, error.get_option_name().find('='));
        throw Error("unknown option ", name, didYouMean(name, names), "\n", usage());
    }
    catch (const po::error &error)
    {
        throw Error(error.what(), "\n", usage());
    }

    for (const po::option &word : given)
        if (word.string_key == "help")
        {
            std::cout << usage() << "\n\n" << summary_ << "\n\n" << description;
            if (!epilogue_.empty())
                std::cout << '\n' << epilogue_ << (epilogue_.back() == '\n' ? "" : "\n");
            throw HelpShown();
        }

    std::size_t operands = 0;
    std::set<std::string> seen;
    for (const po::option &word : given)
    {
        const std::string value = word.value.empty() ? "" : word.value.front();
        if (word.position_key >= 0)
        {
            if (operands >= operands_.size() && (operands_.empty() || !operands_.back().repeats))
                throw Error("unexpected argument '", value, "'\n", usage());
            operands_[std::min(operands++, operands_.size() - 1)].take(value);
        }
        else if (word.string_key == "verbose")
            ompl::msg::setLogLevel(ompl::msg::LOG_DEBUG);
        for (const Binding &option : options_)
            if (option.name == word.string_key)
            {
                if (!seen.insert(option.name).second && !option.repeats)
                    throw Error("--", option.name, " is given twice");
                option.take(value);
            }
    }
    if (operands < requiredOperands_)
        throw Error(operands_[operands].name, " is missing\n", usage());
}
}  // namespace kite::cli
