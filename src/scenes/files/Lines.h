#pragma once

#include "files/Text.h"
#include "support/Spelling.h"

#include <algorithm>
#include <charconv>
#include <utility>

namespace kite
{
/// Walks over the lines of a text file that are not blank.
class Lines
{
public:
    /// `name` stands for the file in messages.
    Lines(std::string bytes, const std::string &name) : name_(name), text_(decodeText(std::move(bytes), name)) {}

    /// Moves on to the first line or the next, if there is one.
    bool next()
    {
        while (end_ < text_.size())
        {
            const std::size_t start = std::exchange(end_, std::min(text_.find('\n', end_), text_.size() - 1) + 1);
            line_ = std::string_view(text_).substr(start, end_ - start);
            line_.remove_prefix(std::min(line_.find_first_not_of(BLANKS), line_.size()));
            line_ = line_.substr(0, line_.find_last_not_of(BLANKS) + 1);
            ++number_;
            if (!line_.empty())
                return true;
        }
        return false;
    }

    /// Without the white space around it.
    std::string_view line() const { return line_; }
    unsigned number() const { return std::max(number_, 1U); }
    std::size_t bytesLeft() const { return text_.size() - end_; }

    std::vector<std::string_view> words() const
    {
        std::vector<std::string_view> found;
        for (std::size_t start = 0; start < line_.size(); start = line_.find_first_not_of(BLANKS, start))
            start += found.emplace_back(line_.substr(start, line_.find_first_of(BLANKS, start) - start)).size();
        return found;
    }

    std::uint64_t count(std::string_view word, const char *what) const
    {
        std::uint64_t value = 0;
        const auto [end, fault] = std::from_chars(word.data(), word.data() + word.size(), value);
        if (fault != std::errc() || end != word.data() + word.size())
            fail(what, " must be a whole number, but is ", inQuotes(word));
        return value;
    }

    template <class... Parts>
    [[noreturn]] void fail(const Parts &...parts) const
    {
        throw Error(name_, ':', number(), ": ", parts...);
    }

private:
    static constexpr const char *BLANKS = " \t\n";

    std::string name_, text_;
    std::string_view line_;
    std::size_t end_ = 0;
    unsigned number_ = 0;
};
}  // namespace kite
