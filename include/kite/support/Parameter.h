#pragma once

/// @file
/// OMPL parameters that have a description and refuse bad values.

#include <kite/support/Common.h>
#include <ompl/base/GenericParam.h>

#include <cstdint>
#include <functional>
#include <vector>

namespace kite
{
/// An OMPL parameter that says what it is for and reads its value strictly: setValue throws Error, naming the rule,
/// where OMPL's own would read `no` as true or `-1` as 4294967295.
class KITE_EXPORT Parameter : public ob::GenericParam
{
public:
    /// Takes the text of a value, and returns false if it breaks the rule.
    using Setter = std::function<bool(const std::string &)>;
    /// Gives the text of the value.
    using Getter = std::function<std::string()>;

    /// `rule` says in words which values it takes. The `declare` functions are the usual way to make one.
    Parameter(std::string name, std::string description, std::string rule, Setter set, Getter get);

    /// Throws Error if the value breaks the rule.
    bool setValue(const std::string &value) override;
    /// The value as text.
    std::string getValue() const override { return get_(); }
    /// What the parameter is for.
    const std::string &getDescription() const { return description_; }
    /// The values that it takes, in words.
    const std::string &getRule() const { return rule_; }

private:
    std::string description_;
    std::string rule_;
    Setter set_;
    Getter get_;
};

/// Adds a Parameter for a number from `low` to `high`. It is stored in `value`, whose present content is the default.
KITE_EXPORT void declare(ob::ParamSet &set, const std::string &name, double &value, double low, double high,
                         const std::string &description);
/// The same for a whole number.
KITE_EXPORT void declare(ob::ParamSet &set, const std::string &name, unsigned &value, unsigned low, unsigned high,
                         const std::string &description);
/// The same for any whole number of 64 bits, such as a seed.
KITE_EXPORT void declare(ob::ParamSet &set, const std::string &name, std::uint64_t &value,
                         const std::string &description);
/// The same for true or false.
KITE_EXPORT void declare(ob::ParamSet &set, const std::string &name, bool &value, const std::string &description);
/// The same for a list of whole numbers, separated by commas or spaces.
KITE_EXPORT void declare(ob::ParamSet &set, const std::string &name, std::vector<unsigned> &values,
                         const std::string &description);
/// Adds a Parameter that takes one of `choices`. `choose` stores its index, and `chosen` reads that back.
KITE_EXPORT void declareChoice(ob::ParamSet &set, const std::string &name, const std::vector<std::string> &choices,
                               const std::function<void(std::size_t)> &choose,
                               const std::function<std::size_t()> &chosen, const std::string &description);

/// Adds a Parameter for an enumeration. `choices` names the enumerators in order.
template <class Enum>
void declare(ob::ParamSet &set, const std::string &name, Enum &value, const std::vector<std::string> &choices,
             const std::string &description)
{
    declareChoice(
        set, name, choices, [&value](std::size_t index) { value = static_cast<Enum>(index); },
        [&value] { return static_cast<std::size_t>(value); }, description);
}
}  // namespace kite
